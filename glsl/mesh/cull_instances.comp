#version 450
// A group for each cluster in view: marks each instance in view at its level of detail.
#include "mesh/cull.glsl"

// Were it flat like a cluster's, glslang would give it that array's stride, which shared memory may not have.
shared uint masks[MAX_LEVELS][MASK_WORDS];

// It matches src/mesh/detail.rs.
uint choose_level(InstanceRecord instance, mat3 linear, vec3 centre) {
    if (instance_level(instance) != AUTOMATIC_LEVEL) return min(instance_level(instance), cull.level_count - 1u);
    mat3 metric = transpose(linear) * linear;
    vec3 sums = abs(metric[0]) + abs(metric[1]) + abs(metric[2]);
    float stretch = sqrt(max(sums.x, max(sums.y, sums.z)));
    float distance = cull.is_perspective != 0u ? length(centre) - stretch * length(cull.half_size) : 1.0;
    uint level = 0u;
    while (level + 1u < cull.level_count && cull.errors[level + 1u] * stretch * cull.pixels_per_error < distance) {
        level++;
    }
    return level;
}

void main() {
    uint index = clusters[gl_WorkGroupID.x].listed, member = gl_LocalInvocationID.x;
    uint level = member / MASK_WORDS, word = member % MASK_WORDS;
    if (level < MAX_LEVELS) masks[level][word] = 0u;
    barrier();
    if (member < clusters[index].record.count) {
        InstanceRecord instance = records[clusters[index].record.first + member];
        mat4x3 transform = instance_transform(instance, cull.eye_cell, cull.eye_offset);
        vec3 centre = transform * vec4(cull.centre, 1.0);
        if (may_see(centre, mat3(transform) * diagonal(cull.half_size))) {
            atomicOr(masks[choose_level(instance, mat3(transform), centre)][member / 32u], 1u << member % 32u);
        }
    }
    barrier();
    if (level < cull.level_count) {
        uint mask = masks[level][word], bucket = 2u * level + clusters[index].record.is_mirrored;
        clusters[index].masks[member] = mask;
        if (mask != 0u) atomicAdd(cull.totals[bucket], uint(bitCount(mask)));
    }
}
