// The view, its light and its air. Positions are relative to the eye.

layout(set = 0, binding = 0) uniform ViewBlock {
    mat4 clip_from_relative;
    vec3 sun_direction;
    float exposure;
    vec3 sun_color;
    float haze_density;
    vec3 zenith_color;
    float haze_falloff;
    vec3 horizon_color;
    float eye_in_haze;
    vec3 backward;
    uint is_perspective;
} view;

// What endless haze looks like in a unit direction. Distant ground and the horizon both tend to it, so they meet.
vec3 haze_color(vec3 direction) {
    float towards_sun = max(dot(direction, view.sun_direction), 0.0);
    float halo = towards_sun * towards_sun;
    halo *= halo;
    return view.horizon_color + view.sun_color * (0.16 * halo);
}

// The fraction of each colour that reaches the eye from `position`, through air that thins with height.
vec3 haze_transmittance(vec3 position) {
    // Far below its base the density would grow without limit.
    float from = max(view.eye_in_haze, -1.0);
    float to = max(view.eye_in_haze + position.y * view.haze_falloff, -1.0);
    float rise = abs(to - from) + 1e-3;
    float mean_density = exp(-min(from, to)) * (1.0 - exp(-rise)) / rise;
    // Blue scatters most, which is why far hills turn blue before they turn pale.
    return exp(-vec3(0.62, 0.95, 1.55) * (view.haze_density * mean_density * length(position)));
}

// The sky's light on a surface with this unit normal.
vec3 sky_light(vec3 normal) {
    vec3 from_above = view.zenith_color * 0.55 + view.horizon_color * 0.30;
    // Sunlit ground, about a tenth as bright as white, lights what faces sideways or down.
    vec3 from_below = view.sun_color * (0.12 * max(view.sun_direction.y, 0.0)) + 0.15 * from_above;
    return mix(from_below, from_above, 0.5 + 0.5 * normal.y);
}

// The unit direction from `position` back along its ray, in any projection.
vec3 towards_eye(vec3 position) {
    // Not a branch: lavapipe compiles a shader that branches on a uniform again at every draw, and keeps each copy.
    return mix(view.backward, -position * inversesqrt(dot(position, position) + 1e-36), bvec3(view.is_perspective != 0u));
}

// What reaches the eye of the `light` that leaves `position`.
vec3 through_air(vec3 light, vec3 position) {
    return mix(haze_color(-towards_eye(position)), light, haze_transmittance(position));
}
