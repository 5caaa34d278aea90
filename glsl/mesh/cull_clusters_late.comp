#version 450
// Against the frustum and the depth pyramid.
#define LATE
#define PYRAMID_BINDING 4
#include "mesh/cull.glsl"
#include "visibility/pyramid.glsl"
#include "mesh/cull_clusters.glsl"
