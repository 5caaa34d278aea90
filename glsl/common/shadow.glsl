// The sun's cascaded shadows. src/gpu/sunlight.rs describes the fields. Include common/view.glsl first.
#include "common/constants.glsl"

layout(constant_id = 2) const bool RECEIVES_SHADOWS = false;

layout(set = 0, binding = 2) uniform ShadowBlock {
    vec3 across;
    float texel;
    vec3 up;
    int count;
    vec4 cascades[MAX_CASCADES];
    vec4 depth_scales;
    vec4 depth_offsets;
} shadow;
layout(set = 0, binding = 3) uniform sampler2DArrayShadow shadow_map;

float shadow_tap(vec2 uv, float layer, float depth) {
    return textureGrad(shadow_map, vec4(uv, layer, depth), vec2(0.0), vec2(0.0));
}

// A quadratic B-spline over three texels each way, from four bilinear comparisons.
float filtered_shadow(vec2 texels, float layer, float depth) {
    vec2 centre = floor(texels) + 0.5, offset = texels - centre;
    vec2 first = 0.5 * (0.5 - offset) * (0.5 - offset), last = 0.5 * (0.5 + offset) * (0.5 + offset);
    vec2 share = 0.5 - 0.5 * (first - last);
    vec2 low = (centre - first / (1.0 - share)) * shadow.texel, high = (centre + last / share) * shadow.texel;
    return mix(mix(shadow_tap(low, layer, depth), shadow_tap(vec2(high.x, low.y), layer, depth), share.x),
               mix(shadow_tap(vec2(low.x, high.y), layer, depth), shadow_tap(high, layer, depth), share.x), share.y);
}

// The share of the sun that reaches `position`, relative to the eye, on a surface with this unit normal.
float sun_visibility(vec3 position, vec3 normal) {
    if (!RECEIVES_SHADOWS) return 1.0;
    mat3 axes = mat3(shadow.across, shadow.up, view.sun_direction);
    vec3 in_light = position * axes, lift = normal * axes;
    // In texels. Standing off the surface by the filter's reach keeps it from shadowing itself at any slope.
    lift = lift * (lift.z < 0.0 ? -2.1 : 2.1) * length(lift.xy) + vec3(0.0, 0.0, 0.7);

    float shaded = 0.0, undecided = 1.0;
    // Read in the loop's condition, it would get a false report from GPU-assisted validation on lavapipe.
    int count = shadow.count;
    for (int index = 0; index < count && undecided > 0.0; index++) {
        vec4 cascade = shadow.cascades[index];
        vec3 local = (in_light - cascade.xyz) * cascade.w + lift * (2.0 * shadow.texel);
        float inside = 1.0 - max(max(abs(local.x), abs(local.y)), abs(local.z));
        if (inside <= 0.0) continue;
        float weight = undecided * min(inside / (1.0 - CASCADE_FADE_START), 1.0);
        vec2 texels = (vec2(0.5, -0.5) * local.xy + 0.5) / shadow.texel;
        float depth = (local.z + 1.0) / cascade.w * shadow.depth_scales[index] + shadow.depth_offsets[index];
        shaded += weight * (1.0 - filtered_shadow(texels, float(index), depth));
        undecided -= weight;
    }
    return 1.0 - shaded;
}
