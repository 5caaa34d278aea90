#version 450
// The first levels of the pyramid, from every sample of a multisampled depth attachment.
#define BUILDS_PYRAMID
#define PYRAMID_BINDING 1
#include "visibility/pyramid.glsl"

layout(binding = 0) uniform sampler2DMS depth;

float base_cell(ivec2 cell) {
    float least = 1.0;
    for (int within = 0; within < 16; within++) {
        ivec2 pixel = pyramid.offset + min((cell << CELL_SHIFT) + ivec2(within & 3, within >> 2), pyramid.size - 1);
        for (int index = 0; index < textureSamples(depth); index++) {
            least = min(least, pyramid.sign * texelFetch(depth, pixel, index).r);
        }
    }
    return least;
}

#include "visibility/pyramid_tile.glsl"
