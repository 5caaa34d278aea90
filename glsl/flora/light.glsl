// Lights a vertex of vegetation. All but the texture is done here, since foliage is many layers deep in every pixel.
#include "common/shadow.glsl"
#include "common/host.glsl"

// A leaf has the sky on both sides, and some of the sun comes through the leaves that shade it.
const float SKY_THROUGH_LEAVES = 1.3;
const float SUN_THROUGH_LEAVES = 0.14;

// What the feelers found at `rise`, a share of the plant's height. The cascades draw trees better than their proxies
// do, so those count only beyond the last cascade.
float traced_sunlight(Plant plant, float rise) {
    float high = clamp((rise - LOW_FEELER) / (HIGH_FEELER - LOW_FEELER), 0.0, 1.0);
    vec2 past = mix(plant.feelers.xz, plant.feelers.yw, high);
    if (!RECEIVES_SHADOWS) return past.x * past.y;
    vec4 last = shadow.cascades[max(shadow.count - 1, 0)];
    vec3 from_centre = abs(plant.root * mat3(shadow.across, shadow.up, view.sun_direction) - last.xyz) * last.w;
    return past.x * mix(1.0, past.y, smoothstep(0.85, 1.0, max(max(from_centre.x, from_centre.y), from_centre.z)));
}

// Leaves pass some of the sun on, most of it straight ahead.
float glow_through(vec3 position) {
    float ahead = max(-dot(towards_eye(position), view.sun_direction), 0.0);
    return ahead * ahead * ahead;
}

// How squarely a mass of leaves faces the sun. Light wraps round it, as it does not round a solid.
float foliage_facing(vec3 position, vec3 normal) {
    return 0.28 + 0.68 * dot(normal, view.sun_direction) + 0.4 * glow_through(position);
}

vec3 level_tint(uint level) {
    return 2.5 + 2.4 * cos(1.57 * float(level) + vec3(0.0, 2.1, 4.2));
}

void light_vertex(vec3 position, vec3 normal, vec3 color, float facing, float sunlight) {
    vec3 transmittance = haze_transmittance(position);
    ambient_and_facing = vec4(color * transmittance * sky_light(normal) * (SOLID ? 1.0 : SKY_THROUGH_LEAVES), facing);
    direct = color * transmittance * view.sun_color * sunlight;
    haze = haze_color(-towards_eye(position)) * (1.0 - transmittance);
    export_surface(position, normal, surface.xy, vec4(color, surface.w));
}
