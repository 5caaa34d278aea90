#version 460
// Counts the vertices, non-empty cells and triangles of each row, a byte each.

#include "voxel/compute.glsl"

void main() {
    int job = int(gl_WorkGroupID.y), number = int(gl_GlobalInvocationID.x);
    if (number >= ROWS) return;
    Row row = read_row(job, number / SAMPLES, number % SAMPLES);
    uvec3 vertices = uvec3(bitCount(row.crossed)) + row.last_crossed;
    uint triangles = 0u;
    for (uint left = row.mixed_cells; left != 0u; left &= left - 1u) {
        triangles += triangle_count(case_in_row(row, findLSB(left)));
    }
    uint cells = uint(bitCount(row.mixed_cells));
    scratch[job_word(job, ROW_COUNTS + number)] = vertices.x + vertices.y + vertices.z | cells << 8 | triangles << 16;
}
