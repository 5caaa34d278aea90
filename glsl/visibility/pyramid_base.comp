#version 450
// Level 0 of the pyramid, from a depth attachment with one sample a pixel.
#define BUILDS_PYRAMID
#define PYRAMID_BINDING 1
#include "visibility/pyramid.glsl"

layout(local_size_x = GROUP_SIDE, local_size_y = GROUP_SIDE) in;

layout(binding = 0) uniform sampler2D depth;

void main() {
    ivec2 cell = ivec2(gl_GlobalInvocationID.xy);
    if (any(greaterThan(cell, last_cell(0)))) return;
    // Pixels past the area's edge can only make a cell farther, and those past the image's repeat the last.
    vec2 texel = 1.0 / vec2(textureSize(depth, 0)), corner = vec2(pyramid.offset + (cell << CELL_SHIFT));
#define QUARTER(x, y) (pyramid.sign * textureGather(depth, (corner + vec2(x, y)) * texel))
    vec4 least = min(min(QUARTER(1, 1), QUARTER(3, 1)), min(QUARTER(1, 3), QUARTER(3, 3)));
    cells[cell_index(cell, 0)] = min(min(least.x, least.y), min(least.z, least.w));
}
