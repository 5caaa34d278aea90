// A batch of blocks, and its scratch memory. voxel/constants.glsl gives the layout.

#include "voxel/density.glsl"

const int MARGIN = HAS_OCCLUSION ? FULL_MARGIN : 1;

struct JobBlock {
    ivec3 origin;
    int level;
    uvec4 first;
    uvec4 capacity;
    uvec2 near_edits;
    uvec2 far_edits;
    uvec3 seam_sides;
    uint has_seams;
};

layout(set = 0, binding = 6) uniform Jobs { JobBlock jobs[BATCH_MAX_JOBS]; };
// The table of cases, which src/voxel/cases.rs generates.
layout(set = 0, binding = 7) uniform usamplerBuffer case_words;
// What earlier passes wrote to the scratch memory.
layout(set = 0, binding = 8) uniform usamplerBuffer scratch_words;
layout(set = 0, binding = 9) readonly buffer ScratchInput { uint scratch_storage[]; };

int job_word(int job, int start) { return BATCH_HEADER_WORDS + job * JOB_WORDS + start; }
int job_counter(int job, int word) { return BATCH_COUNTERS + JOB_COUNTER_WORDS * job + word; }
int sample_word(int job, ivec3 at) {
    at += FULL_MARGIN;
    return job_word(job, (at.x * STORED + at.y) * STORED + at.z);
}

uint read_scratch(int word) {
    if (READS_STORAGE) return scratch_storage[word];
    return texelFetch(scratch_words, word).x;
}

float stored_density(int job, ivec3 at) { return uintBitsToFloat(read_scratch(sample_word(job, at))); }

// A triangle of a cube's case: a byte for each edge, and then the case's number of triangles.
uint cube_triangle(uint cube_case, uint triangle) {
    return texelFetch(case_words, int(CUBE_CASE_WORDS * cube_case + triangle)).x;
}
uint triangle_count(uint cube_case) { return cube_triangle(cube_case, 0u) >> CUBE_COUNT_SHIFT; }

// A marker names an edge in a block: six bits for each coordinate of its start, two for its axis, one if it is doubled.
uint edge_marker(ivec3 start, int axis) { return uint(start.x | start.y << 6 | start.z << 12 | axis << 18); }
ivec3 marker_start(uint marker) { return ivec3(marker, marker >> 6, marker >> 12) & 63; }
int marker_axis(uint marker) { return int(marker >> 18 & 3u); }
const uint DOUBLED = 1u << 20;

// The marker of an edge of `cell`, as the cases name it in the low five bits of `edge`.
uint cube_edge(ivec3 cell, uint edge) {
    return edge_marker(cell + (ivec3(edge, edge >> 1, edge >> 2) & 1), int(edge >> CUBE_AXIS_SHIFT & 3u));
}
