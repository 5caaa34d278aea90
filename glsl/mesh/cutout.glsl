// A masked material in a depth-only pass.
#include "mesh/draw.glsl"
#include "mesh/material.glsl"

layout(location = 0) in vec4 tint;
layout(location = 1) in vec4 uvs;

void main() {
    if (base_color(tint, uvs.xy).a < alpha_cutoff()) discard;
}
