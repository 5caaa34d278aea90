// The nodes of the quadtrees. The roots come first, and then the four children of each split.

// It is mirrored so that the corner which it shares with its parent comes first, and its parent's middle last.
struct Node {
    uint root;
    uint level;
    uvec2 origin;
    uvec2 mirror;
    uvec4 corners;
    // The outer and inner edge along U, and then along V.
    uvec4 edges;
    // 1 if the outer edge along V belongs to another face, whose vertices each have this face's copy after them.
    uint copy;
};

uint side_at(uint level) {
    return 2 * SIDE >> level;
}

uint left_edge(uint root) {
    uint left = of_root(root, NEIGHBOURS).z;
    return left == NONE ? ROOT_LINKS * root + 2 : ROOT_LINKS * left;
}

Node node_at(uint index) {
    if (index < state.roots) {
        uvec4 neighbours = of_root(index, NEIGHBOURS);
        uint previous = neighbours.y;
        uvec4 corners = uvec4(2 * index, 2 * index + 1, 2 * previous + 1, roots[index].centre);
        uvec4 edges = uvec4(ROOT_LINKS * index, ROOT_LINKS * previous + 1, left_edge(index), ROOT_LINKS * index + 1);
        return Node(index, 1, uvec2(0), uvec2(0), corners, edges, uint(neighbours.z != NONE));
    }
    Split split = split_at(index - state.roots >> 2);
    uint child = index - state.roots & 3u;
    uvec2 mirror = uvec2(child & 1u, child >> 1);
    uvec4 outer = split.edges, info = split.info;
    uvec2 origin = unpack_place(info.y) + mirror * side_at(info.z + 1);
    uint along_u = middle_of(mirror.y == 0 ? outer.x : outer.y), along_v = middle_of(mirror.x == 0 ? outer.z : outer.w);
    uint copy = uint(origin.x == 0 && of_root(info.x, NEIGHBOURS).z != NONE);
    uvec4 corners = uvec4(split.corners[child], along_u, along_v + copy, info.w);
    uvec4 edges = VERTEX_LINKS * uvec4(along_u, info.w, along_v, info.w) + mirror.xxyy + uvec4(0, 0, 0, 2);
    return Node(info.x, info.z + 1, origin, mirror, corners, edges, copy);
}

// A walk along an edge, past every vertex that the nodes on either side have put there.
struct EdgeWalk {
    uint edge;
    uint backwards;
    uint copy;
    uint last;
    uint travelled;
    uint vertex;
};

void advance(inout EdgeWalk walk) {
    uint edge = walk.edge, start = 0, end = SIDE;
    walk.vertex = walk.last;
    for (uint middle = middle_of(edge); middle != 0; middle = middle_of(edge)) {
        uint halfway = start + end >> 1;
        bool is_ahead = walk.travelled < halfway;
        if (is_ahead) walk.vertex = middle + walk.copy;
        start = is_ahead ? start : halfway;
        end = is_ahead ? halfway : end;
        edge = VERTEX_LINKS * middle + (uint(!is_ahead) ^ walk.backwards);
    }
    walk.travelled = end;
}
