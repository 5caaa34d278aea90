// What sets one mesh pipeline apart from another. Draws are sorted by these bits.
#include "common/options.glsl"

// Where a vertex finds its instance. With none of these three, it is in the push constants.
// Each copy of the geometry has its instance in a window of a uniform buffer.
const bool FROM_WINDOW = OPTION(0);
// Instances come as a vertex stream.
const bool FROM_STREAM = OPTION(1);
// Instances come from the list that GPU culling wrote.
const bool FROM_LIST = OPTION(2);

const bool SKINNED = OPTION(3);
// The piece has a transform within its model.
const bool PLACED = OPTION(4);
// There are no normals, so each triangle is shaded with its own.
const bool FLAT = OPTION(5);
const bool TANGENTS = OPTION(6);
const bool LIGHT_MAP = OPTION(7);
const bool BASE_COLOR_MAP = OPTION(8);
const bool NORMAL_MAP = OPTION(9);
const bool METALLIC_ROUGHNESS_MAP = OPTION(10);
const bool EMISSIVE_MAP = OPTION(11);
const bool OCCLUSION_MAP = OPTION(12);
const bool UNLIT = OPTION(13);
// Sorted after what is opaque, since discarding slows early depth tests.
const bool MASKED = OPTION(14);
const bool BLENDED = OPTION(15);
// The light has no haze.
const bool CLEAR_AIR = OPTION(16);
const bool DEPTH_ONLY = OPTION(17);
// Poses and listed instances are read as texels.
const bool TEXELS = OPTION(18);
// The instance names a surface of the pool, which holds the factors of its material.
const bool POOLED = OPTION(19);
// That surface also says where its maps are in the array of all textures.
const bool INDEXED = OPTION(20);
// The normal map has no Z, as in BC5.
const bool XY_NORMALS = OPTION(21);
