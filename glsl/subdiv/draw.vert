#version 450
#include "common/host.glsl"
#include "common/view.glsl"
#include "subdiv/constants.glsl"
#include "subdiv/draw.glsl"

layout(location = 0) in vec3 in_cage;
layout(location = 1) in vec2 vertex_uv;
layout(location = 2) in vec2 folded_normal;
// One axis each, of the tangents along the map's U and V.
layout(location = 3) in vec2 tangents_x;
layout(location = 4) in vec2 tangents_y;
layout(location = 5) in vec2 tangents_z;
layout(location = 6) in vec4 color_root;
layout(location = 7) in uint root_coord;

layout(location = 0) out vec3 position;
layout(location = 1) out vec3 normal;
layout(location = 2) out vec3 tint;
layout(location = 3) out vec2 uv;
// How fast the map's U and V grow across the surface.
layout(location = 4) out vec3 gradient_u;
layout(location = 5) out vec3 gradient_v;
layout(location = 6) flat out uint level;

invariant gl_Position;

vec3 unfolded(vec2 folded) {
    float z = 1.0 - abs(folded.x) - abs(folded.y);
    return normalize(vec3(folded + min(z, 0.0) * mix(vec2(-1.0), vec2(1.0), greaterThanEqual(folded, vec2(0.0))), z));
}

void main() {
    vec3 relative = (surface.relative_from_cage * vec4(in_cage, 1.0)).xyz;
    gl_Position = view.clip_from_relative * vec4(relative, 1.0);
    if (DEPTH_ONLY) return;

    vec3 up = unfolded(folded_normal), color = surface.base_color * color_root.rgb * color_root.rgb;
    mat3 to_world = mat3(surface.for_normals);
    position = relative;
    normal = to_world * up;
    tint = color;
    if (COLOR_BY_LEVEL) level = root_coord >> LEVEL_SHIFT;
    if (COLOR_MAP || NORMAL_MAP || DISPLACED) uv = vertex_uv;
    if (NORMAL_MAP || DISPLACED) {
        vec3 along_u = vec3(tangents_x.x, tangents_y.x, tangents_z.x), along_v = vec3(tangents_x.y, tangents_y.y, tangents_z.y);
        float area = dot(cross(along_u, along_v), up), per_area = area / (area * area + 1e-24);
        gradient_u = to_world * cross(along_v, up) * per_area;
        gradient_v = to_world * cross(up, along_u) * per_area;
    }
    export_surface(relative, normalize(to_world * up), vertex_uv, vec4(color, 1.0));
}
