// The whole density function: its source, then the edits, inside the bounds.

#include "voxel/field.glsl"
#include "voxel/terrain.glsl"

#ifdef CUSTOM_DENSITY
ivec3 current_cell;
vec3 current_offset;

// What a user's `float density(vec3 position)` may call. docs/voxels.md promises these two.
float noise(vec3 point) {
    return noise_in_volume(point, 0);
}

float base_density() {
    if (SHAPE == VOLUME) return volume_density(current_cell, current_offset);
    return terrain_density(current_cell, current_offset, false);
}

#include "voxel/custom"
#endif

// A rounded box swept along `axis`, in cells from `cell`. It acts only on places from `low` to `high`.
struct EditBlock {
    ivec3 cell;
    float side;
    vec3 start;
    float radius;
    vec3 axis;
    float softness;
    vec3 half_size;
    float per_axis_squared;
    ivec4 low;
    ivec4 high;
};

layout(set = 0, binding = 3) readonly buffer Edits { EditBlock edits[]; };
// Runs of indices into `edits`, each in the order of editing.
layout(set = 0, binding = 4) readonly buffer EditLists { uint edit_lists[]; };

bool met_nan = false;

bool is_between(ivec3 cell, vec3 offset, ivec3 low, ivec3 high) {
    vec3 inset = min(vec3(cell - low) + offset, vec3(high - cell) - offset);
    return min(min(inset.x, inset.y), inset.z) >= 0.0;
}

// Before edits. `is_sample` promises that the offset is zero.
float source_density(ivec3 cell, vec3 offset, bool is_sample, bool is_broad) {
    float value;
#ifdef CUSTOM_DENSITY
    current_cell = cell;
    current_offset = offset;
    value = density((vec3(cell) + offset) * field.cell_size);
#else
    if (SHAPE != VOLUME) value = terrain_density(cell, offset, is_broad);
    else value = is_sample ? volume_sample(cell) : volume_density(cell, offset);
#endif
    if (IS_BOUNDED && !is_between(cell, offset, field.low, field.high)) return -DENSITY_LIMIT;
    // By its bits, since a compiler may assume that there is no NaN.
    bool is_nan = (floatBitsToUint(value) & 0x7fffffffu) > 0x7f800000u;
    met_nan = met_nan || is_nan;
    // Devices differ on the sign of numbers too small to be normal.
    return is_nan ? -1.0 : abs(value) < 1e-30 ? 0.0 : clamp(value, -DENSITY_LIMIT, DENSITY_LIMIT);
}

float apply_edit(EditBlock edit, ivec3 cell, vec3 offset, float value) {
    vec3 point = vec3(cell - edit.cell) + offset - edit.start;
    point -= edit.axis * clamp(dot(point, edit.axis) * edit.per_axis_squared, 0.0, 1.0);
    vec3 beyond = abs(point) - edit.half_size;
    float inside = edit.radius - length(max(beyond, 0.0)) - min(max(max(beyond.x, beyond.y), beyond.z), 0.0);
    return edit.side * smooth_maximum(edit.side * value, inside * field.per_cell, edit.softness * field.per_cell);
}

float apply_edit_in_reach(EditBlock edit, ivec3 cell, vec3 offset, float value) {
    return is_between(cell, offset, edit.low.xyz, edit.high.xyz) ? apply_edit(edit, cell, offset, value) : value;
}

// How much of a ray passes a sample this many cells along it. It falls gradually, which hides how few samples there
// are.
float ray_clearance(float value, float cells) {
    return clamp(0.75 - 2.0 * value / (field.per_cell * cells), 0.0, 1.0);
}

// The unit vector against `gradient`, whatever its size, or `fallback` if it has none.
vec3 normal_from_gradient(vec3 gradient, vec3 fallback) {
    float largest = max(max(abs(gradient.x), abs(gradient.y)), abs(gradient.z));
    return largest > 1e-30 ? -normalize(gradient / largest) : fallback;
}
