#version 450
// Splits the nodes of one level that are not flat. Of the two nodes along an edge, the first to ask halves it.
#include "subdiv/pools.glsl"
#include "subdiv/node.glsl"
#include "subdiv/budget.glsl"

bool fits_budget(float error) {
    uint vertices = state.levels[push.level].vertices_before, bin = bin_of(error);
    if (!may_run_out(vertices)) return true;
    for (; bin < BINS; bin++) vertices += state.levels[push.level].demand[bin];
    if (vertices > state.vertex_capacity) state.over_budget = 1;
    return vertices <= state.vertex_capacity;
}

// Two roots share a side with U and V swapped. Seen from the one where it runs along U on the cage, or along V within a
// face, a vertex is the same whichever node made it.
uvec3 owner_of(uint root, uvec2 place) {
    uvec4 neighbours = of_root(root, NEIGHBOURS);
    uint other = place.x == 0 ? neighbours.z : place.y == SIDE ? neighbours.y : NONE;
    return other == NONE ? uvec3(place, root) : uvec3(place.yx, other);
}

void halve(uint edge, uint root, uvec2 place, uint level) {
    if (atomicCompSwap(links[edge], 0, NONE) != 0) return;
    uvec3 owner = owner_of(root, place);
    uint other = owner.y == 0 ? of_root(owner.z, NEIGHBOURS).x : NONE;
    uint vertex = atomicAdd(state.vertices, other == NONE ? 1 : 2);
    start_vertex(vertex, owner.z, owner.xy, level);
    atomicExchange(links[edge], vertex);
    if (other == NONE) return;
    root_coords[vertex + 1] = uvec2(other | level << LEVEL_SHIFT, pack_place(owner.yx));
    seams[atomicAdd(state.seams, 1)] = vertex;
}

void main() {
    uint first = state.levels[push.level].first, nodes = state.levels[push.level].nodes, finer = push.level + 1;
    if (gl_GlobalInvocationID.x == 0) state.levels[finer].first = first + nodes;
    if (gl_GlobalInvocationID.x >= nodes) return;
    uint index = first + gl_GlobalInvocationID.x;
    float error = errors[state.roots + index];
    if (push.mode == ADAPTIVE && !(error > 1.0 && fits_budget(error))) return;

    Node node = node_at(index);
    uvec4 corners = node.mirror.x != 0 ? node.corners.yxwz : node.corners;
    corners = node.mirror.y != 0 ? corners.zwxy : corners;
    uvec4 edges = uvec4(node.mirror.y != 0 ? node.edges.yx : node.edges.xy, node.mirror.x != 0 ? node.edges.wz : node.edges.zw);
    uint step = side_at(finer), centre = atomicAdd(state.vertices, 1);
    start_vertex(centre, node.root, node.origin + step, finer);
    halve(edges.x, node.root, node.origin + step * uvec2(1, 0), finer);
    halve(edges.y, node.root, node.origin + step * uvec2(1, 2), finer);
    halve(edges.z, node.root, node.origin + step * uvec2(0, 1), finer);
    halve(edges.w, node.root, node.origin + step * uvec2(2, 1), finer);

    uint slot = atomicAdd(state.levels[finer].nodes, 4), children = first + nodes + slot;
    if (slot % GROUP == 0) atomicMax(state.levels[finer].groups[0], slot / GROUP + 1);
    splits[children - state.roots >> 2] = Split(corners, edges, uvec4(node.root, pack_place(node.origin), node.level, centre));
    errors[state.roots + index] = SPLIT;
    for (uint corner = 0; corner < 4; corner++) {
        errors[state.roots + children + corner] = 0.0;
        // A vertex on the cage learns how fine its triangles are. All who write it at once write the same.
        uvec2 place = node.origin + 2 * step * uvec2(corner & 1u, corner >> 1);
        if (place.x == 0 || place.y == 0) {
            root_coords[corners[corner]].x = root_coords[corners[corner]].x & ROOT_MASK | finer << LEVEL_SHIFT;
        }
    }
}
