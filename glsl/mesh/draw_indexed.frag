#version 450
// With the array of all textures, which needs descriptor indexing.
#extension GL_EXT_nonuniform_qualifier : require
#define ALL_TEXTURES
#include "mesh/shade.glsl"
