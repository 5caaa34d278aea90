#version 450
#include "common/screen.glsl"
#include "sky/sky.glsl"

layout(location = 0) out vec3 ray;

void main() {
    vec2 corner = screen_corner();
    ray = sky.centre.xyz + corner.x * sky.right.xyz + corner.y * sky.down.xyz;
    gl_Position = vec4(corner, sky.centre.w, 1.0);
}
