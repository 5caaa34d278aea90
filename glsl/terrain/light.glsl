// Colours and lights the ground. Include common/{view,shadow}.glsl and terrain/{cover,ground}.glsl first.
#include "terrain/constants.glsl"

const float PIXELS_PER_GRAIN = 1.5;

vec3 level_color(float level) {
    return 0.32 + 0.28 * cos(2.4 * level + vec3(0.0, 2.1, 4.2));
}

// Noise whose texels are about a pixel wide, faded from one octave to the next. It depends on place and distance
// alone, so it is the same at whichever level draws it.
vec4 grain_at(sampler2DArray grain, vec2 cells, float cells_per_pixel) {
    int exponent;
    // Finer than this outruns the precision of `cells`.
    float fade = 2.0 * frexp(max(cells_per_pixel * PIXELS_PER_GRAIN, 1.0 / 512.0), exponent) - 1.0;
    vec2 uv = cells * ldexp(1.0 / GRAIN_SIDE, -exponent);
    return mix(textureLod(grain, vec3(2.0 * uv, 0.0), 0.0), textureLod(grain, vec3(uv, 0.0), 0.0), fade) - 0.5;
}

// The light that leaves the ground at `position`. `overlay` covers the palette's colour as far as its alpha says.
vec3 ground_light(PaletteBlock palette, Ground ground, float height, vec4 noise, vec4 overlay, vec3 position, bool is_front_face) {
    vec3 smooth_normal = normalize(ground.normal);
    vec3 albedo = cover(palette, height, smooth_normal, ground.exposure, noise);
    // Steep ground is rough, and snow and level ground are smooth.
    float bump = min(6.0 * (1.0 - smooth_normal.y), 1.15) * (1.0 - albedo.b);
    vec3 normal = normalize(smooth_normal - vec3(noise.x, 0.0, noise.y) * bump);
    albedo = mix(albedo, overlay.rgb, overlay.a);

    float sun = max(dot(normal, view.sun_direction), 0.0) * ground.sunlight;
    if (RECEIVES_SHADOWS && sun > 0.0) sun *= sun_visibility(position, smooth_normal);
    vec3 light = view.sun_color * sun + sky_light(normal) * (1.0 + 0.45 * ground.exposure);
    // The underside shows from beyond the map's edge and through holes.
    return is_front_face ? albedo * light : 0.05 * light;
}
