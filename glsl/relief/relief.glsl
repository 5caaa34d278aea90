// One surface's uniform block. src/relief/uniforms.rs fills it.
#include "relief/constants.glsl"
#include "relief/options.glsl"

// `uvw` is a point in the map's unit cube: U, V and depth.
layout(set = 0, binding = 1) uniform ReliefBlock {
    mat4 relative_from_mesh;
    mat4 relative_from_clip;
    vec3 color;
    float roughness;
    // From `uvw` to the grid of distances.
    vec3 cell_scale;
    float metallic;
    vec3 cell_offset;
    int max_lookups;
    vec3 cells;
    // Metres beyond which no ray is followed.
    float reach;
    // The heights' or voxels' size.
    vec3 samples;
    float near_depth;
    // 1 along an axis that repeats, and otherwise 0.
    vec2 tile;
    // The depths between which the shape lies.
    vec2 depth_range;
} relief;
