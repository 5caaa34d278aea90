#version 460
// Answers one query with a group. src/voxel/query.rs does the same on the CPU.

#include "voxel/density.glsl"

// An invocation for each ray of an ambient query.
const int LANES = 2 * FIELD_RAY_PAIRS;
layout(local_size_x = LANES) in;

const uint MISSED = 0xffffffffu;

// Lengths are in cells. `size` is a ray's length or a sphere's radius.
struct QueryBlock {
    ivec3 cell;
    uint kind;
    vec3 within;
    float size;
    vec3 direction;
    uint steps;
    uvec4 edit_list;
};

layout(set = 0, binding = 6) readonly buffer Queries { QueryBlock queries[]; };
// A normal, and then a depth, a distance or a share of light; negative for nothing.
layout(set = 0, binding = 7) writeonly buffer Answers { vec4 answers[]; };

shared uint first_solid;
shared float values[LANES][1];

QueryBlock query;
int lane;

float density_at(vec3 offset) {
    offset += query.within;
    float value = source_density(query.cell, offset, false, false);
    for (uint entry = query.edit_list.x; entry < query.edit_list.y; entry++) {
        value = apply_edit_in_reach(edits[edit_lists[entry]], query.cell, offset, value);
    }
    return value;
}

// Finds the first solid step, and then divides that step twice more.
float cast_ray() {
    float start = 0.0, step = query.size / float(query.steps);
    uint steps = query.steps;
    bool is_hit = true;
    [[dont_unroll]] for (int stage = 0; stage < 3; stage++) {
        if (lane == 0) first_solid = MISSED;
        barrier();
        for (uint index = uint(lane); index <= steps; index += LANES) {
            if (density_at(query.direction * (start + step * float(index))) > 0.0) {
                atomicMin(first_solid, index);
                break;
            }
        }
        barrier();
        uint found = first_solid;
        barrier();
        is_hit = is_hit && (stage > 0 || found != MISSED);
        start += step * float(clamp(found, 1u, steps) - 1u);
        step = found == 0u ? 0.0 : step / float(LANES - 1);
        steps = LANES - 1;
    }
    return is_hit ? start + 0.5 * step * float(steps) : -1.0;
}

void main() {
    query = queries[gl_WorkGroupID.x];
    lane = int(gl_LocalInvocationID.x);
    float distance = 0.0;
    if (query.kind == RAY) distance = cast_ray();

    // For light, a ray each. Otherwise the six samples of a gradient, and the centre.
    bool is_light = query.kind == AMBIENT;
    float spread = query.kind == CONTACT ? max(0.5 * query.size, 0.5) : 0.5;
    vec3 side = vec3(equal(ivec3(lane >> 1), ivec3(0, 1, 2)));
    vec3 direction = (is_light ? field.rays[lane >> 1].xyz : side) * ((lane & 1) == 0 ? 1.0 : -1.0);
    float value = 1.0;
    [[dont_unroll]] for (int step = 1; step <= (is_light ? QUERY_AMBIENT_STEPS : 1); step++) {
        float along = is_light ? query.size * float(step * step) / float(QUERY_AMBIENT_STEPS * QUERY_AMBIENT_STEPS) : spread;
        float found = density_at(query.direction * distance + direction * along);
        value = is_light ? min(value, ray_clearance(found, along)) : found;
    }
    values[lane][0] = value;
    barrier();
    if (lane != 0) return;

    float seen = 0.0;
    for (int ray = 0; ray < LANES; ray++) seen += values[ray][0];
    vec3 rise = vec3(values[0][0] - values[1][0], values[2][0] - values[3][0], values[4][0] - values[5][0]);
    // No further than a sphere's width inside, and out of reach outside, where the field is flat.
    float inside = clamp(values[6][0] * 2.0 * spread / max(length(rise), 1e-30), -1e9, query.size);
    float result = is_light ? min(seen / float(FIELD_RAY_PAIRS), 1.0) : query.kind == RAY ? distance : query.size + inside;
    answers[gl_WorkGroupID.x] = vec4(normal_from_gradient(rise, vec3(0.0, 1.0, 0.0)), result);
}
