#version 450
// Vegetation in a depth-only pass.
#include "flora/cutout.glsl"

void main() {
    cut_out();
}
