#version 450
// Against the frustum and the depth pyramid of the camera.
#define LATE
#define PYRAMID_BINDING 8
#include "mesh/pool.glsl"
#include "visibility/pyramid.glsl"
#include "mesh/pool_objects.glsl"
