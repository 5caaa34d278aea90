#version 450
// Shades the ground from this ring's texture and the next one's, blended as the geometry is.
#include "common/output.glsl"
#include "common/view.glsl"
#include "common/shadow.glsl"
#include "terrain/cover.glsl"
#include "clipmap/draw.glsl"
#include "clipmap/shading.glsl"
#include "terrain/light.glsl"

layout(set = 1, binding = 2) uniform sampler2DArray shading;
layout(set = 1, binding = 3) uniform sampler2DArray grain;
layout(set = 1, binding = 4) uniform sampler2DArray drape;

layout(location = 0) in vec4 cells_blend_height;
layout(location = 1) centroid in vec4 haze_and_level;
layout(location = 2) centroid in vec4 transmittance_and_hole;
layout(location = 3) in vec3 drape_uv_and_pixel;
layout(location = 4) in vec3 position;

layout(location = 0) out vec4 color;

void main() {
    vec2 cells = cells_blend_height.xy;
    // Under MSAA, a pixel's centre may lie outside its triangle.
    float blend = clamp(cells_blend_height.z, 0.0, 1.0), height = cells_blend_height.w, level = haze_and_level.w;
    vec4 draped = HAS_DRAPE ? texture(drape, vec3(drape_uv_and_pixel.xy, 0.0)) : vec4(0.0);
    if (HAS_HOLES && transmittance_and_hole.w > 0.0) discard;

    if (UNLIT) {
        color = vec4(encode(mix(clipmap.palette.grass, draped.rgb, draped.a)), 1.0);
        return;
    }

    vec4 texel = shading_at(shading, cells, clipmap.texture_side, level, blend);
    // A coarser grain would outrun the period of `cells`.
    vec4 noise = grain_at(grain, cells, min(drape_uv_and_pixel.z, 2.66));
    if (COLOR_BY_LEVEL) draped = vec4(mix(level_color(level), level_color(level + 1.0), blend), 1.0);
    bool is_front_face = (clipmap.force_front_face | uint(gl_FrontFacing)) != 0u;
    vec3 reflected = ground_light(clipmap.palette, unpack_ground(texel), height, noise, draped, position, is_front_face);
    color = vec4(develop(reflected * transmittance_and_hole.rgb + haze_and_level.rgb, view.exposure), 1.0);
}
