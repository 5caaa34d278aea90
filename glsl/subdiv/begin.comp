#version 450
// Makes each root a leaf again.
#include "subdiv/pools.glsl"

void main() {
    uint root = gl_GlobalInvocationID.x;
    if (root >= state.roots) return;
    start_vertex(2 * root, root, uvec2(0), 0);
    start_vertex(2 * root + 1, root, uvec2(SIDE, 0), 1);
    if ((roots[root].flags & FIRST_OF_FACE) != 0) start_vertex(roots[root].centre, root, uvec2(SIDE), 1);
    errors[root] = 0.0;
    errors[state.roots + root] = 0.0;
}
