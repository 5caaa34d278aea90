// What the passes that cull the pool share. src/mesh/pool/culler.rs tells what each does.
#include "mesh/cull_records.glsl"

struct PoolBlock {
    // The arguments of the indirect dispatch: x counts the clusters in view, over all views.
    uvec3 groups;
    uint cluster_count;
    ivec3 eye_cell;
    uint multi_draw_count;
    vec3 eye_offset;
    float pixels_per_error;
    uint is_perspective;
    // Of the camera. All other views list all that they hold.
    uint phase;
    uint first_view;
    uint commands_per_view;
    // Six for each view, relative to the camera's eye.
    vec4 planes[6u * MAX_VIEWS];
    // Four for each view. A still object that lies wholly inside them is in the cache of shadows already.
    vec4 kept_planes[4u * MAX_VIEWS];
    uint triangles[MAX_VIEWS];
    uint hidden_triangles;
};

struct PooledSurface {
    vec4 base_color;
    vec3 emissive;
    float cutoff;
    vec4 factors;
    uvec4 maps;
    vec3 centre;
    int vertex_offset;
    vec3 half_size;
    uint level_count;
    // The sphere whose distance picks the level.
    vec3 detail_centre;
    float detail_radius;
    float errors[MAX_LEVELS];
    uint first_indices[MAX_LEVELS];
    uint index_counts[MAX_LEVELS];
};

// What one view draws of one cluster, with a bit for each object. Neighbours of one surface and level form a run, which
// is one command.
struct ClusterRuns {
    uint starts[MASK_WORDS];
    uint drawn[MASK_WORDS];
    // The binary digits of their levels.
    uint levels[LEVEL_PLANES * MASK_WORDS];
    uint first_command;
    // Not about this cluster: the array of these lists the pairs of view and cluster whose objects need a test.
    uint listed;
};

// What the camera's last late phase found. An object that it did not test is in neither. The early phase makes `seen`
// exactly what it draws.
struct ClusterHistory {
    uint seen[MASK_WORDS];
    uint hidden[MASK_WORDS];
};

// The counts are those of each view's multi-draws.
layout(binding = 0) buffer Control { PoolBlock cull; uint command_counts[]; };
layout(binding = 1) readonly buffer Clusters { ClusterRecord clusters[]; };
layout(binding = 2) readonly buffer Objects { InstanceRecord objects[]; };
layout(binding = 3) readonly buffer Surfaces { PooledSurface surfaces[]; };
// For each multi-draw, where its clusters start and end in this same array, and its first command. Then the clusters.
layout(binding = 4) readonly buffer Order { uint order[]; };
// By view, and then by cluster.
layout(binding = 5) buffer Runs { ClusterRuns runs[]; };
layout(binding = 6) buffer History { ClusterHistory history[]; };
layout(binding = 7) writeonly buffer Commands { DrawCommand commands[]; };

#include "mesh/cull_tests.glsl"

bool is_cached(uint view, uint cluster, vec3 centre, mat3 axes) {
    bool is_inside = clusters[cluster].kind == STILL_CLUSTER;
    for (uint index = 0u; index < 4u && is_inside; index++) {
        vec4 plane = cull.kept_planes[4u * view + index];
        is_inside = dot(plane, vec4(centre, 1.0)) > dot(abs(plane.xyz * axes), vec3(1.0));
    }
    return is_inside;
}

// As `Detail::level`, bit for bit, so that a level does not depend on who culls.
uint choose_level(InstanceRecord object, mat4x3 transform) {
    uint surface = instance_surface(object), coarsest = surfaces[surface].level_count - 1u;
    if (coarsest == 0u) return 0u;
    if (instance_level(object) != AUTOMATIC_LEVEL) return min(instance_level(object), coarsest);
    float stretch = squared_stretch(transform), distance = squared_distance(transform, surfaces[surface].detail_centre);
    float radius = cull.is_perspective != 0u ? surfaces[surface].detail_radius : 0.0;
    uint level = 0u;
    for (; level < coarsest; level++) {
        precise float reach = surfaces[surface].errors[level + 1u] * cull.pixels_per_error + radius;
        precise float limit = reach * reach * stretch;
        if (!(limit < distance)) break;
    }
    return level;
}

uint triangles_of(InstanceRecord object, uint level) {
    return surfaces[instance_surface(object)].index_counts[level] / 3u;
}
