#version 450
// Strong edges round a faint face.
#include "common/output.glsl"

layout(location = 0) in vec3 within;
// Its alpha is the face's.
layout(location = 1) flat in vec4 tint;

layout(location = 0) out vec4 color;

void main() {
    // One of the three is zero all over the face, so the edge is at the middle one.
    vec3 pixels = min(within, 1.0 - within) / max(fwidth(within), 1e-4);
    float to_edge = max(min(pixels.x, pixels.y), min(max(pixels.x, pixels.y), pixels.z));
    float cover = max(tint.a, 0.85 * clamp(1.3 - to_edge, 0.0, 1.0));
    color = vec4(encode(tint.rgb), 1.0) * cover;
}
