// What sets one sky pipeline apart from another.
#include "common/options.glsl"

const bool HAS_CLOUDS = OPTION(0);
// A panorama takes the place of the gradient, the sun and the clouds.
const bool HAS_PICTURE = OPTION(1);
// Alpha is one minus the glow.
const bool FEEDS_GLOW = OPTION(2);
