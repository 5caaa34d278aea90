#version 460
// Evaluates the 33^3 samples of each block, a row to an invocation, and keeps their signs as bits.

#include "voxel/compute.glsl"

uvec2 signs = uvec2(0);

void store(int job, ivec3 at, float value) {
    scratch[sample_word(job, at)] = floatBitsToUint(value);
    uvec2 bit = uvec2(at.x < CELLS ? 1u << (at.x & 31) : 0u, at.x > 0 ? 1u << (at.x - 1 & 31) : 0u);
    signs = value > 0.0 ? signs | bit : signs & ~bit;
}

void main() {
    int job = int(gl_WorkGroupID.y), row = int(gl_GlobalInvocationID.x);
    if (row >= ROWS) return;
    ivec3 origin = jobs[job].origin, start = ivec3(0, row / SAMPLES, row % SAMPLES);
    int level = jobs[job].level;
    [[dont_unroll]] for (ivec3 at = start; at.x < SAMPLES; at.x++) {
        store(job, at, source_density(origin + (at << level), vec3(0.0), true, false));
    }

    // Each edit visits only its own samples, so many small ones stay cheap.
    for (uint entry = jobs[job].near_edits.x; entry < jobs[job].near_edits.y; entry++) {
        EditBlock edit = edits[edit_lists[entry]];
        ivec3 low = edit.low.xyz - origin + (1 << level) - 1 >> level, high = edit.high.xyz - origin >> level;
        int last = clamp(start.yz, low.yz, high.yz) == start.yz && low.y <= high.y && low.z <= high.z ? high.x : -1;
        for (ivec3 at = ivec3(max(low.x, 0), start.yz); at.x <= min(last, CELLS); at.x++) {
            float value = uintBitsToFloat(scratch[sample_word(job, at)]);
            store(job, at, apply_edit(edit, origin + (at << level), vec3(0.0), value));
        }
    }

    scratch[area(job, SIGNS + 2 * row)] = signs.x;
    scratch[area(job, SIGNS + 2 * row + 1)] = signs.y;
    uint found = ((signs.x | signs.y) != 0u ? FOUND_SOLID : 0u) | ((signs.x & signs.y) != ~0u ? FOUND_AIR : 0u);
    atomicOr(scratch[tally(job, FOUND)], found | (met_nan ? FOUND_NAN : 0u));
}
