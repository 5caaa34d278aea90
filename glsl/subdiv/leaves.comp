#version 450
// The triangles of each leaf, through every vertex that finer neighbours have put on its edges.
#include "subdiv/pools.glsl"
#include "subdiv/node.glsl"

// Half a leaf is a right triangle, zipped up from its right angle. Every triangle has a corner on each leg, so none is
// flat. The first corner is on the inner leg, whose vertices tell the leaf's level.
void triangulate_half(uint triangle, uint corner, EdgeWalk inner, EdgeWalk outer, bool is_reversed) {
    advance(inner);
    advance(outer);
    set_triangle(triangle, is_reversed ? uvec3(inner.vertex, corner, outer.vertex) : uvec3(inner.vertex, outer.vertex, corner));
    while (min(inner.travelled, outer.travelled) < SIDE) {
        bool is_inner = inner.travelled <= outer.travelled;
        EdgeWalk behind = is_inner ? inner : outer;
        corner = behind.vertex;
        advance(behind);
        if (is_inner) inner = behind;
        else outer = behind;
        uvec3 corners = uvec3(inner.vertex, outer.vertex, corner);
        set_triangle(atomicAdd(state.triangles, 1), is_reversed ? corners.xzy : corners);
    }
}

void main() {
    uint index = gl_GlobalInvocationID.x;
    if (index >= state.nodes || errors[state.roots + index] < 0.0) return;
    Node node = node_at(index);
    uint first = atomicAdd(state.triangles, 2);
    uvec2 mirror = node.mirror;
    triangulate_half(first, node.corners.y, EdgeWalk(node.edges.w, mirror.y, 0, node.corners.w, 0, 0),
        EdgeWalk(node.edges.x, 1 - mirror.x, 0, node.corners.x, 0, 0), mirror.x != mirror.y);
    triangulate_half(first + 1, node.corners.z, EdgeWalk(node.edges.y, mirror.x, 0, node.corners.w, 0, 0),
        EdgeWalk(node.edges.z, 1 - mirror.y, node.copy, node.corners.x, 0, 0), mirror.x == mirror.y);
}
