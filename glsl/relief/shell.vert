#version 450
// Hands each pixel the point where its ray enters the relief, and the frame there.

#include "common/view.glsl"
#include "common/host.glsl"
#include "common/screen.glsl"
#include "relief/relief.glsl"

// When set, rays start on the near plane, and every vertex is the one whose frame holds for the whole mesh.
layout(push_constant) uniform Start {
    uint from_near_plane;
};

layout(location = 0) in vec3 position;
layout(location = 1) in vec3 uvw;
layout(location = 2) in mat3 frame;
layout(location = 5) in vec4 uv_stretch;
layout(location = 6) in vec3 curvature;
layout(location = 7) in vec4 limits;

#define ENTRY out
#include "relief/entry.glsl"

invariant gl_Position;

void main() {
    entry_position = (relief.relative_from_mesh * vec4(position, 1.0)).xyz;
    entry_frame = mat3(relief.relative_from_mesh) * frame;
    entry_uvw = uvw;
    entry_uv_stretch = uv_stretch;
    entry_curvature = curvature;
    entry_limits = limits;
    entry_is_near_plane = from_near_plane;
    gl_Position = view.clip_from_relative * vec4(entry_position, 1.0);
    if (from_near_plane != 0u) {
        gl_Position = vec4(screen_corner(), relief.near_depth, 1.0);
        vec4 corner = relief.relative_from_clip * gl_Position;
        entry_uvw += inverse(entry_frame) * (corner.xyz / corner.w - entry_position);
        entry_position = corner.xyz / corner.w;
    }
    base_uvw = entry_uvw;
    vec3 normal = normalize(cross(entry_frame[0], entry_frame[1]));
    export_surface(entry_position, faceforward(normal, entry_frame[2], normal), entry_uvw.xy, vec4(relief.color, 1.0));
}
