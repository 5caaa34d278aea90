// The samples of each level that lie on the map. `first` and `last` are those of level 0, and `level` may be -1.

ivec2 clamp_to_map(ivec2 at, int level, ivec2 first, ivec2 last) {
    return clamp(at, (2 * first) >> (level + 1), (2 * last + (1 << (level + 1)) - 1) >> (level + 1));
}

// A cell's corners are mixed this way wherever a value is wanted between samples.
float bilinear(vec4 corners, vec2 within) {
    vec2 rows = mix(corners.xz, corners.yw, within.x);
    return mix(rows.x, rows.y, within.y);
}
