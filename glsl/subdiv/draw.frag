#version 450
// Shades the limit surface with the displacement's own slopes, so that light does not change with the triangles.
#include "common/output.glsl"
#include "common/view.glsl"
#include "common/lighting.glsl"
#include "common/shadow.glsl"
#include "subdiv/draw.glsl"

layout(set = 1, binding = 0) uniform sampler2DArray color_map;
layout(set = 1, binding = 1) uniform sampler2DArray normal_map;
layout(set = 1, binding = 2) uniform sampler2DArray slope_map;

layout(location = 0) in vec3 position;
layout(location = 1) in vec3 normal;
layout(location = 2) in vec3 tint;
layout(location = 3) in vec2 uv;
layout(location = 4) in vec3 gradient_u;
layout(location = 5) in vec3 gradient_v;
layout(location = 6) flat in uint level;

layout(location = 0) out vec4 color;

vec3 unit(vec3 vector) {
    return vector * inversesqrt(dot(vector, vector) + 1e-36);
}

vec3 shading_normal() {
    vec3 tilted = normal;
    if (DISPLACED) {
        vec2 slopes = texture(slope_map, vec3(uv, 0.0)).xy * surface.slope_scale;
        tilted -= slopes.x * gradient_u + slopes.y * gradient_v;
    }
    if (NORMAL_MAP) {
        vec3 bump = 2.0 * texture(normal_map, vec3(mat2(surface.map_axes[1]) * uv + surface.map_offsets.zw, 0.0)).xyz - 1.0;
        tilted = unit(tilted) * bump.z + surface.normal_scale * (bump.x * unit(gradient_u) - bump.y * unit(gradient_v));
    }
    return unit(tilted);
}

void main() {
    vec3 light = tint;
    if (COLOR_MAP) light *= texture(color_map, vec3(mat2(surface.map_axes[0]) * uv + surface.map_offsets.xy, 0.0)).rgb;
    if (COLOR_BY_LEVEL) light = 0.32 + 0.28 * cos(2.4 * float(level) + vec3(0.0, 2.1, 4.2));
    if (!UNLIT) {
        float side = gl_FrontFacing ? 1.0 : -1.0, metallic = COLOR_BY_LEVEL ? 0.0 : surface.metallic;
        vec3 facing = shading_normal() * side;
        Surface point = Surface(light, facing, metallic, surface.roughness, 1.0, sun_visibility(position, facing));
        light = reflected_light(point, towards_eye(position)) + surface.emissive;
    }
    color = vec4(develop(through_air(light, position), view.exposure), 1.0);
}
