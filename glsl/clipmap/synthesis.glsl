// Residuals for levels finer than the data. src/terrain/synthesis.rs explains them, and must give the same bits:
// hence `precise`, and no division or square root.
#include "common/hash.glsl"
#include "clipmap/constants.glsl"

struct Synthesis {
    vec2 slope_per_rise;
    vec2 stretch;
    float gully_depth;
    float deviation;
    uint seed;
    int data_mask;
};

float portable_inverse_sqrt(float value) {
    float guess = uintBitsToFloat(0x5f375a86u - (floatBitsToUint(value) >> 1));
    precise float refined = guess * (1.5 - value * 0.5 * guess * guess);
    return refined;
}

float wave(ivec2 at, ivec2 corner, vec2 across, uint seed) {
    vec2 offset = vec2((at & 3) - corner * 4);
    float start = float(hash((at >> 2) + corner, ~seed) >> 24) * (1.0 / 256.0);
    precise float phase = offset.x * across.x + offset.y * across.y + start;
    precise float value = abs(phase - floor(phase) - 0.5) * 4.0 - 1.0;
    return value;
}

float synthesise(Synthesis settings, ivec2 at, vec2 rise) {
    precise vec2 slope = rise * settings.slope_per_rise;
    precise float squared = slope.x * slope.x + slope.y * slope.y + 1e-8;
    float inverse = portable_inverse_sqrt(squared);
    precise vec2 across = vec2(-slope.y, slope.x) * settings.stretch * (inverse * FREQUENCY);

    vec2 fraction = vec2(at & 3) * 0.25;
    precise vec2 ease = fraction * fraction * (3.0 - fraction * 2.0);
    vec2 west = vec2(wave(at, ivec2(0, 0), across, settings.seed), wave(at, ivec2(0, 1), across, settings.seed));
    vec2 east = vec2(wave(at, ivec2(1, 0), across, settings.seed), wave(at, ivec2(1, 1), across, settings.seed));
    precise vec2 rows = west * (1.0 - ease.x) + east * ease.x;
    precise float gully = rows.x * (1.0 - ease.y) + rows.y * ease.y;
    precise float steepness = clamp(squared * inverse - 2e-4, 0.0, STEEPEST);
    precise float residual = gully * steepness * settings.gully_depth + gaussian(hash(at, settings.seed)) * settings.deviation;
    return ((at.x | at.y) & settings.data_mask) == 0 ? 0.0 : residual;
}
