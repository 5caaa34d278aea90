#version 450
// Shades the ground from this ring's texture and the next one's, blended as the geometry is.
#include "common/output.glsl"
#include "common/view.glsl"
#include "common/shadow.glsl"
#include "clipmap/draw.glsl"
#include "clipmap/cover.glsl"
#include "clipmap/shading.glsl"

layout(set = 1, binding = 2) uniform sampler2DArray shading;
layout(set = 1, binding = 3) uniform sampler2DArray grain;
layout(set = 1, binding = 4) uniform sampler2DArray drape;

layout(location = 0) centroid in vec4 place;
layout(location = 1) centroid in vec4 haze_and_level;
layout(location = 2) centroid in vec4 clarity_and_hole;
layout(location = 3) in vec3 drape_uv_and_pixel;
layout(location = 4) in vec3 position;

layout(location = 0) out vec4 color;

const float GRAIN_SIDE = 256.0;
const float PIXELS_PER_GRAIN = 1.5;

vec3 level_color(float level) {
    return 0.32 + 0.28 * cos(2.4 * level + vec3(0.0, 2.1, 4.2));
}

// Noise whose texels are about a pixel wide, faded from one octave to the next. It depends on place and distance
// alone, so it is the same in whichever ring draws it.
vec4 grain_at(vec2 cells, float cells_per_pixel) {
    int exponent;
    // Finer than this outruns the precision of `cells`, and coarser their period.
    float fade = 2.0 * frexp(clamp(cells_per_pixel * PIXELS_PER_GRAIN, 1.0 / 512.0, 3.99), exponent) - 1.0;
    vec2 uv = cells * ldexp(1.0 / GRAIN_SIDE, -exponent);
    return mix(textureLod(grain, vec3(2.0 * uv, 0.0), 0.0), textureLod(grain, vec3(uv, 0.0), 0.0), fade) - 0.5;
}

void main() {
    vec2 cells = place.xy;
    float blend = place.z, height = place.w, level = haze_and_level.w;
    vec4 draped = HAS_DRAPE ? texture(drape, vec3(drape_uv_and_pixel.xy, 0.0)) : vec4(0.0);
    if (HAS_HOLES && clarity_and_hole.w > 0.0) discard;

    if (UNLIT) {
        color = vec4(encode(mix(clipmap.grass, draped.rgb, draped.a)), 1.0);
        return;
    }

    vec4 texel = shading_at(shading, cells, clipmap.texture_side, level, blend);
    vec4 noise = grain_at(cells, drape_uv_and_pixel.z);
    Ground ground = unpack_ground(texel);
    vec3 normal = normalize(ground.normal);

    vec3 albedo = cover(height, normal, ground.exposure, noise);
    // Steep ground is rough, and snow and level ground are smooth.
    float bump = min(6.0 * (1.0 - normal.y), 1.15) * (1.0 - albedo.b);
    normal = normalize(normal - vec3(noise.x, 0.0, noise.y) * bump);
    albedo = mix(albedo, draped.rgb, draped.a);
    if (COLOR_BY_LEVEL) albedo = mix(level_color(level), level_color(level + 1.0), blend);

    float sun = max(dot(normal, view.sun_direction), 0.0) * ground.sunlight;
    if (RECEIVES_SHADOWS && sun > 0.0) sun *= sun_visibility(position, normalize(ground.normal));
    vec3 light = view.sun_color * sun + sky_light(normal) * (1.0 + 0.45 * ground.exposure);
    // The underside shows from beyond the map's edge and through holes.
    vec3 reflected = gl_FrontFacing ? albedo * light : 0.05 * light;
    color = vec4(develop(reflected * clarity_and_hole.rgb + haze_and_level.rgb, view.exposure), 1.0);
}
