#version 450
// Against the frustum of each view, and in the early phase against what the last frame found.
#include "mesh/pool.glsl"
#include "mesh/pool_objects.glsl"
