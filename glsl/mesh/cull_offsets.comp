#version 450
// A group for each bucket: gives each cluster its place in the list, and fills the bucket's draws.
#include "mesh/cull.glsl"

shared uint span_counts[CLUSTER_SIZE];

bool is_in_bucket(uint index, uint bucket) {
    return clusters[index].is_in_view != 0u && clusters[index].record.kind == bucket % 2u;
}

uint count_at(uint index, uint level) {
    uint count = 0u;
    for (uint word = 0u; word < MASK_WORDS; word++) {
        count += uint(bitCount(clusters[index].masks[level * MASK_WORDS + word]));
    }
    return count;
}

void main() {
    uint bucket = gl_WorkGroupID.x, level = bucket / 2u, span = gl_LocalInvocationID.x;
    uint total = cull.totals[bucket], start = 0u;
    for (uint earlier = 0u; earlier < bucket; earlier++) start += cull.totals[earlier];
    if (span == 0u) bucket_starts[bucket] = start;
    for (uint surface = span; surface < cull.surface_count; surface += CLUSTER_SIZE) {
        commands[surface * 2u * cull.level_count + bucket].instance_count = total;
    }

    // Each invocation counts a span of clusters, and then starts where the spans before it end.
    uint span_length = total == 0u ? 0u : (cull.cluster_count + CLUSTER_SIZE - 1u) / CLUSTER_SIZE;
    uint first = span * span_length, end = min(first + span_length, cull.cluster_count), count = 0u;
    for (uint index = first; index < end; index++) {
        if (is_in_bucket(index, bucket)) count += count_at(index, level);
    }
    span_counts[span] = count;
    barrier();
    if (count == 0u) return;
    for (uint earlier = 0u; earlier < span; earlier++) start += span_counts[earlier];
    for (uint index = first; index < end; index++) {
        if (!is_in_bucket(index, bucket)) continue;
        clusters[index].starts[level] = start;
        start += count_at(index, level);
    }
}
