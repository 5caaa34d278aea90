// What a surface's vertex and fragment shaders share. src/subdiv/uniforms.rs describes the fields.
#include "subdiv/options.glsl"

layout(set = 0, binding = 1) uniform SubdivisionBlock {
    mat4 relative_from_cage;
    mat4 for_normals;
    vec4 map_axes[2];
    vec4 map_offsets;
    vec3 base_color;
    float metallic;
    vec3 emissive;
    float roughness;
    vec2 slope_scale;
    float normal_scale;
} surface;
