// An invocation for each cluster: lists those whose instances need a test, in any order.

void remember(uint index, uint hidden) {
    for (uint word = 0u; word < MASK_WORDS; word++) {
        clusters[index].seen[word] = 0u;
        clusters[index].hidden[word] = hidden;
    }
}

void main() {
    uint index = gl_GlobalInvocationID.x;
    if (index >= cull.cluster_count) return;
    ClusterRecord cluster = clusters[index].record;
    vec3 centre = from_eye(cluster.cell, cluster.centre, cull.eye_cell, cull.eye_offset);
    bool is_listed = cluster.count > 0u && may_see(0u, centre, diagonal(cluster.half_size));
#ifdef LATE
    if (!is_listed) {
        remember(index, 0u);
    } else if (is_hidden(centre, diagonal(cluster.half_size))) {
        remember(index, ~0u);
        atomicAdd(cull.hidden[choose_level(records[cluster.first])], cluster.count);
        is_listed = false;
    }
#else
    if (cull.phase == PHASE_FIRST_EARLY) remember(index, 0u);
    if (cull.phase == PHASE_EARLY) {
        uint all_hidden = ~0u;
        for (uint word = 0u; word < MASK_WORDS; word++) {
            all_hidden &= clusters[index].hidden[word] & ~clusters[index].seen[word];
        }
        is_listed = is_listed && all_hidden != ~0u;
    }
#endif
    clusters[index].is_in_view = uint(is_listed);
    if (is_listed) clusters[atomicAdd(cull.groups.x, 1u)].listed = index;
}
