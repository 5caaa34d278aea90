#version 450
// A group for each cluster in view: writes each marked instance to its place in the list.
#include "mesh/cull.glsl"

void main() {
    uint index = clusters[gl_WorkGroupID.x].listed, member = gl_LocalInvocationID.x;
    uint own_word = member / 32u, own_bit = 1u << member % 32u;
    for (uint level = 0u; level < cull.level_count; level++) {
        uint mask = clusters[index].masks[level * MASK_WORDS + own_word];
        if ((mask & own_bit) == 0u) continue;
        int rank = bitCount(mask & own_bit - 1u);
        for (uint word = 0u; word < own_word; word++) {
            rank += bitCount(clusters[index].masks[level * MASK_WORDS + word]);
        }
        visible[clusters[index].starts[level] + uint(rank)] = clusters[index].record.first + member;
    }
}
