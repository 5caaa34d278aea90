#version 450
// The levels above those that the first dispatch made. They are so small that one group makes them all in turn.
#define BUILDS_PYRAMID
#define PYRAMID_BINDING 1
#include "visibility/pyramid.glsl"

layout(local_size_x = 128) in;

void main() {
    for (int level = TILE_LEVELS + 1; level < pyramid.count; level++) {
        ivec2 size = last_cell(level) + 1;
        for (int index = int(gl_LocalInvocationID.x); index < size.x * size.y; index += int(gl_WorkGroupSize.x)) {
            ivec2 cell = ivec2(index % size.x, index / size.x);
#define BELOW(x, y) cells[cell_index(min(2 * cell + ivec2(x, y), last_cell(level - 1)), level - 1)]
            cells[cell_index(cell, level)] = min(min(BELOW(0, 0), BELOW(1, 0)), min(BELOW(0, 1), BELOW(1, 1)));
        }
        memoryBarrierBuffer();
        barrier();
    }
}
