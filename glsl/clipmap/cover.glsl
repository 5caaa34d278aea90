// What covers the ground, from its height, its slope and its lie.

float ramp(float from, float to, float value) {
    return clamp((value - from) / (to - from), 0.0, 1.0);
}

// `noise` is two unrelated values around zero, which fray the borders.
vec3 cover(float height, vec3 normal, float exposure, vec2 noise) {
    // Zero on the flat, 0.13 at 30 degrees and 0.29 at 45.
    float steep = 1.0 - normal.y;
    float belt = max(clipmap.snow_line - clipmap.tree_line, 1e-3);
    // Zero at the tree line and one at the snow line. Both lie higher on slopes that face south.
    float altitude = (height - clipmap.tree_line) / belt - 0.22 * normal.z;

    vec3 color = mix(clipmap.grass, clipmap.pasture, ramp(-0.7, 0.3, altitude + 0.5 * exposure));
    color *= 1.0 + 0.35 * noise.y;

    float woods = min(steep * 5.0 - 0.07 + 0.3 * exposure, 0.3 * exposure - 0.7 * altitude) + 0.22 * noise.y;
    color = mix(color, clipmap.forest * (1.0 + 1.3 * noise.x + 0.5 * exposure), ramp(-0.03, 0.05, woods));

    float bare = steep + 0.05 * exposure + 0.10 * noise.x + 0.30 * clamp(altitude - 0.05, -0.12, 1.0);
    vec3 rock = clipmap.rock * (1.22 - 1.05 * min(steep, 0.55) + 0.22 * exposure + 0.5 * noise.x);
    color = mix(color, rock, ramp(0.225, 0.275, bare));

    // Snow slides off what is steep, blows off crests and lingers in gullies.
    float lying = min(altitude - 1.0, 0.55 + 0.2 * altitude) + 0.35 - 3.1 * steep - 0.55 * exposure - 0.30 * noise.x;
    color = mix(color, clipmap.snow, ramp(-0.04, 0.04, lying));
    return height <= clipmap.sea_level ? clipmap.water : color;
}
