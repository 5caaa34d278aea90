// A material's factors and maps.
#include "mesh/constants.glsl"

struct MapTransform {
    vec4 axes;
    vec2 offset;
};

layout(set = 1, binding = 0) uniform MaterialBlock {
    MapTransform transforms[MAP_COUNT];
    vec4 base_color;
    vec3 emissive;
    float cutoff;
    float metallic;
    float roughness;
    float normal_scale;
} material;

// What the vertex shader found in the pool. It has put the base colour in the tint.
layout(location = 5) flat in vec4 pooled_emissive_and_cutoff;
layout(location = 6) flat in vec3 pooled_factors;
// Two indices to a word.
layout(location = 7) flat in uvec3 pooled_maps;

// READ_MAP takes a map's sampler, and its place in the list of those.
#ifdef ALL_TEXTURES
layout(set = 1, binding = 9) uniform sampler2DArray textures[MAX_TEXTURES];

#define READ_MAP(name, map, uv) \
    texture(textures[nonuniformEXT(pooled_maps[map / 2] >> 16 * (map % 2) & 0xffffu)], vec3(uv, 0.0))
#else
layout(set = 1, binding = 1) uniform sampler2DArray base_color_map;
layout(set = 1, binding = 2) uniform sampler2DArray normal_map;
layout(set = 1, binding = 3) uniform sampler2DArray metallic_roughness_map;
layout(set = 1, binding = 4) uniform sampler2DArray emissive_map;
layout(set = 1, binding = 5) uniform sampler2DArray occlusion_map;

#define READ_MAP(name, map, uv) \
    texture(name, vec3(mat2(material.transforms[map].axes) * uv + material.transforms[map].offset, 0.0))
#endif

vec4 base_color(vec4 tint, vec2 uv) {
    return (POOLED ? tint : material.base_color * tint) * (BASE_COLOR_MAP ? READ_MAP(base_color_map, 0, uv) : vec4(1.0));
}

float alpha_cutoff() {
    return POOLED ? pooled_emissive_and_cutoff.w : material.cutoff;
}

vec3 emissive_color() {
    return POOLED ? pooled_emissive_and_cutoff.rgb : material.emissive;
}

// Metallic, roughness, and the scale of the normal map.
vec3 material_factors() {
    return POOLED ? pooled_factors : vec3(material.metallic, material.roughness, material.normal_scale);
}
