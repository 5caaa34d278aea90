#version 460
// Sizes the remaining passes, and leaves out of them the blocks that are empty or have overflowed their space.

#include "voxel/compute.glsl"

void main() {
    int job = int(gl_LocalInvocationID.x);
    if (job >= job_count) return;
    uvec4 needed;
    [[unroll]] for (int part = 0; part < 4; part++) needed[part] = scratch[job_counter(job, part)];
    bool is_mixed = (~scratch[job_counter(job, FOUND)] & (FOUND_SOLID | FOUND_AIR)) == 0u;
    if (!is_mixed || any(greaterThan(needed, jobs[job].capacity))) return;

    uint place = atomicAdd(scratch[MARGIN_GROUPS + 1], 1u);
    scratch[ACTIVE_JOBS + place] = uint(job);
    atomicAdd(scratch[VERTEX_GROUPS + 1], 1u);
    atomicAdd(scratch[INDEX_GROUPS + 1], 1u);
    atomicMax(scratch[VERTEX_GROUPS], (needed[VERTICES] + needed[SEAM_VERTICES] + GROUP - 1) / GROUP);
    atomicMax(scratch[INDEX_GROUPS], (scratch[job_counter(job, LISTED_CELLS)] + GROUP - 1) / GROUP);
}
