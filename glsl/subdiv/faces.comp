#version 450
// The triangles of merged faces. Each root sees to the cage's edge that starts at it.
#include "subdiv/pools.glsl"
#include "subdiv/node.glsl"

bool is_merged(uint root) {
    return root == NONE || errors[state.roots + root] == MERGED;
}

void add_triangle(uint a, uint b, uint c) {
    set_triangle(atomicAdd(state.triangles, 1), uvec3(a, b, c));
}

void fan(uint from, EdgeWalk walk, uint centre) {
    for (; walk.travelled < SIDE; from = walk.vertex) {
        advance(walk);
        add_triangle(from, walk.vertex, centre);
    }
}

void main() {
    uint root = gl_GlobalInvocationID.x;
    if (root >= state.roots || !is_merged(root)) return;
    uint next = roots[root].next, opposite = roots[next].next, centre = roots[root].centre, flags = roots[root].flags;
    bool is_plain = is_merged(roots[root].below);
    bool are_all_plain = is_plain && is_merged(roots[next].below) && is_merged(roots[opposite].below) && is_merged(roots[root].left);
    if (are_all_plain && (flags & NEEDS_NO_CENTRE) != 0) {
        if ((flags & STARTS_TRIANGLE) != 0) add_triangle(2 * root, 2 * next, 2 * opposite);
    } else if (is_plain) {
        add_triangle(2 * root, 2 * next, centre);
    } else {
        fan(2 * root, EdgeWalk(ROOT_LINKS * root, 0, 0, 2 * root + 1, 0, 0), centre);
        fan(2 * root + 1, EdgeWalk(left_edge(next), 1, 1, 2 * next, 0, 0), centre);
    }
}
