// An invocation for each cluster of each view: lists those whose objects need a test, in any order.

layout(local_size_x = CLUSTER_SIZE) in;

void remember(uint index, uint hidden) {
    for (uint word = 0u; word < MASK_WORDS; word++) {
        history[index].seen[word] = 0u;
        history[index].hidden[word] = hidden;
    }
}

void main() {
    uint index = gl_GlobalInvocationID.x, view = cull.first_view + gl_WorkGroupID.y;
    if (index >= cull.cluster_count) return;
    ClusterRecord cluster = clusters[index];
    vec3 centre = from_eye(cluster.cell, cluster.centre, cull.eye_cell, cull.eye_offset);
    bool is_listed = cluster.count > 0u && may_see(view, centre, diagonal(cluster.half_size));
#ifdef LATE
    if (!is_listed) {
        remember(index, 0u);
    } else if (is_hidden(centre, diagonal(cluster.half_size))) {
        remember(index, ~0u);
        // An estimate, which only has to tell whether culling pays.
        InstanceRecord first = objects[cluster.first];
        uint level = choose_level(first, instance_transform(first, cull.eye_cell, cull.eye_offset));
        atomicAdd(cull.hidden_triangles, cluster.count * triangles_of(first, level));
        is_listed = false;
    }
#else
    is_listed = is_listed && !is_cached(view, index, centre, diagonal(cluster.half_size));
    if (view == 0u && cull.phase == PHASE_EARLY) {
        uint all_hidden = ~0u;
        for (uint word = 0u; word < MASK_WORDS; word++) {
            all_hidden &= history[index].hidden[word] & ~history[index].seen[word];
        }
        is_listed = is_listed && all_hidden != ~0u;
    }
#endif
    uint pair = view * cull.cluster_count + index;
    for (uint word = 0u; word < MASK_WORDS; word++) runs[pair].starts[word] = 0u;
    if (is_listed) runs[atomicAdd(cull.groups.x, 1u)].listed = pair;
}
