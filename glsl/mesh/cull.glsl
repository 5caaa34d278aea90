// What the four culling passes share. src/mesh/passes/culler.rs tells what each does.
#include "mesh/cull_records.glsl"

layout(local_size_x = CLUSTER_SIZE) in;

struct CullBlock {
    // The arguments of the indirect dispatches: x counts the clusters in view.
    uvec3 groups;
    uint cluster_count;
    vec4 planes[6];
    ivec3 eye_cell;
    uint level_count;
    vec3 eye_offset;
    uint surface_count;
    // The model's box.
    vec3 centre;
    uint phase;
    vec3 half_size;
    uint is_perspective;
    float level_limits[MAX_LEVELS];
    uint totals[BUCKETS];
    uint hidden[MAX_LEVELS];
};

struct ClusterState {
    ClusterRecord record;
    // For each level, a bit for each instance that is drawn at it, and where the first of those goes in the list.
    uint masks[MAX_LEVELS * MASK_WORDS];
    uint starts[MAX_LEVELS];
    // What the last late phase found; an instance that it did not test is in neither. The early phase makes `seen`
    // exactly what it draws.
    uint seen[MASK_WORDS];
    uint hidden[MASK_WORDS];
    uint is_in_view;
    // Not about this cluster: the array of these is the list of the clusters in view.
    uint listed;
};

layout(binding = 0) buffer Control { CullBlock cull; DrawCommand commands[]; };
layout(binding = 1) buffer Clusters { ClusterState clusters[]; };
layout(binding = 2) readonly buffer Records { InstanceRecord records[]; };
layout(binding = 3) writeonly buffer Visible { uint bucket_starts[BUCKETS]; uint visible[]; };

#include "mesh/cull_tests.glsl"

// It matches src/mesh/instances/detail.rs bit for bit, so that a level does not depend on who culls.
uint choose_level(InstanceRecord instance) {
    if (instance_level(instance) != AUTOMATIC_LEVEL) return min(instance_level(instance), cull.level_count - 1u);
    mat4x3 transform = instance_transform(instance, cull.eye_cell, cull.eye_offset);
    float stretch_squared = squared_stretch(transform), distance_squared = squared_distance(transform, cull.centre);
    uint level = 0u;
    for (; level + 1u < cull.level_count; level++) {
        precise float limit = cull.level_limits[level + 1u] * stretch_squared;
        if (!(limit < distance_squared)) break;
    }
    return level;
}
