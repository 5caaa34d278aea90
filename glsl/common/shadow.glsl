// The sun's cascaded shadows. src/gpu/sunlight.rs describes the fields. Include common/view.glsl first.

layout(constant_id = 2) const bool RECEIVES_SHADOWS = false;

layout(set = 0, binding = 2) uniform ShadowBlock {
    vec3 across;
    float texel;
    vec3 up;
    int count;
    vec4 cascades[4];
    vec4 depth_scales;
} shadow;
layout(set = 0, binding = 3) uniform sampler2DArrayShadow shadow_map;

// The share of the sun that reaches `position`, relative to the eye, on a surface with this unit normal.
float sun_visibility(vec3 position, vec3 normal) {
    if (!RECEIVES_SHADOWS) return 1.0;
    mat3 axes = mat3(shadow.across, shadow.up, view.sun_direction);
    vec3 in_light = position * axes;

    // The finest cascade that holds the point. Near its edge, more and more pixels take the next one.
    float reach = 0.97 - 0.12 * fract(dot(position, vec3(71.3, 113.7, 57.1)) * shadow.cascades[0].w * 40.0);
    vec4 cascade = vec4(0.0);
    float layer = -1.0, depth_scale = 0.0, edge = 0.0;
    for (int index = 3; index >= 0; index--) {
        vec3 from_centre = abs(in_light - shadow.cascades[index].xyz) * shadow.cascades[index].w;
        float distance = max(max(from_centre.x, from_centre.y), from_centre.z);
        bool is_last = index == shadow.count - 1;
        if (index < shadow.count && distance < (is_last ? 1.0 : reach)) {
            cascade = shadow.cascades[index];
            layer = float(index);
            depth_scale = shadow.depth_scales[index];
            edge = is_last ? distance : 0.0;
        }
    }
    if (layer < 0.0) return 1.0;

    // Moving off the surface by the filter's reach keeps it from shadowing itself at any slope.
    float metres_per_texel = 2.0 * shadow.texel / cascade.w;
    vec3 lifted = normal * axes;
    lifted = lifted * (lifted.z < 0.0 ? -2.0 : 2.0) * sqrt(max(1.0 - lifted.z * lifted.z, 0.0)) + vec3(0.0, 0.0, 1.0);
    vec3 local = in_light - cascade.xyz + lifted * metres_per_texel;
    vec2 texels = (vec2(local.x, -local.y) * (0.5 * cascade.w) + 0.5) / shadow.texel;
    float depth = (local.z + 1.0 / cascade.w) * depth_scale;

    // A quadratic B-spline over three texels each way, from four bilinear comparisons.
    vec2 centre = floor(texels) + 0.5, offset = texels - centre;
    vec2 first = 0.5 * (0.5 - offset) * (0.5 - offset), last = 0.5 * (0.5 + offset) * (0.5 + offset);
    vec2 low_weight = 0.5 + 0.5 * (first - last), high_weight = 1.0 - low_weight;
    vec2 low = (centre - first / low_weight) * shadow.texel, high = (centre + last / high_weight) * shadow.texel;
    const vec2 FLAT = vec2(0.0);
    float lit = low_weight.y * (low_weight.x * textureGrad(shadow_map, vec4(low, layer, depth), FLAT, FLAT)
                              + high_weight.x * textureGrad(shadow_map, vec4(high.x, low.y, layer, depth), FLAT, FLAT))
             + high_weight.y * (low_weight.x * textureGrad(shadow_map, vec4(low.x, high.y, layer, depth), FLAT, FLAT)
                              + high_weight.x * textureGrad(shadow_map, vec4(high, layer, depth), FLAT, FLAT));
    return mix(lit, 1.0, smoothstep(0.85, 1.0, edge));
}
