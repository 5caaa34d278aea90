// The description of a density field. src/voxel/params.rs fills it in.
//
// A place is a lattice point in whole cells plus a small offset, so it is as precise far from the origin as near it.

#extension GL_EXT_control_flow_attributes : require

#include "voxel/constants.glsl"
#include "voxel/features.glsl"

layout(constant_id = 0) const uint SHAPE = 0;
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
    OctaveBlock octaves[FIELD_MAX_OCTAVES];
    OctaveBlock warps[FIELD_MAX_WARPS];
    OctaveBlock tunnels;
    vec4 shelves[FIELD_MAX_SHELVES];
    FlatSpotBlock flat_spots[FIELD_MAX_FLAT_SPOTS];
    vec4 rays[FIELD_RAY_PAIRS];
} field;

// The noise volumes. A texel holds all eight corners of its cell, a byte each.
layout(set = 0, binding = 1) uniform usamplerBuffer noise_cells;
// The sampled volume, or the control map.
layout(set = 0, binding = 2) uniform usamplerBuffer source_words;
layout(set = 0, binding = 5) readonly buffer Source { uint source_storage[]; };

uint source_word(int word) {
    if (READS_STORAGE) return source_storage[word];
    return texelFetch(source_words, word).x;
}

float smooth_maximum(float a, float b, float softness) {
    float overlap = max(softness - abs(a - b), 0.0);
    return max(a, b) + overlap * overlap / (4.0 * softness);
}

// Filtered here, since a sampler's eight bits of weight would show as steps in the low octaves.
float noise_in_volume(vec3 texel, int volume) {
    vec3 whole = floor(texel), t = texel - whole;
    t = t * t * (3.0 - 2.0 * t);
    ivec3 at = ivec3(whole) & (FIELD_NOISE_SIDE - 1);
    uvec2 corners = texelFetch(noise_cells, (volume & (FIELD_NOISE_VOLUMES - 1)) << 3 * FIELD_NOISE_BITS
        | at.z << 2 * FIELD_NOISE_BITS | at.y << FIELD_NOISE_BITS | at.x).xy;
    const uvec4 BYTES = uvec4(0, 8, 16, 24);
    vec4 square = mix(vec4(ivec4(corners.xxxx >> BYTES & 255u)), vec4(ivec4(corners.yyyy >> BYTES & 255u)), t.z);
    vec2 line = mix(square.xy, square.zw, t.y);
    return mix(line.x, line.y, t.x) * (2.0 / 255.0) - 1.0;
}

// Integers wrap where the volume repeats, which keeps this exact at any distance.
vec3 octave_texel(OctaveBlock octave, ivec3 cell, vec3 offset) {
    ivec3 wrapped = octave.x * cell.x + octave.y * cell.y + octave.z * cell.z;
    return (vec3(wrapped) + mat3(octave.x, octave.y, octave.z) * offset) * (1.0 / float(FIELD_NOISE_TEXEL));
}

float octave_noise(OctaveBlock octave, ivec3 cell, vec3 offset) {
    return octave.amplitude * noise_in_volume(octave_texel(octave, cell, offset), octave.volume);
}
