#version 450
// Against the frustum, and in the early phase against what the last frame found.
#include "mesh/cull.glsl"
#include "mesh/cull_instances.glsl"
