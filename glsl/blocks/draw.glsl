// What block terrain's vertex and fragment shaders share. src/blocks/constants.rs describes the fields.

layout(constant_id = 1) const uint options = 0;
const bool HAS_HOLES = (options & 1u) != 0u;
const bool HAS_DRAPE = (options & 2u) != 0u;
const bool COLOR_BY_LEVEL = (options & 4u) != 0u;
const bool DEPTH_ONLY = (options & 8u) != 0u;
const bool UNLIT = (options & 16u) != 0u;
const bool HAS_SKIRTS = (options & 32u) != 0u;
const bool SHADOWS_ITSELF = (options & 64u) != 0u;

layout(set = 0, binding = 1) uniform MapBlock {
    PaletteBlock palette;
    vec4 shading_uv;
    vec4 sunlight_uv;
    vec4 drape_uv;
    vec3 anchor_position;
    float cells_per_pixel;
    vec3 detail_eye;
    float texels_per_cell;
    ivec2 anchor;
    ivec2 last;
    vec2 cell_size;
    vec2 skirt;
} map;

layout(set = 1, binding = 2) uniform sampler2DArray shading;

vec2 to_uv(vec2 cells, vec4 scale_and_offset) {
    return cells * scale_and_offset.xy + scale_and_offset.zw;
}
