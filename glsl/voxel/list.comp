#version 460
// Lists each row's non-empty cells, and puts a marker in the place of each of its vertices.

#include "voxel/compute.glsl"

void main() {
    int job = int(gl_WorkGroupID.y), number = int(gl_GlobalInvocationID.x);
    bool fits = read_scratch(job_counter(job, VERTICES)) <= jobs[job].capacity[VERTICES];
    if (number >= ROWS || !fits || read_scratch(job_word(job, ROW_COUNTS + number)) == 0u) return;
    int y = number / SAMPLES, z = number % SAMPLES, starts = job_word(job, ROW_STARTS + 3 * number);
    Row row = read_row(job, y, z);

    uint vertex = read_scratch(starts), first = jobs[job].first[VERTICES];
    [[unroll]] for (int axis = 0; axis < 3; axis++) {
        scratch[job_word(job, ROW_EDGES + 6 * number + 2 * axis)] = vertex;
        scratch[job_word(job, ROW_EDGES + 6 * number + 2 * axis + 1)] = row.crossed[axis];
        for (uint left = row.crossed[axis]; left != 0u; left &= left - 1u) {
            records[BATCH_RECORD_WORDS * (first + vertex++)] = edge_marker(ivec3(findLSB(left), y, z), axis);
        }
        if (row.last_crossed[axis] != 0u) {
            records[BATCH_RECORD_WORDS * (first + vertex++)] = edge_marker(ivec3(CELLS, y, z), axis);
        }
    }

    int entry = job_word(job, CELL_LIST + 2 * int(read_scratch(starts + 1)));
    uint triangle = read_scratch(starts + 2);
    for (uint left = row.mixed_cells; left != 0u; left &= left - 1u) {
        int x = findLSB(left);
        uint cube_case = case_in_row(row, x);
        scratch[entry++] = edge_marker(ivec3(x, y, z), 0) | cube_case << 24;
        scratch[entry++] = triangle;
        triangle += triangle_count(cube_case);
    }
}
