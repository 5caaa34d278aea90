// What sets one of the pipelines that draw surfaces apart from another.
#include "common/options.glsl"

const bool COLOR_MAP = OPTION(0);
const bool NORMAL_MAP = OPTION(1);
// There is a map of the displacement's slopes.
const bool DISPLACED = OPTION(2);
const bool UNLIT = OPTION(3);
const bool COLOR_BY_LEVEL = OPTION(4);
const bool DEPTH_ONLY = OPTION(5);
