// What the drawing shaders share. src/voxel/draw.rs describes the fields.
#include "voxel/draw_constants.glsl"
#include "voxel/options.glsl"

layout(set = 0, binding = 1) uniform VoxelBlock {
    vec3 anchor_position;
    float metres_per_step;
    vec3 anchor_in_texture;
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

layout(set = 1, binding = 0) uniform sampler3D noise_volume;

vec3 noise_at(vec3 texture_position, vec3 repeats) {
    return 2.0 * textureLod(noise_volume, texture_position * (repeats / TEXTURE_PERIOD), 0.0).xyz - 1.0;
}

vec3 to_world(vec3 local) {
    vec2 turn = voxels.heading;
    return vec3(turn.x * local.x - turn.y * local.z, local.y, turn.y * local.x + turn.x * local.z);
}
