#version 460
// Stitches each of the three faces that can meet a coarser block to the outline that such a block has there.
// An invocation takes one row of seam cells.

#include "voxel/compute.glsl"

const int SEAM_CELLS = CELLS / 2, SEAM_ROWS = 3 * SEAM_CELLS;
// The bits of a case's first word that say which edges are crossed.
const uint SEAM_EDGE_MASK = (1u << SEAM_COUNT_SHIFT) - 1u;
shared uint row_sums[GROUP][2];

// The face's axis, and two more that make a right-handed set with its outward normal.
int face, u_axis, v_axis;
ivec3 corner, u, v;

uint seam_word(uint seam_case, uint word) {
    return texelFetch(case_words, int(CUBE_CASE_COUNT * CUBE_CASE_WORDS + SEAM_CASE_WORDS * seam_case + word)).x;
}

uint seam_case_at(int job, ivec3 cell) {
    uint bits = 0u;
    [[unroll]] for (int index = 0; index < 9; index++) {
        bits |= stored_density(job, cell + index % 3 * u + index / 3 * v) > 0.0 ? 1u << index : 0u;
    }
    return bits;
}

// Six fine edges along u, six along v, and then two coarse ones along each.
uint seam_edge(ivec3 cell, int edge) {
    if (edge < 6) return edge_marker(cell + (edge & 1) * u + (edge >> 1) * v, u_axis);
    if (edge < 12) return edge_marker(cell + (edge & 1) * v + (edge - 6 >> 1) * u, v_axis);
    return edge_marker(cell + 2 * (edge & 1) * (edge < 14 ? v : u), edge < 14 ? u_axis : v_axis) | DOUBLED;
}

void main() {
    int job = int(gl_WorkGroupID.y), row = int(gl_LocalInvocationID.x);
    face = min(row / SEAM_CELLS, 2);
    bool is_high = jobs[job].seam_sides[face] != 0u;
    u_axis = (face + (is_high ? 1 : 2)) % 3;
    v_axis = 3 - face - u_axis;
    const ivec3 AXES = ivec3(0, 1, 2);
    u = ivec3(equal(ivec3(u_axis), AXES));
    v = ivec3(equal(ivec3(v_axis), AXES));
    corner = (is_high ? CELLS : 0) * (1 - u - v) + 2 * (row % SEAM_CELLS) * v;
    int cells = row < SEAM_ROWS && jobs[job].has_seams != 0u ? SEAM_CELLS : 0;

    uvec2 sum = uvec2(0);
    for (int cell = 0; cell < cells; cell++) {
        uint summary = seam_word(seam_case_at(job, corner + 2 * cell * u), 0u);
        sum += uvec2(bitCount(summary & SEAM_EDGE_MASK), summary >> SEAM_COUNT_SHIFT);
    }
    row_sums[row][0] = sum.x;
    row_sums[row][1] = sum.y;
    atomicAdd(scratch[job_counter(job, SEAM_VERTICES)], sum.x);
    atomicAdd(scratch[job_counter(job, SEAM_TRIANGLES)], sum.y);
    atomicAdd(scratch[job_counter(job, FACE_TRIANGLES + face)], sum.y);
    barrier();

    uvec2 next = uvec2(0);
    for (int before = 0; before < (cells > 0 ? row : 0); before++) next += uvec2(row_sums[before][0], row_sums[before][1]);
    if (sum.x == 0u || any(greaterThan(next + sum, jobs[job].capacity.zw))) cells = 0;
    uvec2 first = jobs[job].first.zw;
    for (int cell = 0; cell < cells; cell++) {
        uint seam_case = seam_case_at(job, corner + 2 * cell * u), summary = seam_word(seam_case, 0u);
        for (uint triangle = 1u; triangle <= summary >> SEAM_COUNT_SHIFT; triangle++) {
            write_record(first.y + next.y++, next.x + (uvec3(seam_word(seam_case, triangle)) >> uvec3(0, 8, 16) & 255u));
        }
        for (uint left = summary & SEAM_EDGE_MASK; left != 0u; left &= left - 1u) {
            records[BATCH_RECORD_WORDS * (first.x + next.x++)] = seam_edge(corner + 2 * cell * u, findLSB(left));
        }
    }
}
