#version 450
// A clump of grass: a card that faces the camera, stands on the ground's slope and is lit as the ground is.
#include "flora/plant.glsl"
#include "flora/light.glsl"

layout(location = 0) in uint page;

void main() {
    Plant plant = load_plant(page, uint(gl_VertexIndex) >> 2);
    SpeciesParams params = species[plant.species].params;
    vec2 corner = quad_corner();

    // Seen from above it leans back, so that a field is as deep from every angle.
    mat3 axes = facing_axes(plant.root);
    vec3 along = normalize(axes[0] - vec3(0.0, dot(axes[0], plant.ground) / plant.ground.y, 0.0));
    vec3 up = normalize(vec3(0.0, 0.7, 0.0) + axes[1] + along * params.tilt * (3.4 * plant.random.y - 1.7));
    float gust = gust_at(plant), height = params.height * plant.scale * sqrt(plant.widening);
    vec3 blown = vec3(flora.wind, 0.0).xzy * (gust * params.sway * plant.scale * (0.6 + 0.4 * plant.random.z));
    vec3 position = plant.root + along * ((2.0 * corner.x - 1.0) * params.radius * plant.scale * plant.widening)
                  + (up * height + blown) * corner.y;
    place_vertex(position, plant.opacity);

    float variant = floor(plant.random.w * 0.999 * params.variants);
    float u = plant.turn < 3.14 ? corner.x : 1.0 - corner.x;
    surface = vec4(u, 1.0 - corner.y, params.first_card + variant, plant.opacity);
    if (DEPTH_ONLY) return;

    // Tips catch more of a low sun than the ground does, and blades that a gust bends show more of their pale side.
    float on_ground = dot(plant.ground, view.sun_direction), bent = (gust - 0.25) * min(length(flora.wind), 1.5);
    float through = 0.55 * glow_through(position) * clamp(6.0 * on_ground, 0.0, 1.0);
    float facing = (on_ground * mix(0.7, 1.4, corner.y) + through * corner.y) * (1.0 + 0.4 * bent);
    vec3 probe = mix(plant.root, position, 0.6) + plant.ground * 0.25 * height;
    float sunlight = traced_sunlight(plant, corner.y) * sun_visibility(probe, plant.ground);
    light_vertex(position, plant.ground, plant.tint, facing, sunlight);
}
