// The description of a density field. src/voxel/recipe.rs fills it in.
//
// A place is a lattice point in whole cells plus a small offset, so it is as precise far from the origin as near it.

#extension GL_EXT_control_flow_attributes : require

layout(constant_id = 0) const uint SHAPE = 0;
const uint PLAIN = 0, PLANET = 1, ROCK = 2, ARCH = 3, VOLUME = 4;

layout(constant_id = 1) const uint FEATURES = 0;
const bool IS_BOUNDED = (FEATURES & 1u) != 0u;
const bool HAS_MAP = (FEATURES & 2u) != 0u;
const bool HAS_TUNNELS = (FEATURES & 4u) != 0u;
const bool HAS_OCCLUSION = (FEATURES & 8u) != 0u;
const bool USES_FEEDBACK = (FEATURES & 16u) != 0u;
// For devices whose texel buffers are too short: the large ones are read as storage buffers.
const bool READS_STORAGE = (FEATURES & 32u) != 0u;

layout(constant_id = 2) const int OCTAVES = 0;
// The octaves that long rays see. The rest are fine.
layout(constant_id = 3) const int BROAD_OCTAVES = 0;
layout(constant_id = 4) const int WARPS = 0;
layout(constant_id = 5) const int SHELVES = 0;
layout(constant_id = 6) const int FLAT_SPOTS = 0;

// The columns take cells to a noise volume, one repeat of which is 2^32.
struct OctaveBlock {
    ivec3 x;
    float amplitude;
    ivec3 y;
    int volume;
    ivec3 z;
    int unused;
};

struct FlatSpotBlock {
    ivec2 cell;
    vec2 within;
    float height;
    float outer_radius;
    float per_metre;
    float weight;
};

layout(set = 0, binding = 0) uniform FieldBlock {
    ivec3 low;
    float cell_size;
    ivec3 high;
    float per_cell;
    vec3 shape;
    float occlusion_range;
    float floor_height;
    float floor_softness;
    float ceiling_height;
    float ceiling_softness;
    float terraces_per_metre;
    float terrace_strength;
    float tunnel_radius;
    float unused;
    ivec2 map_corner;
    ivec2 map_size;
    vec4 map_placement;
    OctaveBlock octaves[12];
    OctaveBlock warps[2];
    OctaveBlock tunnels;
    vec4 shelves[8];
    FlatSpotBlock flat_spots[16];
    vec4 rays[16];
} field;

// Four volumes of 16^3. A texel holds all eight corners of its cell, a byte each.
layout(set = 0, binding = 1) uniform usamplerBuffer noise_cells;
// The sampled volume, or the control map.
layout(set = 0, binding = 2) uniform usamplerBuffer source_words;
layout(set = 0, binding = 5) readonly buffer Source { uint source_storage[]; };

uint source_word(int word) {
    if (READS_STORAGE) return source_storage[word];
    return texelFetch(source_words, word).x;
}

// Far enough from zero to put a vertex at the other end of its edge, and small enough to square.
const float DENSITY_LIMIT = 1e15;

float smooth_maximum(float a, float b, float softness) {
    float overlap = max(softness - abs(a - b), 0.0);
    return max(a, b) + overlap * overlap / (4.0 * softness);
}

// Filtered here, since a sampler's eight bits of weight would show as steps in the low octaves.
float noise_in_volume(vec3 texel, int volume) {
    vec3 whole = floor(texel), t = texel - whole;
    t = t * t * (3.0 - 2.0 * t);
    ivec3 at = ivec3(whole) & 15;
    uvec2 corners = texelFetch(noise_cells, (volume & 3) << 12 | at.z << 8 | at.y << 4 | at.x).xy;
    const uvec4 BYTES = uvec4(0, 8, 16, 24);
    vec4 square = mix(vec4(ivec4(corners.xxxx >> BYTES & 255u)), vec4(ivec4(corners.yyyy >> BYTES & 255u)), t.z);
    vec2 line = mix(square.xy, square.zw, t.y);
    return mix(line.x, line.y, t.x) * (2.0 / 255.0) - 1.0;
}

// Integers wrap where the volume repeats, which keeps this exact at any distance.
vec3 octave_texel(OctaveBlock octave, ivec3 cell, vec3 offset) {
    ivec3 wrapped = octave.x * cell.x + octave.y * cell.y + octave.z * cell.z;
    return (vec3(wrapped) + mat3(octave.x, octave.y, octave.z) * offset) * (1.0 / 268435456.0);
}

float octave_noise(OctaveBlock octave, ivec3 cell, vec3 offset) {
    return octave.amplitude * noise_in_volume(octave_texel(octave, cell, offset), octave.volume);
}
