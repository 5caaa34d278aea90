// Metallic-roughness surfaces under the sun and the sky.

struct Surface {
    vec3 albedo;
    vec3 normal;
    float metallic;
    float roughness;
    // The share of the sky's and the ground's light that arrives.
    float openness;
    // The share of the sun's, as from `sun_visibility`.
    float sunlight;
};

// The sky and the ground as a surface mirrors them: sharp when it is smooth, and tending to their mean when rough.
vec3 surroundings(vec3 direction, float roughness) {
    float blur = roughness * roughness;
    float haze = (0.13 + blur) / (1.8 * max(direction.y, 0.0) + 0.13 + blur);
    vec3 sky = mix(view.zenith_color, haze_color(direction), haze);
    vec3 sharp = mix(sky_light(vec3(0.0, -1.0, 0.0)), sky, smoothstep(-1.0, 1.0, direction.y / (0.02 + 1.5 * blur)));
    return mix(sharp, sky_light(direction), blur);
}

float fifth_power(float value) {
    float square = value * value;
    return square * square * value;
}

// GGX with height-correlated Smith masking, times pi, since the sun's colour is what a white surface reflects.
float highlight(float roughness, float to_half, float to_eye, float to_sun) {
    // The sun is no point, so even a mirror's highlight has some width.
    float alpha = max(roughness * roughness, 0.01);
    float square = alpha * alpha;
    float spread = to_half * to_half * (square - 1.0) + 1.0;
    float masking = to_sun * sqrt(mix(to_eye * to_eye, 1.0, square)) + to_eye * sqrt(mix(to_sun * to_sun, 1.0, square));
    return 0.5 * square / (spread * spread * masking + 1e-12);
}

vec3 reflected_light(Surface surface, vec3 towards_eye) {
    vec3 diffuse = surface.albedo * (1.0 - surface.metallic);
    vec3 head_on = mix(vec3(0.04), surface.albedo, surface.metallic);
    float to_eye = clamp(dot(surface.normal, towards_eye), 1e-3, 1.0);
    float to_sun = max(dot(surface.normal, view.sun_direction), 0.0);

    vec3 halfway = towards_eye + view.sun_direction;
    halfway *= inversesqrt(dot(halfway, halfway) + 1e-12);
    float grazing = fifth_power(1.0 - clamp(dot(halfway, towards_eye), 0.0, 1.0));
    float shine = highlight(surface.roughness, clamp(dot(surface.normal, halfway), 0.0, 1.0), to_eye, to_sun);
    vec3 of_sun = diffuse * (0.96 - 0.96 * grazing) + mix(head_on, vec3(1.0), grazing) * shine;

    // Roughness takes away the brightening at grazing angles.
    float smoothness = 1.0 - surface.roughness;
    vec3 mirrored = mix(head_on, max(head_on, smoothness * smoothness), fifth_power(1.0 - to_eye));
    vec3 around = surroundings(reflect(-towards_eye, surface.normal), surface.roughness);
    vec3 of_sky = diffuse * (1.0 - mirrored) * sky_light(surface.normal) + mirrored * around;
    return of_sun * view.sun_color * (to_sun * surface.sunlight) + of_sky * surface.openness;
}
