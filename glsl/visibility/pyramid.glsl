// The depth pyramid, and the test of a box against it. Define PYRAMID_BINDING first, and BUILDS_PYRAMID to write it.
//
// A cell holds the least nearness of its pixels: depth, negated unless it is reversed. The levels lie side by side.
#include "common/constants.glsl"
#include "visibility/constants.glsl"

layout(push_constant) uniform PyramidPush {
    // Its z is nearness.
    mat4 clip_from_relative;
    ivec2 offset;
    ivec2 size;
    // From one row to the next; a power of two, and at least twice the width of level 0.
    int stride;
    // What depth is multiplied by.
    float sign;
    float bias;
    // The number of levels to build, or the number of boxes to test.
    int count;
} pyramid;

#ifdef BUILDS_PYRAMID
coherent
#else
readonly
#endif
layout(binding = PYRAMID_BINDING) buffer Cells { float cells[]; };

int cell_index(ivec2 cell, int level) {
    return cell.y * pyramid.stride + pyramid.stride - (pyramid.stride >> level) + cell.x;
}

ivec2 last_cell(int level) {
    return (pyramid.size - 1) >> (CELL_SHIFT + level);
}

// Whether all is nearer than `nearness` from one cell of level 0 to another. It reads up to 2^detail + 1 cells a side.
bool is_covered(ivec2 from, ivec2 to, float nearness, int detail) {
    int level = max(findMSB(max(to.x - from.x, to.y - from.y)) + 1 - detail, 0);
    from >>= level;
    to >>= level;
    ivec2 cell = from;
    while (cell.y <= to.y && cells[cell_index(cell, level)] > nearness) {
        cell = cell.x < to.x ? ivec2(cell.x + 1, cell.y) : ivec2(from.x, cell.y + 1);
    }
    return cell.y > to.y;
}

// True only if nothing in the box with these half axes can show.
bool is_hidden(vec3 centre, mat3 axes) {
    vec4 middle = pyramid.clip_from_relative * vec4(centre, 1.0);
    mat3x4 reach = mat3x4(pyramid.clip_from_relative) * axes;
    vec3 low = vec3(1e30), high = vec3(-1e30);
    float least_w = 1e30;
    // Written out, since a loop here is not unrolled everywhere.
#define CORNER(x, y, z) { \
        vec4 corner = middle x reach[0] y reach[1] z reach[2]; \
        vec3 projected = corner.xyz * (1.0 / corner.w); \
        low = min(low, projected); \
        high = max(high, projected); \
        least_w = min(least_w, corner.w); \
    }
    CORNER(-, -, -) CORNER(+, -, -) CORNER(-, +, -) CORNER(+, +, -)
    CORNER(-, -, +) CORNER(+, -, +) CORNER(-, +, +) CORNER(+, +, +)
#undef CORNER
    // Behind or beside the eye, a corner's projection means nothing.
    if (!(least_w > 1e-3 * middle.w && middle.w > 0.0)) return false;

    // The rasteriser moves vertices by a fraction of a pixel, and depth runs on for as far past a steep triangle.
    float nearness = high.z + (high.z - low.z) / 64.0 + 1e-5 * abs(high.z) * max(pyramid.sign, 0.0) + pyramid.bias;
    vec2 half_size = 0.5 * vec2(pyramid.size), last = vec2(pyramid.size - 1);
    ivec2 from = ivec2(clamp(low.xy * half_size + half_size - 0.25, vec2(0.0), last)) >> CELL_SHIFT;
    ivec2 to = ivec2(clamp(high.xy * half_size + half_size + 0.25, vec2(0.0), last)) >> CELL_SHIFT;
    // A few large cells settle most boxes, and smaller ones fit the rest more closely.
    return is_covered(from, to, nearness, 1) || is_covered(from, to, nearness, 4);
}
