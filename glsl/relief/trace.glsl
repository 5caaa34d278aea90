// Sphere tracing (Hart, 1996) through a distance map (Donnelly, GPU Gems 2, chapter 8), ending in an exact hit.

#include "relief/cells.glsl"

layout(set = 1, binding = 0) uniform sampler3D distances;

const float MISSED = 2.0;

// What this pixel's ray may still spend.
int lookups_left;

// A segment in a grid. It is kept relative to the cell where it starts, so that precision is the same all over the map.
struct GridRay {
    vec3 first_cell;
    vec3 from;
    vec3 along;
    vec3 per_cell;
    // 1 along an axis where it moves forwards, and otherwise 0.
    vec3 forwards;
};

GridRay grid_ray(vec3 from, vec3 along) {
    vec3 forwards = step(0.0, along);
    return GridRay(floor(from), from - floor(from), along, (2.0 * forwards - 1.0) / max(abs(along), 1e-20), forwards);
}

// On a cell's face, or within rounding of it, this is the cell ahead, so that every step makes progress.
vec3 cell_at(GridRay ray, float t) {
    vec3 point = ray.from + ray.along * t;
    return floor(point + (2.0 * ray.forwards - 1.0) * (1e-4 + 1e-6 * abs(point)));
}

float exit_time(GridRay ray, vec3 cell) {
    vec3 t = (cell + ray.forwards - ray.from) * ray.per_cell;
    return min(t.x, min(t.y, t.z));
}

// Cells to the nearest that the shape reaches; negative in such a cell.
float clearance(vec3 cell) {
    cell.xy -= relief.tile * relief.cells.xy * floor((cell.xy + 0.5) / relief.cells.xy);
    float stored = texelFetch(distances, ivec3(clamp(cell, vec3(0.0), relief.cells - 1.0)), 0).r;
    return (round(stored * 255.0) - 1.0) / float(STEPS_PER_CELL);
}

float sphere_trace(vec3 from, vec3 along) {
    GridRay coarse = grid_ray(from * relief.cell_scale + relief.cell_offset, along * relief.cell_scale);
    vec3 scale = VOXELS ? relief.samples : vec3(relief.samples.xy, 0.0);
    GridRay fine = VOXELS ? coarse : grid_ray(from * scale - 0.5, along * scale);
    float per_cell = inversesqrt(max(dot(coarse.along, coarse.along), 1e-20));

    float t = 0.0, span = 0.0;
    vec4 polynomial = vec4(0.0);
    vec2 bracket = vec2(1.0, 0.0);
    while (t < 1.0 && lookups_left > 0) {
        // Two loops, so that neighbouring pixels do the cheap steps together and then the costly one.
        while (t < 1.0 && lookups_left > 0) {
            vec3 cell = cell_at(coarse, t);
            float open = clearance(coarse.first_cell + cell);
            lookups_left--;
            if (open < 0.0) break;
            // The clearance holds for all of the cell, so the step starts where the ray leaves it.
            t = exit_time(coarse, cell) + open * per_cell;
        }
        if (t >= 1.0 || lookups_left <= 0) break;

        vec3 cell = cell_at(fine, t);
        span = min(exit_time(fine, cell), 1.0) - t;
        vec3 start = fine.from + fine.along * t - cell, through = fine.along * span;
        if (!VOXELS) {
            start.z = from.z + along.z * t;
            through.z = along.z * span;
        }
        polynomial = solidity_along(fine.first_cell + cell, start, through);
        lookups_left -= VOXELS ? 2 : 1;
        bracket = bracket_first_root(polynomial);
        if (bracket.x <= bracket.y) break;
        t = min(exit_time(fine, cell), 1.0);
    }
    if (bracket.x <= bracket.y) return t + span * refine_root(polynomial, bracket);
    // A ray that has run out of lookups is close to the shape, or it would be taking long steps.
    return t < 1.0 ? t : MISSED;
}

// The baseline: evenly spaced samples, and a secant step between the last two.
float linear_search(vec3 from, vec3 along) {
    float stride = 1.0 / float(relief.max_lookups), before = -1e-6;
    for (int taken = 1; taken <= relief.max_lookups; taken++) {
        float t = stride * float(taken), now = solidity(from + along * t, 0.0);
        lookups_left--;
        if (now >= 0.0) return t - stride * now / (now - before);
        before = now;
    }
    return MISSED;
}

// The share of `along` at which a ray from the point `from` first meets the shape inside `limits`, or MISSED.
float first_hit(vec3 from, vec3 along, vec4 limits) {
    vec3 per_unit = (2.0 * step(0.0, along) - 1.0) / max(abs(along), 1e-20);
    vec3 low = (vec3(limits.xy, relief.depth_range.x) - from) * per_unit;
    vec3 high = (vec3(limits.zw, relief.depth_range.y) - from) * per_unit;
    vec3 enters = min(low, high), exits = max(low, high);
    float first = max(max(enters.x, enters.y), max(enters.z, 0.0)), last = min(min(exits.x, exits.y), min(exits.z, 1.0));
    // Under the lowest height all is solid, and the distances leave that floor out.
    if (!VOXELS && from.z > relief.depth_range.y - 1e-6) return 0.0;
    if (first > last) return MISSED;

    vec3 start = from + along * first;
    start.xy -= relief.tile * floor(start.xy);
    float t = LINEAR_SEARCH ? linear_search(start, along * (last - first)) : sphere_trace(start, along * (last - first));
    if (t != MISSED) return mix(first, last, t);
    return !VOXELS && along.z > 0.0 && last == exits.z ? last : MISSED;
}
