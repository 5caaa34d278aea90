#version 450
// Shades the ground from pictures of the whole map, so that it looks the same at every level.
#include "common/output.glsl"
#include "common/view.glsl"
#include "common/shadow.glsl"
#include "terrain/cover.glsl"
#include "terrain/ground.glsl"
#include "terrain/light.glsl"
#include "blocks/draw.glsl"

layout(set = 1, binding = 3) uniform sampler2DArray grain;
layout(set = 1, binding = 4) uniform sampler2DArray drape;
layout(set = 1, binding = 5) uniform sampler2DArray sunlight;

layout(location = 0) in vec4 cells_height_pixel;
layout(location = 1) centroid in vec3 haze;
layout(location = 2) centroid in vec4 transmittance_and_hole;
layout(location = 3) flat in vec2 level_and_parity;
layout(location = 4) in vec3 position;
layout(location = 5) in vec2 drape_uv;

layout(location = 0) out vec4 color;

// The mipmap goes by distance alone: by derivatives, slopes seen at a slant would lose their shape.
const float PIXELS_PER_TEXEL = 1.5;

void main() {
    vec2 cells = cells_height_pixel.xy;
    float height = cells_height_pixel.z, cells_per_pixel = cells_height_pixel.w;
    vec4 overlay = HAS_DRAPE ? texture(drape, vec3(drape_uv, 0.0)) : vec4(0.0);
    if (HAS_HOLES && transmittance_and_hole.w > 0.0) discard;
    if (UNLIT) {
        color = vec4(encode(mix(map.palette.grass, overlay.rgb, overlay.a)), 1.0);
        return;
    }

    float mip = log2(max(cells_per_pixel * map.texels_per_cell * PIXELS_PER_TEXEL, 1.0));
    Ground ground = unpack_ground(textureLod(shading, vec3(to_uv(cells, map.shading_uv), 0.0), mip));
    if (SHADOWS_ITSELF) ground.sunlight = textureLod(sunlight, vec3(to_uv(cells, map.sunlight_uv), 0.0), 0.0).r;
    if (COLOR_BY_LEVEL) overlay = vec4(level_color(level_and_parity.x) * (1.0 - 0.3 * level_and_parity.y), 1.0);
    vec3 reflected = ground_light(map.palette, ground, height, grain_at(grain, cells, cells_per_pixel), overlay, position, gl_FrontFacing);
    color = vec4(develop(reflected * transmittance_and_hole.rgb + haze, view.exposure), 1.0);
}
