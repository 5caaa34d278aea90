// One surface's constants and options. They match src/relief/draw.rs.

layout(constant_id = 1) const uint options = 0;
const bool VOXELS = (options & 1u) != 0u;
const bool CLIPPED = (options & 2u) != 0u;
const bool CURVED = (options & 4u) != 0u;
const bool SELF_SHADOWS = (options & 8u) != 0u;
const bool NORMAL_MAP = (options & 16u) != 0u;
const bool COLOR_LAYERS = (options & 32u) != 0u;
const bool LINEAR_SEARCH = (options & 64u) != 0u;
const bool COLOR_BY_LOOKUPS = (options & 128u) != 0u;

// A "place" is U, V and depth, in the map's unit cube.
layout(set = 0, binding = 1) uniform ReliefBlock {
    mat4 relative_from_mesh;
    mat4 relative_from_clip;
    vec3 color;
    float roughness;
    // From a place to the grid of distances.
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
