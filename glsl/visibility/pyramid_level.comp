#version 450
// A level of the pyramid from the one below. Sizes round up, so an odd last row or column is never lost.
#define BUILDS_PYRAMID
#define PYRAMID_BINDING 1
#include "visibility/pyramid.glsl"

layout(local_size_x = GROUP_SIDE, local_size_y = GROUP_SIDE) in;

void main() {
    ivec2 cell = ivec2(gl_GlobalInvocationID.xy);
    int level = pyramid.count;
    if (any(greaterThan(cell, last_cell(level)))) return;
#define BELOW(x, y) cells[cell_index(min(2 * cell + ivec2(x, y), last_cell(level - 1)), level - 1)]
    cells[cell_index(cell, level)] = min(min(BELOW(0, 0), BELOW(1, 0)), min(BELOW(0, 1), BELOW(1, 1)));
}
