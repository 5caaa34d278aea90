#version 450
// A piece of a plant's mesh: a run of quads, which are fixed in the plant or are cards that face the camera.
#include "flora/plant.glsl"
#include "flora/light.glsl"

layout(set = 1, binding = 2) readonly buffer Vertices { uvec4 vertices[]; };

// The plant, and then the first quad, the level and the opacity. src/flora/passes/uniforms.rs packs both.
layout(location = 0) in uvec2 piece;

// The shortest turn that takes +Y to `axis`, after a turn about +Y.
mat3 orientation(vec3 axis, float turn) {
    vec3 bent = vec3(axis.x, 1.0 + axis.y, axis.z) / max(1.0 + axis.y, 1e-4);
    vec3 east = vec3(1.0, 0.0, 0.0) - axis.x * bent, south = vec3(0.0, 0.0, 1.0) - axis.z * bent;
    float sine = sin(turn), cosine = cos(turn);
    return mat3(east * cosine - south * sine, axis, east * sine + south * cosine);
}

void main() {
    Plant plant = load_plant(piece.x >> flora.page_shift, piece.x & ((1u << flora.page_shift) - 1u));
    SpeciesParams params = species[plant.species].params;
    uint index = 2u * (4u * (piece.y >> FIRST_QUAD_SHIFT) + uint(gl_VertexIndex));
    uvec4 first = vertices[index], second = vertices[index + 1u];
    vec3 local = uintBitsToFloat(first.xyz);
    vec2 offset = unpackSnorm2x16(first.w) * MAX_OFFSET;
    vec4 normal_and_sway = unpackSnorm4x8(second.z), color_and_texture = unpackUnorm4x8(second.w);

    mat3 turned = orientation(axis_of(plant, params), plant.turn);
    vec2 stretch = plant.scale * vec2(width_scale_of(plant) * plant.widening, sqrt(plant.widening));
    // The whole plant leans with the gust, and what is far from its axis flutters besides.
    vec3 flutter = sin(flora.phases.w + 6.3 * plant.random.x + local.zxy * 1.9 + local.yzx * 1.1);
    vec3 blown = vec3(flora.wind, 0.0).xzy * (gust_at(plant) * normal_and_sway.w)
               + flutter * (0.2 * length(flora.wind) * length(local.xz) / params.radius);
    vec3 centre = plant.root + turned * (local * stretch.xyx) + blown * (params.sway * plant.scale);
    mat3 axes = facing_axes(centre);
    vec3 position = centre + axes * vec3(offset * stretch, 0.0);
    float opacity = plant.opacity * float(piece.y & ((1u << LEVEL_SHIFT) - 1u)) * (1.0 / 255.0);
    place_vertex(position, opacity);

    surface = vec4(uintBitsToFloat(second.xy), color_and_texture.a * 255.0, opacity);
    if (DEPTH_ONLY) return;

    // A card is shaded as a ball.
    float card_radius = length(offset);
    vec3 normal = normalize(turned * normal_and_sway.xyz + axes * vec3(offset * 0.5 / max(card_radius, 1e-6), 0.0));
    uint level = piece.y >> LEVEL_SHIFT & ((1u << (FIRST_QUAD_SHIFT - LEVEL_SHIFT)) - 1u);
    vec3 tint = COLOR_BY_LEVEL ? level_tint(level) : plant.tint;
    vec3 color = tint * MAX_COLOR * color_and_texture.rgb * color_and_texture.rgb;
    float sunlight = traced_sunlight(plant, (position.y - plant.root.y) / (params.height * plant.scale));
    if (SOLID) {
        extra = vec4(position, 0.0);
        solid_normal = normal;
        light_vertex(position, normal, color, dot(normal, view.sun_direction), sunlight);
        return;
    }
    // Stepping towards the sun clears the card's own shadow, which it casts facing the light.
    vec3 probe = mix(centre, position, 0.5)
               + view.sun_direction * plant.scale * (0.7 * card_radius + 0.12 * params.radius);
    sunlight *= mix(SUN_THROUGH_LEAVES, 1.0, sun_visibility(probe, view.sun_direction));
    light_vertex(position, normal, color, foliage_facing(position, normal), sunlight);
}
