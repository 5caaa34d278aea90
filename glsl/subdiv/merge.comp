#version 450
// Finds the faces that are flat enough to need not even the first step, which made their roots.
#include "subdiv/pools.glsl"

void main() {
    uint first = gl_GlobalInvocationID.x;
    if (first >= state.roots || (roots[first].flags & FIRST_OF_FACE) == 0) return;
    uint last = roots[first].previous;
    float error = 0.0, scale = 0.0, bulge = 0.0;
    for (uint root = first; root <= last; root++) {
        float own = errors[state.roots + root];
        if (own == SPLIT) return;
        error = max(error, own);
        scale = max(scale, errors[root]);
        vec3 chord = 0.5 * (position_of(2 * root) + position_of(2 * roots[root].next));
        bulge = max(bulge, distance(chord, position_of(2 * root + 1)));
    }
    if ((roots[first].flags & NEEDS_NO_CENTRE) != 0) {
        vec3 ends = position_of(2 * first) + position_of(2 * first + 4);
        vec3 middle = last == first + 2 ? (ends + position_of(2 * first + 2)) / 3.0 : 0.5 * ends;
        bulge = max(bulge, distance(middle, position_of(roots[first].centre)));
    }
    if (error + bulge * scale > 1.0) return;
    for (uint root = first; root <= last; root++) errors[state.roots + root] = MERGED;
}
