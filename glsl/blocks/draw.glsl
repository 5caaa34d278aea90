// What block terrain's vertex and fragment shaders share. src/blocks/uniforms.rs describes the fields.
#include "blocks/options.glsl"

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
