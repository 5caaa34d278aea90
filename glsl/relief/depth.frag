#version 450
// For a target with no colour.

#include "relief/hit.glsl"

void main() {
    Hit hit;
    if (!find_hit(hit)) discard;
    gl_FragDepth = depth_of(hit);
}
