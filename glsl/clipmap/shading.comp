#version 450
// A ring's shading texture, from the heights of the next finer level, and so at twice the ring's resolution.
#include "clipmap/update.glsl"
#include "clipmap/shading.glsl"

layout(push_constant) uniform ShadingPush {
    StripBlock strip;
    vec2 spacing;
    bool has_shadows;
};

float coarser_exposure(ivec2 at) {
    ivec3 texel = ivec3(at & (strip.texture_side - 1), strip.level + 1);
    return unpack_ground(imageLoad(shading, texel)).exposure;
}

// Where a sample stands, in texels from `from`. The last of each level stands on the map's edge, short of its place.
vec2 distance_to(ivec2 at, ivec2 from) {
    ivec2 first = 2 * strip.map_first, last = 2 * strip.map_last;
    return vec2(clamp(at << strip.level, first, last) - clamp(from << strip.level, first, last)) / float(1 << strip.level);
}

void main() {
    if (outside(strip)) return;
    ivec2 at = own_sample(strip), first = at >> 1, last = (at + 1) >> 1;
    int fine = strip.level - 1;

    float centre = height(strip, at, fine);
    vec2 before = vec2(height(strip, at - ivec2(1, 0), fine), height(strip, at - ivec2(0, 1), fine));
    vec2 after = vec2(height(strip, at + ivec2(1, 0), fine), height(strip, at + ivec2(0, 1), fine));
    vec2 span = distance_to(at + 1, at - 1);
    vec2 slope = (after - before) / (max(span, 1e-6) * spacing);

    Ground ground = Ground(vec3(-slope.x, 1.0, -slope.y), 0.0, 1.0);
    // At the map's edge a slope would look like a crest.
    vec2 bend = (2.0 * centre - before - after) / spacing * step(2.0, span);
    ground.exposure = CURVATURE_GAIN * (bend.x + bend.y) * inversesqrt(1.0 + dot(slope, slope));
    if (strip.level < strip.coarsest) {
        float sum = coarser_exposure(first) + coarser_exposure(ivec2(last.x, first.y))
                  + coarser_exposure(ivec2(first.x, last.y)) + coarser_exposure(last);
        ground.exposure += INHERITED_EXPOSURE * 0.25 * sum;
    }
    if (has_shadows) {
        // The penumbra is a few texels wide, which also hides that shadows are found on a coarser grid.
        float clearance = centre - shadow_between(strip, first, last, vec2(0.5), strip.level);
        ground.sunlight = clamp(1.0 + clearance / (0.45 * (spacing.x + spacing.y)), 0.0, 1.0);
    }
    imageStore(shading, ivec3(at & (strip.texture_side - 1), strip.level), pack_ground(ground));
}
