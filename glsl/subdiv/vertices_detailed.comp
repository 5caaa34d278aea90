#version 450
#define DETAILED 1
#include "subdiv/vertices.glsl"
