// What both stages of a mesh draw share.
#include "mesh/options.glsl"

// What the fragment shader reads. Drivers need not look across stages, so the rest is not computed.
const bool READS_COLOR = !DEPTH_ONLY || MASKED;
const bool READS_NORMAL = !DEPTH_ONLY && !UNLIT;
const bool IS_PLAIN = UNLIT && CLEAR_AIR;
const bool READS_POSITION = !DEPTH_ONLY && !IS_PLAIN;
const bool READS_UVS =
    LIGHT_MAP || BASE_COLOR_MAP || NORMAL_MAP || METALLIC_ROUGHNESS_MAP || EMISSIVE_MAP || OCCLUSION_MAP;

layout(set = 0, binding = 1) uniform MeshBlock {
    ivec3 eye_cell;
    uint seconds;
    vec3 eye_offset;
    // Of a second, in 32 bits.
    uint fraction;
} meshes;

vec4 vector_at(usamplerBuffer texels, uint index) {
    return uintBitsToFloat(texelFetch(texels, int(index)));
}
