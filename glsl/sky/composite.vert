#version 450
#include "common/screen.glsl"

layout(location = 0) out vec2 uv;

void main() {
    uv = 0.5 * screen_corner() + 0.5;
    gl_Position = vec4(screen_corner(), 0.0, 1.0);
}
