// What the update passes share: the toroidal textures, and the strip that a dispatch covers.
#include "common/constants.glsl"

layout(local_size_x = GROUP_SIDE, local_size_y = GROUP_SIDE) in;

layout(set = 0, binding = 0, r32f) uniform image2DArray heights;
layout(set = 0, binding = 1, r32f) uniform image2DArray shadows;
layout(set = 0, binding = 2, rgba8) uniform image2DArray shading;

struct StripBlock {
    ivec2 start;
    ivec2 size;
    ivec2 map_first;
    ivec2 map_last;
    int level;
    int coarsest;
    int texture_side;
};

#include "clipmap/map.glsl"

bool outside(StripBlock strip) {
    return any(greaterThanEqual(ivec2(gl_GlobalInvocationID.xy), strip.size));
}

ivec2 own_sample(StripBlock strip) {
    return strip.start + ivec2(gl_GlobalInvocationID.xy);
}

ivec2 on_map(StripBlock strip, ivec2 at, int level) {
    return clamp_to_map(at, level, strip.map_first, strip.map_last);
}

ivec3 height_texel(StripBlock strip, ivec2 at, int level) {
    return ivec3(at & (strip.texture_side - 1), level + 1);
}

ivec3 shadow_texel(StripBlock strip, ivec2 at, int level) {
    return ivec3(at & (strip.texture_side / 2 - 1), level);
}

// Past the map's edge, these give the edge's value.
float height(StripBlock strip, ivec2 at, int level) {
    return imageLoad(heights, height_texel(strip, on_map(strip, at, level), level)).r;
}

float shadow(StripBlock strip, ivec2 at, int level) {
    return imageLoad(shadows, shadow_texel(strip, on_map(strip, at, level), level)).r;
}

// The shadow's height within the cell from `first` to `last`, which may be the same sample.
float shadow_between(StripBlock strip, ivec2 first, ivec2 last, vec2 within, int level) {
    vec4 corners = vec4(shadow(strip, first, level), shadow(strip, ivec2(last.x, first.y), level),
                        shadow(strip, ivec2(first.x, last.y), level), shadow(strip, last, level));
    return bilinear(corners, within);
}
