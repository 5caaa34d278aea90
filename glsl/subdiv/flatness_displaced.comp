#version 450
#define DISPLACED 1
#include "subdiv/flatness.glsl"
