// What the clipmap's vertex and fragment shaders share. src/clipmap/uniforms.rs describes the fields.
#include "clipmap/options.glsl"

layout(set = 0, binding = 1) uniform ClipmapBlock {
    ivec2 viewer_cell;
    vec2 viewer_within;
    ivec2 map_first;
    ivec2 map_last;
    ivec2 anchor;
    vec2 cell_size;
    vec3 anchor_position;
    int texture_side;
    vec2 drape_scale;
    vec2 drape_offset;
    PaletteBlock palette;
    float reach;
    float blend_per_cell;
    int detail_levels;
    float cells_per_pixel;
    float finest;
    int coarsest;
    uint force_front_face;
} clipmap;
