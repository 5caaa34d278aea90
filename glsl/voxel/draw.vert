#version 460

#include "common/view.glsl"
#include "common/host.glsl"
#include "voxel/draw.glsl"

layout(location = 0) in uvec4 steps_and_openness;
layout(location = 1) in vec2 octahedral;
// The block's corner in finest steps from the anchor; then its level, and how it is fading.
layout(location = 2) in ivec4 block;

layout(location = 0) flat out ivec2 level_and_fade;
layout(location = 1) out vec3 position;
layout(location = 2) out vec4 normal_and_openness;
layout(location = 3) out vec3 texture_position;
layout(location = 4) out vec2 striation_uv;

invariant gl_Position;

void main() {
    level_and_fade = ivec2(block.w & ((1 << FADE_SHIFT) - 1), block.w >> FADE_SHIFT);
    // Summed as integers, so that blocks which share a vertex put it in exactly the same place.
    vec3 steps = vec3(block.xyz + (ivec3(steps_and_openness.xyz) << level_and_fade.x));
    position = voxels.anchor_position + to_world(steps * voxels.metres_per_step);
    gl_Position = view.clip_from_relative * vec4(position, 1.0);
    if (DEPTH_ONLY) return;

    vec3 normal = vec3(octahedral.x, 1.0 - abs(octahedral.x) - abs(octahedral.y), octahedral.y);
    normal.xz -= max(-normal.y, 0.0) * mix(vec2(1.0), vec2(-1.0), lessThan(normal.xz, vec2(0.0)));
    normal = normalize(normal);
    float openness = float(steps_and_openness.w) / 65535.0;
    normal_and_openness = vec4(normal, openness);
    texture_position = voxels.anchor_in_texture + steps * voxels.tiles_per_step;
    // The colour scheme drifts slowly over the land and quickly with height, and the beds sag a little.
    vec3 drift = noise_at(texture_position, vec3(1.0, 3.0, 1.0));
    striation_uv = vec2(0.5 * drift.x + 0.06 * normal.y, -(texture_position.y + 0.22 * drift.y) / 8.0);
    export_surface(position, to_world(normal), texture_position.xz, vec4(voxels.rock_color * openness, 1.0));
}
