// A batch of blocks, and its scratch memory. src/voxel/batch.rs has the same layout.

#include "voxel/density.glsl"

const int CELLS = 32, SAMPLES = 33, ROWS = SAMPLES * SAMPLES;
// Normals need one more sample each way, and short rays four.
const int FULL_MARGIN = 4, MARGIN = HAS_OCCLUSION ? FULL_MARGIN : 1;
const int STORED = SAMPLES + 2 * FULL_MARGIN;

// Parts of the output, in records of three words: vertices, triangles, and the same for the seams.
const int VERTICES = 0, TRIANGLES = 1, SEAM_VERTICES = 2, SEAM_TRIANGLES = 3;

struct JobBlock {
    ivec3 origin;
    int level;
    uvec4 first;
    uvec4 room;
    uvec2 near_edits;
    uvec2 far_edits;
    uvec3 seam_sides;
    uint has_seams;
};

layout(set = 0, binding = 6) uniform Jobs { JobBlock jobs[8]; };
// Eight words for each of the cube's cases, then sixteen for each of a seam cell's. See src/voxel/cases.rs.
layout(set = 0, binding = 7) uniform usamplerBuffer case_words;
// What earlier passes wrote to the scratch memory.
layout(set = 0, binding = 8) uniform usamplerBuffer scratch_words;
layout(set = 0, binding = 9) readonly buffer Written { uint scratch_storage[]; };

// The header: the arguments of three dispatches, the jobs that those run on, and a tally for each job.
const int MARGIN_GROUPS = 0, VERTEX_GROUPS = 4, INDEX_GROUPS = 8, ACTIVE_JOBS = 12, TALLIES = 32, HEADER = 256;
// The words of a tally, after one for each part of the output.
const int FOUND = 4, LISTED_CELLS = 5, FACE_TRIANGLES = 6;
const uint FOUND_SOLID = 1, FOUND_AIR = 2, FOUND_NAN = 4;

// The areas of each job. A row runs along x, and is numbered by y and then z.
const int SIGNS = STORED * STORED * STORED;
const int ROW_COUNTS = SIGNS + 2 * ROWS;
const int ROW_STARTS = ROW_COUNTS + ROWS;
const int ROW_EDGES = ROW_STARTS + 3 * ROWS;
const int CELL_LIST = ROW_EDGES + 6 * ROWS;
const int JOB_WORDS = CELL_LIST + 2 * CELLS * CELLS * CELLS;

int area(int job, int start) { return HEADER + job * JOB_WORDS + start; }
int tally(int job, int word) { return TALLIES + 16 * job + word; }
int sample_word(int job, ivec3 at) {
    at += FULL_MARGIN;
    return area(job, (at.x * STORED + at.y) * STORED + at.z);
}

uint recall(int word) {
    if (READS_STORAGE) return scratch_storage[word];
    return texelFetch(scratch_words, word).x;
}

float stored_density(int job, ivec3 at) { return uintBitsToFloat(recall(sample_word(job, at))); }

// A triangle of a cube's case: a byte for each edge, and then the case's number of triangles.
uint cube_triangle(uint cube_case, uint triangle) { return texelFetch(case_words, int(8u * cube_case + triangle)).x; }
uint triangle_count(uint cube_case) { return cube_triangle(cube_case, 0u) >> 24; }

// A marker names an edge in a block: six bits for each coordinate of its start, two for its axis, one if it is doubled.
uint edge_marker(ivec3 start, int axis) { return uint(start.x | start.y << 6 | start.z << 12 | axis << 18); }
ivec3 marker_start(uint marker) { return ivec3(marker, marker >> 6, marker >> 12) & 63; }
int marker_axis(uint marker) { return int(marker >> 18 & 3u); }
const uint DOUBLED = 1u << 20;

// The marker of an edge of `cell`, as the cases name it in the low five bits of `edge`.
uint cube_edge(ivec3 cell, uint edge) {
    return edge_marker(cell + (ivec3(edge, edge >> 1, edge >> 2) & 1), int(edge >> 3 & 3u));
}
