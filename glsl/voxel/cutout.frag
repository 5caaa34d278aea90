#version 460
// The fade, for depth-only passes.

#include "voxel/draw.glsl"
#include "voxel/fade.glsl"

void main() {
    dissolve();
}
