// What sets one pipeline of vegetation apart from another.
#include "common/options.glsl"

// With neither of these, it draws grass or foliage.
const bool SOLID = OPTION(0);
const bool IMPOSTOR = OPTION(1);

const bool DEPTH_ONLY = OPTION(2);
// The target is multisampled, and edges use alpha to coverage.
const bool TO_COVERAGE = OPTION(3);
const bool COLOR_BY_LEVEL = OPTION(4);
