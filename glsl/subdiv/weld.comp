#version 450
// Each face has its own vertices on the cage's edges, for its own UVs and normals. This moves the copies of each to
// their mean, so that neither rounding nor displacement leaves a gap.
#include "subdiv/pools.glsl"

void weld(uint one, uint other) {
    vec3 mean = 0.5 * (position_of(one) + position_of(other));
    set_position(one, mean);
    set_position(other, mean);
}

uint next_around(uint root, uint first) {
    uint next = roots[root].left;
    return next == first ? NONE : next;
}

void main() {
    uint index = gl_GlobalInvocationID.x;
    if (index < state.seams) weld(seams[index], seams[index] + 1);
    if (index >= state.roots) return;

    uint below = roots[index].below;
    if (below != NONE && roots[below].previous > index) weld(2 * index + 1, 2 * roots[below].previous + 1);
    if ((roots[index].flags & FIRST_OF_POINT) == 0) return;
    vec4 sum = vec4(0.0);
    for (uint root = index; root != NONE; root = next_around(root, index)) sum += vec4(position_of(2 * root), 1.0);
    for (uint root = index; root != NONE; root = next_around(root, index)) set_position(2 * root, sum.xyz / sum.w);
}
