// A texel of the shading texture: a normal, how exposed the ground is, and how much sun reaches it.
#include "terrain/constants.glsl"

struct Ground {
    vec3 normal;
    // From -1 in gullies to 1 on crests, over all scales down to this level's.
    float exposure;
    float sunlight;
};

vec3 to_signed(vec3 stored) {
    return stored * (255.0 / SIGNED_ZERO) - 1.0;
}

// The normal is kept on an octahedron, which is as precise on cliffs as on flats.
vec4 pack_ground(Ground ground) {
    vec2 folded = ground.normal.xz / dot(abs(ground.normal), vec3(1.0));
    return vec4((vec3(folded, clamp(ground.exposure, -1.0, 1.0)) + 1.0) * (SIGNED_ZERO / 255.0), ground.sunlight);
}

// The normal comes back with no particular length.
Ground unpack_ground(vec4 texel) {
    vec3 parts = to_signed(texel.xyz);
    return Ground(vec3(parts.x, 1.0 - abs(parts.x) - abs(parts.y), parts.y), parts.z, texel.w);
}
