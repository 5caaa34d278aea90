// What the four culling passes share. src/mesh/passes/culler.rs tells what each does.
#include "mesh/instance.glsl"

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

// Unlike dot(), it rounds as the CPU does.
float exact_dot(vec3 a, vec3 b) {
    precise float sum = a.x * b.x + a.y * b.y + a.z * b.z;
    return sum;
}

// It matches src/mesh/instances/detail.rs bit for bit, so that a level does not depend on who culls.
uint choose_level(InstanceRecord instance) {
    if (instance_level(instance) != AUTOMATIC_LEVEL) return min(instance_level(instance), cull.level_count - 1u);
    mat4x3 transform = instance_transform(instance, cull.eye_cell, cull.eye_offset);
    vec3 x = transform[0], y = transform[1], z = transform[2];
    float xy = abs(exact_dot(x, y)), yz = abs(exact_dot(y, z)), zx = abs(exact_dot(z, x));
    precise vec3 sums = vec3(exact_dot(x, x), exact_dot(y, y), exact_dot(z, z)) + vec3(xy, yz, zx) + vec3(zx, xy, yz);
    precise vec3 centre = x * cull.centre.x + y * cull.centre.y + z * cull.centre.z + transform[3];
    float stretch_squared = max(sums.x, max(sums.y, sums.z));
    float distance_squared = cull.is_perspective != 0u ? exact_dot(centre, centre) : 1.0;
    uint level = 0u;
    for (; level + 1u < cull.level_count; level++) {
        precise float limit = cull.level_limits[level + 1u] * stretch_squared;
        if (!(limit < distance_squared)) break;
    }
    return level;
}
