// Cuts out and dissolves every kind of vegetation.
#define VARYING in
#include "flora/varyings.glsl"

// sRGB bytes in a plain format: filtering them as they are keeps small bright petals from swelling with distance.
layout(set = 1, binding = 3) uniform sampler2DArray textures;

vec2 zigzag(vec2 along) {
    return abs(2.0 * fract(along) - 1.0);
}

// Smooth and evenly spread from 0 to 1. It lies on the texture, so it neither crawls on screen nor swims in a shadow.
float dissolve_noise(vec2 uv) {
    vec2 warp = zigzag(uv.yx * vec2(5.3, 6.7));
    return zigzag(vec2(dot(uv, vec2(7.0, 3.0)) + warp.x + 0.7 * warp.y)).x;
}

// The texel, with the share of the pixel that it covers.
vec4 cut_out() {
    // Boughs are seen at a slant, which takes a level too coarse to show their needles.
    vec4 texel = IMPOSTOR ? texture(textures, surface.xyz) : texture(textures, surface.xyz, -0.6);
    if (IMPOSTOR) {
        texel += (texture(textures, vec3(surface.xy, extra.x)) - texel) * extra.z
               + (texture(textures, vec3(surface.xy, extra.y)) - texel) * extra.w;
    }
    float alpha = min(SOLID ? 1.0 : texel.a, 0.5 + 4.0 * (1.14 * surface.w - 0.01 - dissolve_noise(surface.xy)));
    // The edge is made a pixel wide, which smooths it without thinning what is far away.
    if (TO_COVERAGE) alpha = (alpha - 0.5) / clamp(fwidth(alpha), 1e-3, 1.0) + 0.5;
    if (alpha < (TO_COVERAGE ? 0.05 : 0.5)) discard;
    return vec4(texel.rgb, TO_COVERAGE ? alpha : 1.0);
}
