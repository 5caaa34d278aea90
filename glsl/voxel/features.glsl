// What a field and its meshing use, as the bits of one specialisation constant.
//
// This does without common/options.glsl, whose names would be in the way of a user's density function.

layout(constant_id = 1) const uint FEATURES = 0;
#define OPTION(bit) ((FEATURES & 1u << bit) != 0u)

const bool IS_BOUNDED = OPTION(0);
// There is a control map.
const bool HAS_MAP = OPTION(1);
const bool HAS_TUNNELS = OPTION(2);
const bool HAS_OCCLUSION = OPTION(3);
// Transform feedback makes the body of each mesh, and the compute passes only its seams.
const bool USES_FEEDBACK = OPTION(4);
// The device's texel buffers are too short, so the large ones are read as storage buffers.
const bool READS_STORAGE = OPTION(5);

#undef OPTION
