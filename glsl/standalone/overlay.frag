#version 450
#include "common/output.glsl"

layout(set = 1, binding = 0) uniform sampler2D overlay;

layout(location = 0) in vec2 uv;
layout(location = 0) out vec4 color;

void main() {
    vec4 texel = texture(overlay, uv);
    color = vec4(encode(texel.rgb) * texel.a, texel.a);
}
