// What sets one relief pipeline apart from another.
#include "common/options.glsl"

// The shape is voxels, and not heights.
const bool VOXELS = OPTION(0);
// A ray that leaves the mesh misses.
const bool CLIPPED = OPTION(1);
// Rays bend with the mesh's curvature.
const bool CURVED = OPTION(2);
const bool SELF_SHADOWS = OPTION(3);
const bool NORMAL_MAP = OPTION(4);
// The colour map has several layers, which are spread through the depth.
const bool COLOR_LAYERS = OPTION(5);
const bool LINEAR_SEARCH = OPTION(6);
const bool COLOR_BY_LOOKUPS = OPTION(7);
