// Shades a glTF material, in the same air as the terrain.
#include "common/output.glsl"
#include "common/view.glsl"
#include "common/lighting.glsl"
#include "common/shadow.glsl"
#include "mesh/draw.glsl"
#include "mesh/material.glsl"

layout(set = 2, binding = 3) uniform sampler2DArray light_atlas;

layout(location = 0) in vec4 tint;
layout(location = 1) in vec4 uvs;
layout(location = 2) in vec3 position;
layout(location = 3) in vec3 vertex_normal;
layout(location = 4) in vec4 vertex_tangent;

layout(location = 0) out vec4 color;

vec3 unit(vec3 vector) {
    return vector * inversesqrt(dot(vector, vector) + 1e-36);
}

// The unit normal on the side that is seen.
vec3 shading_normal(vec3 towards_eye) {
    float side = gl_FrontFacing ? 1.0 : -1.0;
    vec3 along_x = dFdx(position), along_y = dFdy(position);
    vec3 normal = unit(FLAT ? cross(along_x, along_y) : vertex_normal);
    if (FLAT && dot(normal, towards_eye) * side < 0.0) normal = -normal;
    if (!NORMAL_MAP) return normal * side;

    vec3 tangent = vertex_tangent.xyz;
    float handedness = vertex_tangent.w;
    if (!TANGENTS) {
        // How the position changes along U, and towards the picture's top, each times the same determinant.
        vec2 uv_x = dFdx(uvs.xy), uv_y = dFdy(uvs.xy);
        vec3 along_u = along_x * uv_y.y - along_y * uv_x.y, upwards = along_x * uv_y.x - along_y * uv_x.x;
        tangent = along_u * sign(uv_x.x * uv_y.y - uv_x.y * uv_y.x);
        handedness = dot(cross(normal, unit(along_u)), upwards);
    }
    tangent = unit(tangent - normal * dot(normal, tangent));
    vec3 bitangent = cross(normal, tangent) * (handedness < 0.0 ? -1.0 : 1.0);
    vec3 bump = 2.0 * READ_MAP(normal_map, 1, uvs.xy).xyz - 1.0;
    if (XY_NORMALS) bump.z = sqrt(max(1.0 - dot(bump.xy, bump.xy), 0.0));
    return unit(mat3(tangent, bitangent, normal) * vec3(bump.xy * material_factors().z, bump.z)) * side;
}

void main() {
    vec2 uv = uvs.xy;
    vec4 base = base_color(tint, uv);
    vec3 to_eye = towards_eye(position);
    vec3 light = base.rgb;
    if (!UNLIT) {
        vec2 factors = material_factors().xy;
        if (METALLIC_ROUGHNESS_MAP) factors *= READ_MAP(metallic_roughness_map, 2, uv).bg;
        float openness = OCCLUSION_MAP ? READ_MAP(occlusion_map, 4, uv).r : 1.0;
        vec3 normal = shading_normal(to_eye);
        float sunlight = sun_visibility(position, FLAT ? normal : unit(vertex_normal));
        light = reflected_light(Surface(base.rgb, normal, factors.x, factors.y, openness, sunlight), to_eye);
    }
    if (LIGHT_MAP) light *= textureLod(light_atlas, vec3(uvs.zw, 0.0), 0.0).rgb;
    if (!UNLIT) light += emissive_color() * (EMISSIVE_MAP ? READ_MAP(emissive_map, 3, uv).rgb : vec3(1.0));
    // Only now, since the maps need the derivatives of neighbours that are cut away.
    if (MASKED && base.a < alpha_cutoff()) discard;

    if (!CLEAR_AIR) light = through_air(light, position);
    color = vec4(develop(light, view.exposure), 1.0) * (BLENDED ? clamp(base.a, 0.0, 1.0) : 1.0);
}
