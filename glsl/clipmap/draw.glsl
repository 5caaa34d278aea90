// What the clipmap's vertex and fragment shaders share. src/clipmap/blocks.rs describes the fields.

layout(constant_id = 1) const uint options = 0;
const bool HAS_HOLES = (options & 1u) != 0u;
const bool HAS_DRAPE = (options & 2u) != 0u;
const bool COLOR_BY_LEVEL = (options & 4u) != 0u;
const bool DEPTH_ONLY = (options & 8u) != 0u;
const bool UNLIT = (options & 16u) != 0u;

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
    uint all_top;
} clipmap;
