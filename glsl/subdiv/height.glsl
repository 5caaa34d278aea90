// The displacement map and its table. The map is filtered here, so that every device gives the same surface.

float texel_at(vec2 texel, vec2 size) {
    uvec2 at = uvec2(clamp(state.map_repeats != 0 ? texel - size * floor((texel + 0.5) / size) : texel, vec2(0.0), size - 1.0));
    uint index = at.y * state.map_size[0] + at.x;
    return float(word_at(state.heights + (index >> 1)) >> 16 * (index & 1u) & 0xffffu) / 65535.0;
}

float height_at(vec2 uv) {
    vec2 size = vec2(state.map_size[0], state.map_size[1]), texel = uv * size - 0.5, first = floor(texel);
    vec4 around = vec4(texel_at(first, size), texel_at(first + vec2(1.0, 0.0), size),
        texel_at(first + vec2(0.0, 1.0), size), texel_at(first + 1.0, size));
    return state.height_offset + state.height_scale * dot(around, bilinear(texel - first));
}

// The furthest that the displacement strays from the bilinear blend of its values at a node's corners.
float most_displacement(uint root, uvec2 origin, uint depth) {
    uint levels = roots[root].table_levels, stored = min(depth, levels - 1);
    uvec2 cell = origin / (SIDE >> stored);
    // Past the last level comes the roughness of its cells, and errors that only come from kinks halve with each step.
    uint start = ((1u << 2 * min(depth, levels)) - 1) / 3;
    float entry = uintBitsToFloat(word_at(roots[root].table + start + (cell.y << stored) + cell.x));
    return abs(state.height_scale) * (depth < levels ? entry : entry * exp2(-float(depth)));
}
