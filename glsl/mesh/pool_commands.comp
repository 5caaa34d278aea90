#version 450
// An invocation for each word of each cluster of each view: writes a command for each run that starts there.
#include "mesh/pool.glsl"

layout(local_size_x = CLUSTER_SIZE) in;

// The first object after `member` that is not part of its run.
uint run_end(uint pair, uint member) {
    uint word = member / 32u;
    uint ends = (runs[pair].starts[word] | ~runs[pair].drawn[word]) & ~1u << member % 32u;
    while (ends == 0u && ++word < MASK_WORDS) ends = runs[pair].starts[word] | ~runs[pair].drawn[word];
    return 32u * word + (ends == 0u ? 0u : uint(findLSB(ends)));
}

void main() {
    uint index = gl_GlobalInvocationID.x / MASK_WORDS, word = gl_GlobalInvocationID.x % MASK_WORDS;
    uint view = cull.first_view + gl_WorkGroupID.y, pair = view * cull.cluster_count + index;
    if (index >= cull.cluster_count || runs[pair].starts[word] == 0u) return;
    uint command = runs[pair].first_command, triangles = 0u;
    for (uint earlier = 0u; earlier < word; earlier++) command += uint(bitCount(runs[pair].starts[earlier]));

    for (uint starts = runs[pair].starts[word]; starts != 0u; starts &= starts - 1u) {
        uint bit = uint(findLSB(starts)), member = 32u * word + bit, level = 0u;
        for (uint plane = 0u; plane < LEVEL_PLANES; plane++) {
            level |= (runs[pair].levels[plane * MASK_WORDS + word] >> bit & 1u) << plane;
        }
        uint slot = clusters[index].first + member, surface = objects[slot].traits.w;
        uint indices = surfaces[surface].index_counts[level], instances = run_end(pair, member) - member;
        uint first_index = surfaces[surface].first_indices[level];
        commands[command++] = DrawCommand(indices, instances, first_index, surfaces[surface].vertex_offset, slot);
        triangles += indices / 3u * instances;
    }
    atomicAdd(cull.triangles[view], triangles);
}
