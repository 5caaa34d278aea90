#version 450
// A distant plant: one card, which blends the three baked views that are nearest to the way it is seen.
// src/flora/art/impostor.rs bakes them.
#include "flora/plant.glsl"
#include "flora/light.glsl"

layout(location = 0) in uint page;

const float BEARINGS = float(IMPOSTOR_BEARINGS);

void main() {
    Plant plant = load_plant(page, uint(gl_VertexIndex) >> 2);
    SpeciesParams params = species[plant.species].params;
    vec2 corner = quad_corner();
    // It is whole halfway through the transition, before the mesh starts to dissolve.
    float past = (plant.distance - plant.impostor_distance) / (TRANSITION * plant.impostor_distance + 1e-6);
    float opacity = plant.opacity * clamp(2.0 * past, 0.0, 1.0);

    vec2 stretch = plant.scale * vec2(width_scale_of(plant) * plant.widening, sqrt(plant.widening));
    // What may lie any way up has no axis worth following.
    vec3 axis = axis_of(plant, params), lean = params.tilt < 1.0 ? axis - vec3(0.0, 1.0, 0.0) : vec3(0.0);
    vec3 centre = plant.root + axis * (params.centre * stretch.y);
    mat3 axes = facing_axes(centre);
    if (axes[2].y < 0.0) axes[1] = vec3(0.0, 1.0, 0.0);

    float row = clamp(asin(min(axes[2].y, 1.0)) / IMPOSTOR_ROW_STEP, 0.0, float(IMPOSTOR_ROWS) - 1.001);
    float bearing = mod((atan(axes[0].x, -axes[0].z) + plant.turn) * (BEARINGS / 6.2831853), BEARINGS);
    vec2 first = floor(vec2(bearing, row)), within = vec2(bearing, row) - first;
    vec4 card = mix(species[plant.species].cards[int(first.y)], species[plant.species].cards[int(first.y) + 1], within.y);

    vec2 offset = vec2((2.0 * corner.x - 1.0) * mix(card.z, card.w, corner.y), mix(card.x, card.y, corner.y));
    vec3 up = axes[1] * mix(stretch.y, stretch.x, axes[2].y * axes[2].y) + lean * (axes[1].y * stretch.y);
    vec3 blown = vec3(flora.wind, 0.0).xzy * (gust_at(plant) * params.sway * plant.scale * corner.y);
    vec3 position = centre + axes[0] * (offset.x * stretch.x) + up * offset.y + blown;
    place_vertex(position, opacity);

    // The cell of views is two triangles. Its first and last corner are in both.
    vec2 side = within.x > within.y ? vec2(1.0, 0.0) : vec2(0.0, 1.0);
    vec3 layers = params.first_card + mod(first.x + vec3(0.0, side.x, 1.0), BEARINGS)
                + BEARINGS * (first.y + vec3(0.0, side.y, 1.0));
    surface = vec4(0.5 + 0.5 * offset.x / card.z, 1.0 - corner.y, layers.x, opacity);
    extra = vec4(layers.yz, abs(within.x - within.y), min(within.x, within.y));
    if (DEPTH_ONLY) return;

    // The normals of a dome, left longer than one so that what lies between the corners is right.
    vec3 normal = axes * vec3(1.5 * corner.x - 0.75, 0.8 * corner.y - 0.3, 0.62) + vec3(0.0, 0.25, 0.0);
    vec3 probe = plant.root + vec3(0.0, mix(LOW_FEELER, HIGH_FEELER, corner.y) * params.height * stretch.y, 0.0);
    float clearance = params.radius * stretch.x + max(dot(centre - probe, view.sun_direction), 0.0);
    float sunlight = mix(SUN_THROUGH_LEAVES, 1.0, sun_visibility(probe + view.sun_direction * clearance, view.sun_direction));
    // A mesh shades its own lower leaves, and a card cannot.
    sunlight *= traced_sunlight(plant, corner.y) * mix(0.55, 1.05, corner.y);
    vec3 tint = COLOR_BY_LEVEL ? level_tint(3u) : plant.tint;
    light_vertex(position, normalize(normal), tint, foliage_facing(position, normal), sunlight);
}
