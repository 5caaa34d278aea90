// What sets one of block terrain's pipelines apart from another.
#include "common/options.glsl"

const bool HAS_HOLES = OPTION(0);
// An image is stretched over the map.
const bool HAS_DRAPE = OPTION(1);
const bool COLOR_BY_LEVEL = OPTION(2);
// No fragment shader runs, so a vertex needs only its position.
const bool DEPTH_ONLY = OPTION(3);
const bool UNLIT = OPTION(4);
// The map has levels of detail, and so skirts where two meet.
const bool HAS_SKIRTS = OPTION(5);
const bool SHADOWS_ITSELF = OPTION(6);
