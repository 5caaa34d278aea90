#version 450
// The light that is to be blurred, averaged over four pixels each way.
#include "sky/glow.glsl"

layout(binding = 0) uniform sampler2D source;
layout(binding = 1, rgba16f) uniform writeonly image2D gathered;

void main() {
    ivec2 at = ivec2(gl_GlobalInvocationID.xy), last = textureSize(source, 0) - 1;
    if (any(greaterThanEqual(at, imageSize(gathered)))) return;
    vec3 sum = vec3(0.0);
    // Pixel by pixel, since a filtered read would lend the sky's glow to the leaves in front of it.
    for (int index = 0; index < 16; index++) {
        vec4 pixel = texelFetch(source, min(4 * at + ivec2(index & 3, index >> 2), last), 0);
        // One pixel that is not a number, or is endlessly bright, must not spread over the picture.
        vec3 light = mix(clamp(pixel.rgb, 0.0, 1e3), vec3(0.0), isnan(pixel.rgb));
        sum += light * (push.gauze + push.strength * (pixel.a < 1.0 ? min(1.0 - pixel.a, 1.0) : 0.0));
    }
    imageStore(gathered, at, vec4(sum / 16.0, 1.0));
}
