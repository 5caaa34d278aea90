// Fair-weather cumulus, ray-marched in a few steps through a horizontal layer. A 2D noise says where the clouds are.
// Each has a flat base, and narrows with height.
#include "sky/constants.glsl"

// Above the eye, so that no camera is ever inside them.
const float CLOUD_BASE = 2400.0;
const float CLOUD_HEIGHT = 620.0;
const int CLOUD_STEPS = 9;

// Positive inside a cloud, and more so further in. `rise` is 0 at the layer's base and 1 at its top.
float inside_cloud(vec2 tiles, float rise, float level) {
    float coverage = (textureLod(sky_texture, vec3(tiles, 0.0), level).r - 1.0 + sky.cover) / sky.cover;
    return coverage - rise * (0.35 + 0.85 * rise);
}

// Fine noise that erodes the clouds' edges. It is looked up once for the whole ray, by direction, so that it keeps
// its proportions on screen and does not smear along the ray.
float detail_noise(vec3 direction) {
    vec2 at = direction.xz / (direction.y + 0.45);
    float level = log2(sky.pixel * CLOUD_NOISE_SIDE * 1.6);
    return textureLod(sky_texture, vec3(0.75 * at + 3.0 * sky.drift, 0.0), level).g
         + 0.45 * textureLod(sky_texture, vec3(2.3 * at.yx + 8.0 * sky.drift.yx, 0.0), level + 1.6).g - 0.725;
}

// Their premultiplied light and their opacity, in a unit direction above the horizon.
vec4 clouds(vec3 direction) {
    // The layer curves down with the earth, so it meets the horizon at a finite distance.
    float stretch = 1.0 / (direction.y + 0.06);
    vec2 per_metre = direction.xz * (stretch / CLOUD_TILE);
    float texels_per_pixel = sky.pixel * CLOUD_BASE * stretch * sqrt(stretch) * (CLOUD_NOISE_SIDE / CLOUD_TILE);
    float level = max(log2(texels_per_pixel), log2(0.6 * stretch));
    float detail = detail_noise(direction), erosion = 0.3 * detail;
    vec2 to_sun = view.sun_direction.xz * (230.0 / CLOUD_TILE);
    float rise_to_sun = view.sun_direction.y * (230.0 / CLOUD_HEIGHT);
    // Thin edges scatter forwards, which gives the silver lining.
    float lining = 1.5 * pow(max(dot(direction, view.sun_direction), 0.0), 10.0);
    vec3 ambient = 0.52 * view.horizon_color + 0.3 * view.zenith_color;

    vec3 light = vec3(0.0);
    float transmittance = 1.0, before = inside_cloud(sky.drift + per_metre * CLOUD_BASE, 0.0, level) + erosion;
    for (int index = 1; index <= CLOUD_STEPS && transmittance > 0.01; index++) {
        float rise = float(index) / float(CLOUD_STEPS);
        float after = inside_cloud(sky.drift + per_metre * (CLOUD_BASE + CLOUD_HEIGHT * rise), rise, level) + erosion;
        // The exact mean of what is inside, were it to change evenly over the step. It leaves no bands.
        vec2 ends = max(vec2(before, after), 0.0);
        float share = (ends.x + ends.y) / (abs(before) + abs(after) + 1e-6), inside = 0.5 * (ends.x + ends.y) * share;
        // Light comes from where the ray enters.
        rise -= (before > 0.0 ? 1.0 : share) / float(CLOUD_STEPS);
        before = after;
        if (inside <= 0.0) continue;
        vec2 tiles = sky.drift + per_metre * (CLOUD_BASE + CLOUD_HEIGHT * rise);
        float shade = inside_cloud(tiles + to_sun, rise + rise_to_sun, level + 0.7) + 0.3 - 0.22 * detail;
        float opacity = 1.0 - exp(-inside * (2.5 + 0.9 * stretch));
        float sunlit = 0.06 + (0.9 + lining) * exp(-2.3 * max(shade, 0.0));
        light += transmittance * opacity * (view.sun_color * sunlit + ambient * (0.7 + 0.4 * rise));
        transmittance *= 1.0 - opacity;
    }
    // Distant ones sink into the haze.
    return vec4(light, 1.0 - transmittance) * exp(-0.004 * stretch * stretch) * smoothstep(0.0, 0.05, direction.y);
}
