#version 450
#include "common/screen.glsl"

layout(set = 0, binding = 1) uniform SkyBlock {
    vec4 centre;
    vec4 right;
    vec4 down;
} sky;

layout(location = 0) out vec3 ray;

void main() {
    vec2 corner = screen_corner();
    ray = sky.centre.xyz + corner.x * sky.right.xyz + corner.y * sky.down.xyz;
    gl_Position = vec4(corner, sky.centre.w, 1.0);
}
