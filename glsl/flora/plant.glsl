// What every vertex shader of vegetation starts from: a plant of the pool, as it stands in the wind.
// src/flora/passes/blocks.rs describes the fields.
#include "common/view.glsl"
#include "common/hash.glsl"
#include "flora/pool.glsl"
#define VARYING out
#include "flora/options.glsl"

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

struct SpeciesBlock {
    vec4 size;
    vec4 stance;
    vec4 cards[3];
};

layout(set = 1, binding = 0) uniform Kinds { SpeciesBlock species[16]; };
layout(set = 1, binding = 1) readonly buffer Pool { uint words[]; };

// The constants of the same names in src/flora.
const float FADE_FRAMES = 16.0;
const float TRANSITION = 1.0 / 6.0;
const float MOST_GROWTH = 2.2;
const float MOST_GIRTH = 1.12;

struct Plant {
    vec3 root;
    vec3 ground;
    vec3 tint;
    // Past the terrain from low and from high, then past trees.
    vec4 feelers;
    // From 0 to 1, and its own.
    vec4 random;
    uint species;
    float turn;
    float scale;
    // What thinning widens it by.
    float growth;
    // From the eye of `prepare`, so that all views agree.
    float distance;
    float impostor_distance;
    // Zero if it is out of range or not there.
    float opacity;
};

Plant load_plant(uint page_number, uint index) {
    uint page = page_start(page_number, flora.page_shift), state = words[page + 3u];
    bool exists = index < (state & 255u);
    uint record = record_start(page, exists ? index : 0u), place = words[record], light = words[record + 2u];
    ivec3 cell = ivec3(words[page], words[page + 2u], words[page + 1u]) - flora.centre;
    vec4 looks = unpackUnorm4x8(words[record + 3u]), form = unpackUnorm4x8(words[record + 4u]) * 255.0;

    Plant plant;
    vec2 across = (vec2(cell.xz) + unpackUnorm2x16(place)) * flora.cell_size;
    plant.root = flora.corner + vec3(across, float(cell.y) + uintBitsToFloat(words[record + 1u])).xzy;
    vec2 slope = unpackUnorm4x8(light).xy * (255.0 / 127.0) - 1.0;
    plant.ground = vec3(slope, sqrt(max(1.0 - dot(slope, slope), 0.01))).xzy;
    plant.tint = 4.0 * looks.rgb * looks.rgb;
    plant.feelers = vec4(uvec4(light) >> uvec4(16, 20, 24, 28) & 15u) * (1.0 / 15.0);
    plant.random = unpackUnorm4x8(hash(ivec2(place, 0), 0u));
    plant.species = uint(looks.a * 255.0 + 0.5) & 15u;
    plant.turn = form.x * (6.2831853 / 256.0);
    plant.scale = exp2((form.y - 127.0) * (1.0 / 42.0));
    plant.distance = distance(plant.root, flora.viewer);
    plant.impostor_distance = exp2(form.z * (1.0 / 15.0)) - 1.0;
    plant.growth = clamp(sqrt(plant.distance / flora.thinning), 1.0, MOST_GROWTH);

    // Each plant has a limit of its own, so the edge of the range is a slow thinning and not a line.
    float rank = (form.w + 1.0) * (1.0 / 256.0);
    float limit = min(flora.range * (1.0 - 0.2 * rank * rank), flora.thinning / rank);
    float age = float((flora.frame - (state >> 17)) & 0x7fffu);
    float arrived = form.w + 0.5 < float(state >> 8 & 511u) ? 1.0 : min(age / FADE_FRAMES, 1.0);
    plant.opacity = exists ? arrived * clamp(6.0 - 6.0 * plant.distance / limit, 0.0, 1.0) : 0.0;
    return plant;
}

// A sum of sines, from -0.5 to 1. Three waves run downwind; the fourth is the plant's own quiver.
float gust_at(Plant plant) {
    vec4 phases = flora.phases + flora.waves_x * plant.root.x + flora.waves_z * plant.root.z;
    return 0.25 + dot(sin(phases + vec4(0.0, 0.6, 1.5, 6.3) * plant.random.x), vec4(0.3, 0.22, 0.14, 0.09));
}

// Its own upward axis: between the vertical and the ground's normal, and then tilted at random.
vec3 axis_of(Plant plant, vec4 stance) {
    vec3 upright = normalize(mix(vec3(0.0, 1.0, 0.0), plant.ground, stance.y));
    vec2 angles = vec2(stance.x * plant.random.y, 6.2831853 * plant.random.z), sines = sin(angles), cosines = cos(angles);
    vec3 aside = vec3(cosines.y, 0.0, sines.y);
    return upright * cosines.x + normalize(aside - upright * dot(aside, upright)) * sines.x;
}

float girth_of(Plant plant) {
    return mix(2.0 - MOST_GIRTH, MOST_GIRTH, plant.random.w);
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
