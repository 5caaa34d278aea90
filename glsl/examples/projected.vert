#version 450
// The floor in benches/peers, whose vertices are already in clip space.

layout(location = 0) in vec4 position;
layout(location = 1) in vec4 color;
layout(location = 0) out vec3 tint;

void main() {
    gl_Position = position;
    tint = color.rgb;
}
