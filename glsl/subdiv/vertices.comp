#version 450
#define DETAILED 0
#include "subdiv/vertices.glsl"
