#version 450
// One axis of a Gaussian: across from the first image to the second, or down from the second to the first.
#include "sky/glow.glsl"

layout(binding = 0, rgba16f) uniform image2D first;
layout(binding = 1, rgba16f) uniform image2D second;

void main() {
    ivec2 at = ivec2(gl_GlobalInvocationID.xy), last = imageSize(first) - 1;
    if (any(greaterThan(at, last))) return;
    int reach = int(ceil(3.0 * push.deviation));
    float falloff = -0.5 / max(push.deviation * push.deviation, 1e-6);
    vec4 sum = vec4(0.0);
    for (int offset = -reach; offset <= reach; offset++) {
        ivec2 from = clamp(at + offset * push.axis, ivec2(0), last);
        vec3 light = push.axis.x != 0 ? imageLoad(first, from).rgb : imageLoad(second, from).rgb;
        sum += vec4(light, 1.0) * exp(falloff * float(offset * offset));
    }
    if (push.axis.x != 0) imageStore(second, at, sum / sum.w);
    else imageStore(first, at, sum / sum.w);
}
