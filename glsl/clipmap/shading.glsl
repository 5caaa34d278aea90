// The rings' shading texture.
#include "terrain/ground.glsl"

// The texel at `cells` of a ring, blended into the next ring's as the geometry is.
vec4 shading_at(sampler2DArray rings, vec2 cells, int side, float level, float blend) {
    float texel_size = 1.0 / float(side);
    vec4 texel = textureLod(rings, vec3((2.0 * cells + 0.5) * texel_size, level), 0.0);
    if (blend > 0.0) texel = mix(texel, textureLod(rings, vec3((cells + 0.5) * texel_size, level + 1.0), 0.0), blend);
    return texel;
}
