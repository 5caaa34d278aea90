#version 460
// Writes the triangles of each listed cell. A vertex's index is its row's first, plus the crossed edges before it.

#include "voxel/compute.glsl"

uint vertex_index(int job, uint marker) {
    ivec3 start = marker_start(marker);
    int word = job_word(job, ROW_EDGES + 6 * (start.y * SAMPLES + start.z) + 2 * marker_axis(marker));
    uint before = start.x < CELLS ? (1u << (start.x & 31)) - 1u : ~0u;
    return read_scratch(word) + uint(bitCount(read_scratch(word + 1) & before));
}

void main() {
    int job = active_job();
    if (gl_GlobalInvocationID.x >= read_scratch(job_counter(job, LISTED_CELLS))) return;
    int entry = job_word(job, CELL_LIST + 2 * int(gl_GlobalInvocationID.x));
    uint cell = read_scratch(entry), first = jobs[job].first[TRIANGLES] + read_scratch(entry + 1);
    uint count = triangle_count(cell >> 24);
    for (uint triangle = 0u; triangle < count; triangle++) {
        uint edges = cube_triangle(cell >> 24, triangle);
        uvec3 indices;
        [[unroll]] for (int corner = 0; corner < 3; corner++) {
            indices[corner] = vertex_index(job, cube_edge(marker_start(cell), edges >> 8 * corner));
        }
        write_record(first + triangle, indices);
    }
}
