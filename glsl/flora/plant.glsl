// What every vertex shader of vegetation starts from: a plant of the pool, as it stands in the wind.
// src/flora/passes/uniforms.rs describes the fields.
#include "common/view.glsl"
#include "common/hash.glsl"
#include "flora/pool.glsl"
#define VARYING out
#include "flora/varyings.glsl"

invariant gl_Position;

layout(set = 0, binding = 1) uniform FloraBlock {
    vec3 corner;
    float cell_size;
    vec3 viewer;
    float range;
    ivec3 centre;
    uint page_shift;
    vec4 waves_x;
    vec4 waves_z;
    vec4 phases;
    vec2 wind;
    float thinning;
    uint frame;
} flora;

struct SpeciesParams {
    float radius;
    float height;
    float centre;
    float sway;
    float tilt;
    float follows_slope;
    float first_card;
    float variants;
};

struct SpeciesBlock {
    SpeciesParams params;
    vec4 cards[IMPOSTOR_ROWS];
};

layout(set = 1, binding = 0) uniform AllSpecies { SpeciesBlock species[MAX_SPECIES]; };
layout(set = 1, binding = 1) readonly buffer Pool { uint words[]; };

struct Plant {
    vec3 root;
    vec3 ground;
    vec3 tint;
    // The share of sunlight that passes the terrain, at a low and at a high point of the plant, and the same for trees.
    vec4 feelers;
    // Four random numbers from 0 to 1 that belong to this plant.
    vec4 random;
    uint species;
    float turn;
    float scale;
    // What thinning widens it by.
    float widening;
    // From the eye of `prepare`, so that all views agree.
    float distance;
    float impostor_distance;
    // Zero if it is out of range or not there.
    float opacity;
};

Plant load_plant(uint page_number, uint index) {
    uint page = page_start(page_number, flora.page_shift), state = words[page + STATE_WORD];
    bool exists = index < plants_in_page(state);
    uint record = record_start(page, exists ? index : 0u), place = words[record], light = words[record + 2u];
    ivec3 cell = ivec3(words[page], words[page + 2u], words[page + 1u]) - flora.centre;
    vec4 tint_and_species = unpackUnorm4x8(words[record + 3u]);
    // The turn, the scale, the impostor's distance and the rank.
    vec4 codes = unpackUnorm4x8(words[record + 4u]) * 255.0;

    Plant plant;
    vec2 across = (vec2(cell.xz) + unpackUnorm2x16(place)) * flora.cell_size;
    plant.root = flora.corner + vec3(across, float(cell.y) + uintBitsToFloat(words[record + 1u])).xzy;
    vec2 slope = unpackUnorm4x8(light).xy * (255.0 / NORMAL_STEPS) - 1.0;
    plant.ground = vec3(slope, sqrt(max(1.0 - dot(slope, slope), 0.01))).xzy;
    plant.tint = MAX_COLOR * tint_and_species.rgb * tint_and_species.rgb;
    plant.feelers = vec4(uvec4(light) >> uvec4(16, 20, 24, 28) & SUNLIGHT_STEPS) * (1.0 / float(SUNLIGHT_STEPS));
    plant.random = unpackUnorm4x8(hash(ivec2(place, 0), 0u));
    plant.species = uint(tint_and_species.a * 255.0 + 0.5) & (MAX_SPECIES - 1u);
    plant.turn = codes.x * (6.2831853 / TURN_STEPS);
    plant.scale = exp2((codes.y - UNIT_SCALE_CODE) * (1.0 / SCALE_STEPS_PER_OCTAVE));
    plant.distance = distance(plant.root, flora.viewer);
    plant.impostor_distance = exp2(codes.z * (1.0 / DISTANCE_STEPS_PER_OCTAVE)) - 1.0;
    plant.widening = clamp(sqrt(plant.distance / flora.thinning), 1.0, MAX_WIDENING);

    // Each plant has a limit of its own, so the edge of the range is a slow thinning and not a line.
    float rank = (codes.w + 1.0) * (1.0 / float(RANKS));
    float limit = min(flora.range * (1.0 - 0.2 * rank * rank), flora.thinning / rank);
    float age = float((flora.frame - (state >> FADE_START_SHIFT)) & (~0u >> FADE_START_SHIFT));
    uint opaque_ranks = state >> OPAQUE_RANKS_SHIFT & ((1u << (FADE_START_SHIFT - OPAQUE_RANKS_SHIFT)) - 1u);
    float arrived = codes.w + 0.5 < float(opaque_ranks) ? 1.0 : min(age / float(FADE_FRAMES), 1.0);
    plant.opacity = exists ? arrived * clamp(6.0 - 6.0 * plant.distance / limit, 0.0, 1.0) : 0.0;
    return plant;
}

// A sum of sines, from -0.5 to 1. Three waves run downwind; the fourth is the plant's own quiver.
float gust_at(Plant plant) {
    vec4 phases = flora.phases + flora.waves_x * plant.root.x + flora.waves_z * plant.root.z;
    return 0.25 + dot(sin(phases + vec4(0.0, 0.6, 1.5, 6.3) * plant.random.x), vec4(0.3, 0.22, 0.14, 0.09));
}

// Its own upward axis: between the vertical and the ground's normal, and then tilted at random.
vec3 axis_of(Plant plant, SpeciesParams params) {
    vec3 upright = normalize(mix(vec3(0.0, 1.0, 0.0), plant.ground, params.follows_slope));
    vec2 angles = vec2(params.tilt * plant.random.y, 6.2831853 * plant.random.z);
    vec2 sines = sin(angles), cosines = cos(angles);
    vec3 aside = vec3(cosines.y, 0.0, sines.y);
    return upright * cosines.x + normalize(aside - upright * dot(aside, upright)) * sines.x;
}

float width_scale_of(Plant plant) {
    return mix(2.0 - MAX_WIDTH_SCALE, MAX_WIDTH_SCALE, plant.random.w);
}

// To the right, upwards and towards the viewer, for a card at `position`. In perspective it faces the eye's place, so it
// does not turn as the camera does. In a shadow view it faces the light, which keeps its shadow still.
mat3 facing_axes(vec3 position) {
    vec3 towards = towards_eye(position);
    vec3 right = normalize(vec3(towards.z + 1e-6, 0.0, -towards.x));
    return mat3(right, cross(towards, right), towards);
}

// Every vertex of what does not show falls on one point, so its triangles have no area.
void place_vertex(vec3 position, float opacity) {
    gl_Position = opacity > 0.0 ? view.clip_from_relative * vec4(position, 1.0) : vec4(0.0, 0.0, 0.0, 1.0);
}

// The corners of a quad, in the order of the index buffer.
vec2 quad_corner() {
    return vec2((gl_VertexIndex + 1) >> 1 & 1, gl_VertexIndex >> 1 & 1);
}
