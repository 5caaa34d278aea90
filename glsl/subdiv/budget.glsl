// When a level's splits may not all fit, they are counted by error, and the worst are split first.

// A middle, four edges, and a copy for each edge on the cage.
uint most_vertices(Node node) {
    return 5 + uint(node.origin.x == 0) + uint(node.origin.y == 0);
}

bool may_run_out(uint vertices) {
    return vertices + 7 * state.levels[push.level].nodes > state.vertex_capacity;
}

uint bin_of(float error) {
    return min(uint(4.0 * log2(max(error, 1.0))), BINS - 1);
}
