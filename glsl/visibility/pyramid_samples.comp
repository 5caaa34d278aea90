#version 450
// Level 0 of the pyramid, from every sample of a multisampled depth attachment.
#define BUILDS_PYRAMID
#define PYRAMID_BINDING 1
#include "visibility/pyramid.glsl"

layout(local_size_x = GROUP_SIDE, local_size_y = GROUP_SIDE) in;

layout(binding = 0) uniform sampler2DMS depth;

void main() {
    ivec2 cell = ivec2(gl_GlobalInvocationID.xy);
    if (any(greaterThan(cell, last_cell(0)))) return;
    float least = 1.0;
    for (int within = 0; within < 16; within++) {
        ivec2 pixel = pyramid.offset + min((cell << CELL_SHIFT) + ivec2(within & 3, within >> 2), pyramid.size - 1);
        for (int index = 0; index < textureSamples(depth); index++) {
            least = min(least, pyramid.sign * texelFetch(depth, pixel, index).r);
        }
    }
    cells[cell_index(cell, 0)] = least;
}
