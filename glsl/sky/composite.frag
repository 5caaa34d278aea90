#version 450
// The sharp picture and its blur, exposed and tone-mapped.
#include "common/output.glsl"

layout(set = 0, binding = 1) uniform CompositeBlock {
    vec2 blur_scale;
    float sharp;
    float exposure;
} glow;

layout(set = 1, binding = 0) uniform sampler2D source;
layout(set = 1, binding = 1) uniform sampler2D blurred;

layout(location = 0) in vec2 uv;
layout(location = 0) out vec4 color;

void main() {
    vec3 light = texelFetch(source, ivec2(uv * vec2(textureSize(source, 0))), 0).rgb * glow.sharp;
    color = vec4(develop(light + textureLod(blurred, uv * glow.blur_scale, 0.0).rgb, glow.exposure), 1.0);
}
