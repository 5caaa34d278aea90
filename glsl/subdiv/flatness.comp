#version 450
#define DISPLACED 0
#include "subdiv/flatness.glsl"
