#version 460
// Evaluates density, a run along x to an invocation. It runs first on the 33^3 samples of every block, whose signs it
// keeps as bits, and later on the margins of those that have a surface.

#include "voxel/compute.glsl"

const int WIDE = SAMPLES + 2 * MARGIN, OUTER_ROWS = WIDE * WIDE - ROWS;

uvec2 signs = uvec2(0);

void store(int job, ivec3 at, float value) {
    scratch[sample_word(job, at)] = floatBitsToUint(value);
    uvec2 bit = uvec2(at.x < CELLS ? 1u << (at.x & 31) : 0u, at.x > 0 ? 1u << (at.x - 1 & 31) : 0u);
    signs = value > 0.0 ? signs | bit : signs & ~bit;
}

int in_margin(int layer) { return layer < MARGIN ? layer - MARGIN : layer - MARGIN + SAMPLES; }

// A start and a length: the whole rows that pass the block by, and then both ends of those that go through it.
ivec4 margin_run(int run) {
    int beside = run - 2 * MARGIN * WIDE, end = run - OUTER_ROWS;
    if (beside < 0) return ivec4(-MARGIN, in_margin(run / WIDE), run % WIDE - MARGIN, WIDE);
    if (end < 0) return ivec4(-MARGIN, beside % SAMPLES, in_margin(beside / SAMPLES), WIDE);
    return ivec4(end < ROWS ? -MARGIN : SAMPLES, end % ROWS / SAMPLES, end % SAMPLES, MARGIN);
}

void main() {
    int job = is_scheduled ? active_job() : int(gl_WorkGroupID.y), number = int(gl_GlobalInvocationID.x);
    if (number >= (is_scheduled ? OUTER_ROWS + 2 * ROWS : ROWS)) return;
    ivec4 run = is_scheduled ? margin_run(number) : ivec4(0, number / SAMPLES, number % SAMPLES, SAMPLES);
    ivec3 origin = jobs[job].origin;
    int level = jobs[job].level, end = run.x + run.w;
    [[dont_unroll]] for (ivec3 at = run.xyz; at.x < end; at.x++) {
        store(job, at, source_density(origin + (at << level), vec3(0.0), true, false));
    }

    // Each edit visits only its own samples, so many small ones stay cheap.
    for (uint entry = jobs[job].near_edits.x; entry < jobs[job].near_edits.y; entry++) {
        EditBlock edit = edits[edit_lists[entry]];
        ivec3 low = edit.low.xyz - origin + (1 << level) - 1 >> level, high = edit.high.xyz - origin >> level;
        bool is_met = run.y >= low.y && run.y <= high.y && run.z >= low.z && run.z <= high.z;
        for (ivec3 at = ivec3(max(low.x, run.x), run.yz); is_met && at.x < min(high.x + 1, end); at.x++) {
            float value = uintBitsToFloat(scratch[sample_word(job, at)]);
            store(job, at, apply_edit(edit, origin + (at << level), vec3(0.0), value));
        }
    }
    if (is_scheduled) return;

    scratch[job_word(job, SIGNS + 2 * number)] = signs.x;
    scratch[job_word(job, SIGNS + 2 * number + 1)] = signs.y;
    uint found = ((signs.x | signs.y) != 0u ? FOUND_SOLID : 0u) | ((signs.x & signs.y) != ~0u ? FOUND_AIR : 0u);
    atomicOr(scratch[job_counter(job, FOUND)], found | (met_nan ? FOUND_NAN : 0u));
}
