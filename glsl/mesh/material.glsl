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

layout(set = 1, binding = 1) uniform sampler2DArray base_color_map;
layout(set = 1, binding = 2) uniform sampler2DArray normal_map;
layout(set = 1, binding = 3) uniform sampler2DArray metallic_roughness_map;
layout(set = 1, binding = 4) uniform sampler2DArray emissive_map;
layout(set = 1, binding = 5) uniform sampler2DArray occlusion_map;

// Where the map at this place in the list above is read.
vec3 on_map(int map, vec2 uv) {
    return vec3(mat2(material.transforms[map].axes) * uv + material.transforms[map].offset, 0.0);
}

vec4 base_color(vec4 tint, vec2 uv) {
    return material.base_color * tint * (BASE_COLOR_MAP ? texture(base_color_map, on_map(0, uv)) : vec4(1.0));
}
