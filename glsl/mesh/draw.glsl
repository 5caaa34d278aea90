// What both stages of a mesh draw share. The options are those of src/mesh/options.rs.

layout(constant_id = 1) const uint options = 0u;
const bool FROM_WINDOW = (options & 1u) != 0u;
const bool FROM_STREAM = (options & 2u) != 0u;
const bool FROM_LIST = (options & 4u) != 0u;
const bool SKINNED = (options & 8u) != 0u;
const bool PLACED = (options & 16u) != 0u;
const bool FLAT = (options & 32u) != 0u;
const bool TANGENTS = (options & 64u) != 0u;
const bool LIGHT_MAP = (options & 128u) != 0u;
const bool BASE_COLOR_MAP = (options & 256u) != 0u;
const bool NORMAL_MAP = (options & 512u) != 0u;
const bool METALLIC_ROUGHNESS_MAP = (options & 1024u) != 0u;
const bool EMISSIVE_MAP = (options & 2048u) != 0u;
const bool OCCLUSION_MAP = (options & 4096u) != 0u;
const bool UNLIT = (options & 8192u) != 0u;
const bool MASKED = (options & 16384u) != 0u;
const bool BLENDED = (options & 32768u) != 0u;
const bool CLEAR_AIR = (options & 65536u) != 0u;
const bool DEPTH_ONLY = (options & 131072u) != 0u;
const bool TEXELS = (options & 262144u) != 0u;

// What the fragment shader reads. Drivers need not look across stages, so the rest is not computed.
const bool READS_COLOR = !DEPTH_ONLY || MASKED;
const bool READS_NORMAL = !DEPTH_ONLY && !UNLIT;
const bool IS_PLAIN = UNLIT && CLEAR_AIR;
const bool READS_POSITION = !DEPTH_ONLY && !IS_PLAIN;
const bool READS_UVS = (options & 8064u) != 0u;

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
