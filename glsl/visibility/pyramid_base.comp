#version 450
// The first levels of the pyramid, from a depth attachment with one sample a pixel.
#define BUILDS_PYRAMID
#define PYRAMID_BINDING 1
#include "visibility/pyramid.glsl"

layout(binding = 0) uniform sampler2D depth;

float base_cell(ivec2 cell) {
    // Pixels past the area's edge can only make a cell farther, and those past the image's repeat the last.
    vec2 texel = 1.0 / vec2(textureSize(depth, 0)), corner = vec2(pyramid.offset + (cell << CELL_SHIFT));
#define QUARTER(x, y) (pyramid.sign * textureGather(depth, (corner + vec2(x, y)) * texel))
    vec4 least = min(min(QUARTER(1, 1), QUARTER(3, 1)), min(QUARTER(1, 3), QUARTER(3, 3)));
    return min(min(least.x, least.y), min(least.z, least.w));
}

#include "visibility/pyramid_tile.glsl"
