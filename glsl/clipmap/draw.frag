#version 450
// Shades the ground from this ring's texture and the next one's, blended as the geometry is.
#include "common/output.glsl"
#include "common/view.glsl"
#include "clipmap/draw.glsl"
#include "clipmap/cover.glsl"
#include "clipmap/shading.glsl"

layout(set = 1, binding = 2) uniform sampler2DArray shading;
layout(set = 1, binding = 3) uniform sampler2DArray grain;
layout(set = 1, binding = 4) uniform sampler2DArray drape;

layout(location = 0) in vec4 place;
layout(location = 1) in vec4 haze_and_level;
layout(location = 2) in vec4 clarity_and_hole;
layout(location = 3) in vec2 drape_uv;

layout(location = 0) out vec4 color;

const float GRAIN_SIDE = 256.0;
const float GRAIN_PER_CELL = 4.0;

vec3 level_color(float level) {
    return 0.32 + 0.28 * cos(2.4 * level + vec3(0.0, 2.1, 4.2));
}

void main() {
    vec2 cells = place.xy;
    float blend = place.z, height = place.w, level = haze_and_level.w;
    vec4 draped = HAS_DRAPE ? texture(drape, vec3(drape_uv, 0.0)) : vec4(0.0);
    // The grain has no mipmaps; it fades where a pixel would step over it.
    vec2 step_x = dFdx(cells), step_y = dFdy(cells);
    float cells_per_pixel = sqrt(max(dot(step_x, step_x), dot(step_y, step_y)));
    vec2 sharpness = clamp(1.25 - vec2(0.8, 0.4) * cells_per_pixel, 0.0, 1.0);
    if (HAS_HOLES && clarity_and_hole.w > 0.0) discard;

    float texel_size = 1.0 / float(clipmap.texture_side);
    vec2 grain_uv = cells * (GRAIN_PER_CELL / GRAIN_SIDE);
    vec4 texel = textureLod(shading, vec3((2.0 * cells + 0.5) * texel_size, level), 0.0);
    vec4 noise = (textureLod(grain, vec3(grain_uv, 0.0), 0.0) - 0.5) * sharpness.x;
    if (blend > 0.0) {
        texel = mix(texel, textureLod(shading, vec3((cells + 0.5) * texel_size, level + 1.0), 0.0), blend);
        noise = mix(noise, (textureLod(grain, vec3(0.5 * grain_uv, 0.0), 0.0) - 0.5) * sharpness.y, blend);
    }
    Ground ground = unpack_ground(texel);
    vec3 normal = normalize(ground.normal);

    vec3 albedo = cover(height, normal, ground.exposure, noise.zw);
    // Dark ground is rough, and snow and level ground are smooth.
    float bump = min(4.0 * (1.0 - normal.y), 0.9) * (1.0 - albedo.b);
    normal = normalize(normal - vec3(noise.x, 0.0, noise.y) * bump);
    albedo = mix(albedo, draped.rgb, draped.a);
    if (COLOR_BY_LEVEL) albedo = mix(level_color(level), level_color(level + 1.0), blend);

    float sun = max(dot(normal, view.sun_direction), 0.0) * ground.sunlight;
    vec3 light = view.sun_color * sun + sky_light(normal) * (1.0 + 0.45 * ground.exposure);
    // The underside shows from beyond the map's edge and through holes.
    vec3 reflected = gl_FrontFacing ? albedo * light : clipmap.rock * sky_light(-normal);
    color = vec4(develop(reflected * clarity_and_hole.rgb + haze_and_level.rgb, view.exposure), 1.0);
}
