#version 450
// One tier of control points, each a weighted sum of points in earlier tiers.
#include "subdiv/pools.glsl"

void main() {
    if (gl_GlobalInvocationID.x >= push.count) return;
    uint point = push.first + gl_GlobalInvocationID.x;
    uvec2 range = stencil_at(point);
    vec3 sum = vec3(0.0);
    for (uint at = range.x; at < range.x + range.y; at++) {
        uvec2 term = stencil_at(at);
        sum += point_at(term.x) * uintBitsToFloat(term.y);
    }
    points[point] = sum;
}
