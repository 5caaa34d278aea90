#version 450
// A level's heights: the four-point prediction from the coarser level, plus a residual.
// src/terrain/subdivision.rs does the same operations in the same order.
#include "clipmap/update.glsl"
#include "clipmap/synthesis.glsl"

layout(push_constant) uniform HeightsPush {
    StripBlock strip;
    Synthesis synthesis;
    bool is_synthesised;
};

float four_point(vec4 taps, bool odd) {
    precise float middle = (taps.y + taps.z) * 0.5;
    precise float between = middle + (middle - (taps.x + taps.w) * 0.5) * 0.125;
    return odd ? between : taps.y;
}

float four_point_rise(vec4 taps, bool odd) {
    precise float rise = odd ? taps.z - taps.y : (taps.z - taps.x) * 0.5;
    return rise;
}

void main() {
    if (outside(strip)) return;
    ivec2 at = own_sample(strip);
    bvec2 odd = bvec2(at & 1);

    vec4 rows, row_rises;
    for (int y = 0; y < 4; y++) {
        vec4 taps;
        for (int x = 0; x < 4; x++) taps[x] = height(strip, (at >> 1) + ivec2(x - 1, y - 1), strip.level + 1);
        rows[y] = four_point(taps, odd.x);
        row_rises[y] = four_point_rise(taps, odd.x);
    }

    ivec3 texel = height_texel(strip, at, strip.level);
    vec2 rise = vec2(four_point(row_rises, odd.y), four_point_rise(rows, odd.y));
    float residual = is_synthesised ? synthesise(synthesis, at, rise) : imageLoad(heights, texel).r;
    precise float sum = four_point(rows, odd.y) + residual;
    // A very large value is no residual but a whole height, scaled up to mark it.
    imageStore(heights, texel, vec4(abs(residual) < ldexp(1.0, MAX_RESIDUAL_SHIFT) ? sum : ldexp(residual, -WHOLE_HEIGHT_SHIFT)));
}
