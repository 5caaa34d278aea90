// What a surface's vertex and fragment shaders share. src/subdiv/blocks.rs describes the fields.

layout(constant_id = 1) const uint options = 0;
const bool COLOR_MAP = (options & 1u) != 0, NORMAL_MAP = (options & 2u) != 0, DISPLACED = (options & 4u) != 0;
const bool UNLIT = (options & 8u) != 0, COLOR_BY_LEVEL = (options & 16u) != 0, DEPTH_ONLY = (options & 32u) != 0;

layout(set = 0, binding = 1) uniform SubdivisionBlock {
    mat4 relative_from_cage;
    mat4 for_normals;
    vec4 map_axes[2];
    vec4 map_offsets;
    vec3 base_color;
    float metallic;
    vec3 emissive;
    float roughness;
    vec2 slope_scale;
    float normal_scale;
} surface;
