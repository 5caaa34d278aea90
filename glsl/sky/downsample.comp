#version 450
// The light that is to be blurred, averaged over a square of pixels.
#include "sky/constants.glsl"
#include "sky/glow.glsl"

layout(binding = 0) uniform sampler2D source;
layout(binding = 1, rgba16f) uniform writeonly image2D downsampled;

void main() {
    ivec2 at = ivec2(gl_GlobalInvocationID.xy), last = textureSize(source, 0) - 1;
    if (any(greaterThanEqual(at, imageSize(downsampled)))) return;
    vec3 sum = vec3(0.0);
    // Pixel by pixel, since a filtered read would lend the sky's glow to the leaves in front of it.
    for (int index = 0; index < DOWNSAMPLING * DOWNSAMPLING; index++) {
        ivec2 within = ivec2(index & (DOWNSAMPLING - 1), index >> DOWNSAMPLING_SHIFT);
        vec4 pixel = texelFetch(source, min(DOWNSAMPLING * at + within, last), 0);
        // One pixel that is not a number, or is endlessly bright, must not spread over the picture.
        vec3 light = mix(clamp(pixel.rgb, 0.0, 1e3), vec3(0.0), isnan(pixel.rgb));
        sum += light * (push.gauze + push.strength * (pixel.a < 1.0 ? min(1.0 - pixel.a, 1.0) : 0.0));
    }
    imageStore(downsampled, at, vec4(sum / float(DOWNSAMPLING * DOWNSAMPLING), 1.0));
}
