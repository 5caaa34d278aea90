#version 460
// Rock: three planar projections, striations, noise detail and marble.

#include "common/view.glsl"
#include "common/shadow.glsl"
#include "common/output.glsl"
#include "voxel/draw.glsl"
#include "voxel/fade.glsl"

layout(set = 1, binding = 1) uniform sampler2DArray wall_color;
layout(set = 1, binding = 2) uniform sampler2DArray wall_bump;
layout(set = 1, binding = 3) uniform sampler2DArray ground_color;
layout(set = 1, binding = 4) uniform sampler2DArray ground_bump;
layout(set = 1, binding = 5) uniform sampler2DArray striations;

layout(location = 1) in vec3 position;
layout(location = 2) in vec4 normal_and_openness;
layout(location = 3) in vec3 texture_position;
layout(location = 4) in vec2 striation_uv;

layout(location = 0) out vec4 color;

const vec3 MARBLE = vec3(0.72, 0.68, 0.62);

void main() {
    vec3 normal = normal_and_openness.xyz * inversesqrt(dot(normal_and_openness.xyz, normal_and_openness.xyz) + 1e-12);
    float openness = clamp(normal_and_openness.w, 0.0, 1.0);
    vec3 coarse = noise_at(texture_position, vec3(41.0)), middle = noise_at(texture_position.yzx, vec3(103.0));
    vec3 fine = noise_at(texture_position.zxy, vec3(263.0));
    // The noise has no mipmaps, so each octave goes as a pixel grows to its size.
    float pixel = length(fwidth(texture_position));
    vec3 sharpness = clamp(1.5 - pixel * vec3(41.0, 103.0, 263.0) / 10.0, 0.0, 1.0);

    // Neighbouring projections blend over about 20 degrees.
    vec3 weights = abs(normal);
    weights = max(weights - 0.7 * max(max(weights.x, weights.y), weights.z), 1e-6);
    weights /= weights.x + weights.y + weights.z;
    vec3 along_x = vec3(texture_position.z, -texture_position.y, 0.0), along_y = vec3(texture_position.xz, 0.0);
    vec3 along_z = vec3(texture_position.x, -texture_position.y, 0.0);
    vec3 from_above = texture(ground_color, along_y).rgb;
    vec3 rock = texture(wall_color, along_x).rgb * weights.x + from_above * weights.y
              + texture(wall_color, along_z).rgb * weights.z;
    vec2 bump_x = texture(wall_bump, along_x).xy - 0.5, bump_y = texture(ground_bump, along_y).xy - 0.5;
    vec2 bump_z = texture(wall_bump, along_z).xy - 0.5;
    vec3 bump = vec3(0.0, bump_x.yx) * weights.x + vec3(bump_y.x, 0.0, -bump_y.y) * weights.y
              + vec3(bump_z, 0.0) * weights.z;

    vec3 bed = texture(striations, vec3(striation_uv + vec2(0.0, 0.0022 * sharpness.x * coarse.x), 0.0)).rgb;
    rock *= voxels.rock_color * mix(vec3(1.0), 2.5 * bed, voxels.striation);
    float vein = sin(6.2831853 * (texture_position.y + 0.22 * coarse.y + 0.1 * middle.y + 0.04 * fine.y));
    vein = clamp(1.1 * vein, 0.0, 1.0);
    rock = mix(rock, MARBLE, voxels.marble * vein * vein * vein);
    float settled = smoothstep(0.80, 0.93, normal.y + 0.07 * coarse.z + 0.04 * middle.z);
    vec3 albedo = mix(rock, from_above * voxels.ground_color, settled) * (1.0 + 0.1 * sharpness.x * coarse.z);
    if (COLOR_BY_LEVEL) albedo = 0.3 + 0.25 * cos(2.1 * float(level_and_fade.x) + vec3(0.0, 2.1, 4.2));

    vec3 grain = mat3(coarse, middle, fine) * (sharpness * vec3(0.5, 0.4, 0.3));
    bump = 2.0 * voxels.bump * bump + voxels.detail * (1.0 - 0.7 * settled) * grain;
    // Bumps act in the surface's own tangent plane.
    vec3 bumped = to_world(normalize(normal + bump - normal * dot(bump, normal)));
    normal = to_world(normal);

    // Without a shadow map, occlusion is all that keeps the sun out of a cave.
    float sunlight = RECEIVES_SHADOWS ? sun_visibility(position, normal) : smoothstep(0.25, 0.85, openness);
    sunlight *= smoothstep(-0.1, 0.1, dot(normal, view.sun_direction));
    float ambient = openness * openness;
    // Matte, since a highlight would draw bright rims wherever a bump turns the normal from the eye.
    vec3 direct = view.sun_color * (sunlight * max(dot(bumped, view.sun_direction), 0.0));
    vec3 light = albedo * (direct + sky_light(bumped) * ambient);
    // What hides the sky is rock, which passes on some sun in its own colour.
    vec3 from_rock = view.sun_color * voxels.ground_color * (voxels.bounce * max(view.sun_direction.y, 0.0));
    light += albedo * from_rock * (0.04 + ambient) * (0.62 - 0.38 * bumped.y);

    if (FADES) dissolve();
    color = vec4(develop(through_air(light, position), view.exposure), 1.0);
}
