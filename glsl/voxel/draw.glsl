// What the drawing shaders share. src/voxel/draw.rs describes the fields.

layout(constant_id = 1) const uint options = 0;
const bool FADES = (options & 1u) != 0u;
const bool COLOR_BY_LEVEL = (options & 2u) != 0u;
const bool DEPTH_ONLY = (options & 4u) != 0u;

layout(set = 0, binding = 1) uniform VoxelBlock {
    vec3 anchor_position;
    float metres_per_step;
    vec3 anchor_place;
    float tiles_per_step;
    vec3 rock_color;
    float striation;
    vec3 ground_color;
    float bump;
    vec2 heading;
    float detail;
    float marble;
    float fade;
    float bounce;
} voxels;

// Textures are placed in tiles, which wrap at this many. Every pattern repeats a whole number of times in it.
const float PERIOD = 256.0;

layout(set = 1, binding = 0) uniform sampler3D noise_volume;

vec3 noise_at(vec3 place, vec3 repeats) {
    return 2.0 * textureLod(noise_volume, place * (repeats / PERIOD), 0.0).xyz - 1.0;
}

vec3 to_world(vec3 local) {
    vec2 turn = voxels.heading;
    return vec3(turn.x * local.x - turn.y * local.z, local.y, turn.y * local.x + turn.x * local.z);
}
