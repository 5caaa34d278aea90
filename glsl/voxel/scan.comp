#version 460
// Sums the rows' counts into where each row's output starts. Unlike atomic appends, that gives one order on every run.

#include "voxel/compute.glsl"

// Two dimensions, since some compilers give a shared array of one the stride of a buffer's.
shared uint layer_sums[GROUP][3];

uvec3 row_counts(int job, int row) { return uvec3(read_scratch(job_word(job, ROW_COUNTS + row))) >> uvec3(0, 8, 16) & 255u; }

void main() {
    int job = int(gl_WorkGroupID.y), layer = int(gl_LocalInvocationID.x);
    int first = layer * SAMPLES, end = layer < SAMPLES ? first + SAMPLES : first;
    uvec3 sum = uvec3(0);
    for (int row = first; row < end; row++) sum += row_counts(job, row);
    for (int kind = 0; kind < 3; kind++) layer_sums[layer][kind] = sum[kind];
    barrier();

    sum = uvec3(0);
    for (int below = 0; below < (layer < SAMPLES ? layer : 0); below++) {
        sum += uvec3(layer_sums[below][0], layer_sums[below][1], layer_sums[below][2]);
    }
    for (int row = first; row < end; row++) {
        for (int kind = 0; kind < 3; kind++) scratch[job_word(job, ROW_STARTS + 3 * row + kind)] = sum[kind];
        sum += row_counts(job, row);
    }
    if (layer == CELLS) {
        scratch[job_counter(job, VERTICES)] = sum.x;
        scratch[job_counter(job, LISTED_CELLS)] = sum.y;
        scratch[job_counter(job, TRIANGLES)] = sum.z;
    }
}
