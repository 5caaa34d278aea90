// What the compute passes share: their outputs, and rows of signs as bits.

#include "voxel/batch.glsl"

layout(local_size_x = GROUP) in;

layout(push_constant) uniform BatchPush {
    int job_count;
    // Whether the pass runs only on the blocks with a surface.
    bool is_scheduled;
};

layout(set = 0, binding = 10) buffer Scratch { uint scratch[]; };
layout(set = 0, binding = 11) buffer Records { uint records[]; };

void write_record(uint record, uvec3 words) {
    records[BATCH_RECORD_WORDS * record] = words.x;
    records[BATCH_RECORD_WORDS * record + 1u] = words.y;
    records[BATCH_RECORD_WORDS * record + 2u] = words.z;
}

// The job of a scheduled pass.
int active_job() { return int(read_scratch(ACTIVE_JOBS + int(gl_WorkGroupID.y))); }

// A bit for each solid sample of a row: the first word has those from 0 to 31, and the second those from 1 to 32.
uvec2 row_signs(int job, int y, int z) {
    int word = job_word(job, SIGNS + 2 * (min(y, CELLS) * SAMPLES + min(z, CELLS)));
    return uvec2(read_scratch(word), read_scratch(word + 1));
}

struct Row {
    // The signs at the low and the high x of each cell, for its four rows of corners.
    uvec4 low, high;
    // The edges along each axis that the surface crosses, and whether it crosses the 33rd.
    uvec3 crossed, last_crossed;
    uint mixed_cells;
};

Row read_row(int job, int y, int z) {
    uvec2 own = row_signs(job, y, z), above = row_signs(job, y + 1, z);
    uvec2 beside = row_signs(job, y, z + 1), across = row_signs(job, y + 1, z + 1);
    uvec2 some = own | above | beside | across, every = own & above & beside & across;
    return Row(
        uvec4(own.x, above.x, beside.x, across.x), uvec4(own.y, above.y, beside.y, across.y),
        own.x ^ uvec3(own.y, above.x, beside.x), (own.y ^ uvec3(own.y, above.y, beside.y)) >> 31,
        y < CELLS && z < CELLS ? (some.x | some.y) & ~(every.x & every.y) : 0u);
}

uint case_in_row(Row row, int x) {
    uvec4 pairs = (row.low >> x & 1u) | (row.high >> x & 1u) << 1;
    return pairs.x | pairs.y << 2 | pairs.z << 4 | pairs.w << 6;
}
