// The built-in densities. src/voxel/terrain.rs and volume.rs compute the same on the CPU.

vec3 map_texel(ivec2 at) {
    at = clamp(at, ivec2(0), field.map_size - 1);
    return unpackUnorm4x8(source_word(at.y * field.map_size.x + at.x)).rgb;
}

// The factors for vertical squash, roughness and warp. Mid grey is 1.
vec3 control_factors(ivec3 cell, vec3 offset) {
    vec2 texel = (vec2(cell.xz - field.map_corner) + offset.xz) * field.map_placement.xy + field.map_placement.zw;
    texel = clamp(texel, vec2(0.0), vec2(field.map_size));
    ivec2 at = ivec2(texel);
    vec2 t = texel - vec2(at);
    vec3 north = mix(map_texel(at), map_texel(at + ivec2(1, 0)), t.x);
    vec3 south = mix(map_texel(at + ivec2(0, 1)), map_texel(at + 1), t.x);
    return mix(north, south, t.y) * (255.0 / FIELD_CONTROL_UNIT);
}

// Half an elliptical ring on two feet, the western one the heavier.
float arch_shape(vec3 point) {
    vec2 radii = field.shape.xy, above = vec2(point.x, max(point.y, 0.0) + 1e-3);
    float from_ring = length(above) * (1.0 - 1.0 / length(above / radii));
    float lowness = clamp(1.0 - point.y / radii.y, 0.0, 1.2);
    float westness = clamp(-point.x / radii.x, -1.0, 1.0);
    float girth = field.shape.z * (1.0 + lowness * lowness * (0.62 + 0.25 * westness) + 0.1 * westness);
    vec2 section = vec2(from_ring - 0.7 * (girth - field.shape.z), 0.8 * point.z);
    section *= section;
    return girth - sqrt(length(section));
}

float ground_shape(vec3 point) {
    if (SHAPE == PLANET) return field.shape.x - length(point + vec3(0.0, field.shape.x, 0.0));
    if (SHAPE == ROCK) return field.shape.x;
    if (SHAPE == ARCH) return arch_shape(point);
    return -point.y;
}

// Rises slowly and falls quickly, between -1 and 1.
float ledge_wave(float phase) {
    float t = fract(phase);
    t = min(t / 0.7, (1.0 - t) / 0.3);
    return 2.0 * t * t * (3.0 - 2.0 * t) - 1.0;
}

float terrain_density(ivec3 cell, vec3 offset, bool is_broad) {
    vec3 point = (vec3(cell) + offset) * field.cell_size;
    vec3 control = HAS_MAP ? control_factors(cell, offset) : vec3(1.0);
    vec3 warp = vec3(0.0);
    [[unroll]] for (int index = 0; index < WARPS; index++) {
        vec3 texel = octave_texel(field.warps[index], cell, offset);
        vec3 push = vec3(noise_in_volume(texel, 0), noise_in_volume(texel, 1), noise_in_volume(texel, 2));
        warp += push * (field.warps[index].amplitude * control.b);
    }
    vec3 warped = point + warp;
    vec3 moved = offset + (warp + vec3(0.0, point.y * (control.r - 1.0), 0.0)) / field.cell_size;

    float fine = 0.0, density = ground_shape(warped);
    [[unroll]] for (int index = 0; index < BROAD_OCTAVES; index++) {
        density += octave_noise(field.octaves[index], cell, moved);
    }
    if (!is_broad) {
        [[unroll]] for (int index = BROAD_OCTAVES; index < OCTAVES; index++) {
            fine += octave_noise(field.octaves[index], cell, moved) * control.g;
        }
    }
    if (HAS_TUNNELS) {
        // Two noises are both zero along winding lines.
        vec3 texel = octave_texel(field.tunnels, cell, moved);
        float from_axis = length(vec2(noise_in_volume(texel, 3), noise_in_volume(texel, 1))) * field.tunnels.amplitude;
        density = -smooth_maximum(-density, field.tunnel_radius - from_axis, field.tunnel_radius);
    }
    [[unroll]] for (int index = 0; index < SHELVES; index++) {
        vec4 shelf = field.shelves[index];
        density += shelf.z * (1.0 - smoothstep(0.0, 1.0, abs(warped.y - shelf.x) * shelf.y));
    }
    float phase = warped.y * field.terraces_per_metre;
    density += fine + field.terrace_strength * (0.7 * ledge_wave(phase) + 0.3 * ledge_wave(2.618 * phase));

    density = -smooth_maximum(-density, point.y - field.ceiling_height - fine, field.ceiling_softness);
    density = smooth_maximum(density, field.floor_height - point.y + 0.25 * fine, field.floor_softness);
    [[unroll]] for (int index = 0; index < FLAT_SPOTS; index++) {
        FlatSpotBlock spot = field.flat_spots[index];
        float away = length(vec2(cell.xz - spot.cell) + offset.xz - spot.within) * field.cell_size;
        float flatness = spot.weight * clamp((spot.outer_radius - away) * spot.per_metre, 0.0, 1.0);
        density = mix(density, spot.height - point.y, flatness);
    }
    return density;
}

float volume_sample(ivec3 cell) {
    ivec3 size = field.high - field.low + 1, at = clamp(cell, field.low, field.high) - field.low;
    return uintBitsToFloat(source_word((at.x * size.y + at.y) * size.z + at.z));
}

float volume_density(ivec3 cell, vec3 offset) {
    vec3 whole = floor(offset), t = offset - whole;
    cell += ivec3(whole);
    vec4 square;
    [[unroll]] for (int corner = 0; corner < 4; corner++) {
        ivec3 at = cell + ivec3(corner & 1, corner >> 1, 0);
        square[corner] = mix(volume_sample(at), volume_sample(at + ivec3(0, 0, 1)), t.z);
    }
    vec2 line = mix(square.xy, square.zw, t.y);
    return mix(line.x, line.y, t.x);
}
