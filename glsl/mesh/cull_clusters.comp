#version 450
// An invocation for each cluster: lists those in view, in any order.
#include "mesh/cull.glsl"

void main() {
    uint index = gl_GlobalInvocationID.x;
    if (index >= cull.cluster_count) return;
    ClusterRecord cluster = clusters[index].record;
    vec3 centre = from_eye(cluster.cell, cluster.centre, cull.eye_cell, cull.eye_offset);
    bool is_in_view = cluster.count > 0u && may_see(centre, diagonal(cluster.half_size));
    clusters[index].is_in_view = uint(is_in_view);
    if (is_in_view) clusters[atomicAdd(cull.groups.x, 1u)].listed = index;
}
