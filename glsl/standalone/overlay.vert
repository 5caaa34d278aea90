#version 450
#include "common/screen.glsl"

// How much of the overlay fits in the picture.
layout(set = 0, binding = 1) uniform OverlayBlock { vec2 shown; };

layout(location = 0) out vec2 uv;

void main() {
    uv = (screen_corner() * 0.5 + 0.5) * shown;
    gl_Position = vec4(screen_corner(), 0.0, 1.0);
}
