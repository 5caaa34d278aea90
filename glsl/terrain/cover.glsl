// What covers the ground, from its height, its slope and its curvature.

// src/terrain/palette.rs describes the fields.
struct PaletteBlock {
    vec3 grass;
    float tree_line;
    vec3 forest;
    float belts_per_metre;
    vec3 pasture;
    float sea_level;
    vec3 rock;
    vec3 snow;
    vec3 water;
};

float ramp(float from, float to, float value) {
    return clamp((value - from) / (to - from), 0.0, 1.0);
}

// `noise` is a slope and two unrelated values, all around zero, which roughen the borders.
vec3 cover(PaletteBlock palette, float height, vec3 normal, float exposure, vec4 noise) {
    // Zero on the flat, 0.13 at 30 degrees and 0.29 at 45.
    float steep = 1.0 - normal.y;
    // Zero at the tree line and one at the snow line. Both lie higher on slopes that face south.
    float altitude = (height - palette.tree_line) * palette.belts_per_metre - 0.22 * normal.z;

    vec3 color = mix(palette.grass, palette.pasture, ramp(-0.8, 0.3, altitude + 0.6 * exposure + noise.z));
    color *= 1.0 + 0.5 * noise.w;

    float woods = min(steep * 6.0 - 0.05 + 0.25 * exposure, 0.3 * exposure - 0.6 * altitude) + 0.22 * noise.w + 0.22 * noise.x;
    color = mix(color, palette.forest * max(1.0 + 1.5 * noise.y + 0.8 * noise.z + 0.4 * exposure, 0.3), ramp(-0.04, 0.07, woods));

    float bare = steep + 0.05 * exposure + 0.17 * noise.z + 0.08 * noise.y + 0.27 * clamp(altitude - 0.12, -0.3, 1.0);
    // Scree is paler than the cliffs above it, and crests are warmer than the gullies between.
    vec3 rock = palette.rock * (1.2 - 0.95 * min(steep, 0.55) + 0.8 * noise.z + vec3(0.26, 0.2, 0.14) * exposure);
    color = mix(color, rock, ramp(0.215, 0.285, bare));

    // Snow slides off what is steep, blows off crests and lingers in gullies.
    float lying = min(altitude - 1.0, 0.35 + 0.35 * altitude) + 0.30 - 2.7 * steep - 0.5 * exposure - 0.55 * noise.z - 0.35 * noise.x;
    color = mix(color, palette.snow, ramp(-0.05, 0.05, lying));
    return height <= palette.sea_level ? palette.water : color;
}
