// What sets one of the pipelines that draw voxels apart from another.
#include "common/options.glsl"

// The draws are fading in or out, and so discard some of their pixels.
const bool FADES = OPTION(0);
const bool COLOR_BY_LEVEL = OPTION(1);
const bool DEPTH_ONLY = OPTION(2);
