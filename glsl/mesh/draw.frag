#version 450
// With the maps of one material.
#include "mesh/shade.glsl"
