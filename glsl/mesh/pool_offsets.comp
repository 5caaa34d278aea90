#version 450
// A group for each multi-draw of each view: counts its commands, and gives each of its clusters a place among them.
#include "mesh/pool.glsl"

const uint SPANS = 64u;
layout(local_size_x = SPANS) in;

shared uint span_counts[SPANS];

uint run_count(uint pair) {
    int count = 0;
    for (uint word = 0u; word < MASK_WORDS; word++) count += bitCount(runs[pair].starts[word]);
    return uint(count);
}

void main() {
    uint draw = gl_WorkGroupID.x, view = cull.first_view + gl_WorkGroupID.y, span = gl_LocalInvocationID.x;
    uint first_pair = view * cull.cluster_count, start = order[3u * draw], end = order[3u * draw + 1u];

    // Each invocation counts a span of clusters, and then starts where the spans before it end.
    uint span_length = (end - start + SPANS - 1u) / SPANS, count = 0u;
    start += span * span_length;
    end = min(start + span_length, end);
    for (uint place = start; place < end; place++) count += run_count(first_pair + order[place]);
    span_counts[span] = count;
    barrier();
    bool is_last = span == SPANS - 1u;
    if (count == 0u && !is_last) return;
    uint before = 0u;
    for (uint earlier = 0u; earlier < span; earlier++) before += span_counts[earlier];
    if (is_last) command_counts[view * cull.multi_draw_count + draw] = before + count;

    uint command = view * cull.commands_per_view + order[3u * draw + 2u] + before;
    for (uint place = start; place < end; place++) {
        runs[first_pair + order[place]].first_command = command;
        command += run_count(first_pair + order[place]);
    }
}
