// What the four culling passes share. src/mesh/cull.rs tells what each does.
#include "mesh/instance.glsl"

const uint CLUSTER_SIZE = 128u;
const uint MASK_WORDS = CLUSTER_SIZE / 32u;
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
    float pixels_per_error;
    vec3 half_size;
    uint is_perspective;
    float errors[MAX_LEVELS];
    uint totals[BUCKETS];
};

struct DrawCommand {
    uint index_count;
    uint instance_count;
    uint first_index;
    int vertex_offset;
    uint first_instance;
};

struct ClusterRecord {
    ivec3 cell;
    uint first;
    vec3 centre;
    uint count;
    vec3 half_size;
    uint is_mirrored;
};

struct ClusterState {
    ClusterRecord record;
    // For each level, a bit for each instance that is drawn at it, and where the first of those goes in the list.
    uint masks[MAX_LEVELS * MASK_WORDS];
    uint starts[MAX_LEVELS];
    uint is_in_view;
    // Not about this cluster: the array of these is the list of the clusters in view.
    uint listed;
};

layout(binding = 0) buffer Control { CullBlock cull; DrawCommand commands[]; };
layout(binding = 1) buffer Clusters { ClusterState clusters[]; };
layout(binding = 2) readonly buffer Records { InstanceRecord records[]; };
layout(binding = 3) writeonly buffer Visible { uint bucket_starts[BUCKETS]; uint visible[]; };

// Whether a box with these half axes may show. One within rounding of a plane counts as inside.
bool may_see(vec3 centre, mat3 axes) {
    float rounding = 1e-5 * (length(centre) + length(abs(axes[0]) + abs(axes[1]) + abs(axes[2])));
    bool outside = false;
    for (int index = 0; index < 6; index++) {
        vec4 plane = cull.planes[index];
        float reach = dot(abs(plane.xyz * axes) + abs(plane.xyz) * rounding, vec3(1.0));
        outside = outside || dot(plane, vec4(centre, 1.0)) + reach < 0.0;
    }
    return !outside;
}

mat3 diagonal(vec3 scale) {
    return mat3(scale.x, 0.0, 0.0, 0.0, scale.y, 0.0, 0.0, 0.0, scale.z);
}
