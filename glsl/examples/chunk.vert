#version 450
#include "examples/chunk.glsl"

layout(location = 1) in vec4 normal;
layout(location = 0) out vec3 tint;

void main() {
    gl_Position = chunk_position();
    tint = vec3(0.3, 0.35, 0.2) * (0.2 + max(dot(normal.xyz, vec3(-0.75, 0.41, 0.52)), 0.0));
}
