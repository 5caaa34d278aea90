#version 450
// Turns the counts so far into the arguments of the passes and the draw that follow.
#include "subdiv/pools.glsl"

uint groups_for(uint count) {
    return (count + GROUP - 1) / GROUP;
}

void main() {
    if (gl_GlobalInvocationID.x != 0) return;
    uint nodes = 0;
    for (uint level = 1; level < state.levels.length(); level++) nodes += state.levels[level].nodes;
    state.nodes = nodes;
    state.vertex_groups[0] = groups_for(state.vertices);
    state.weld_groups[0] = groups_for(max(state.seams, state.roots));
    state.node_groups[0] = groups_for(nodes);
    state.draw[0] = 3 * state.triangles;
}
