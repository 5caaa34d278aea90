#version 450
// A node's box, in the colour of its class.
#include "common/view.glsl"
#include "visibility/box.glsl"

layout(location = 2) in vec4 color;

layout(location = 0) out vec3 out_within;
layout(location = 1) flat out vec4 out_color;

void main() {
    gl_Position = box_position();
    out_within = vec3(box_corner());
    out_color = color;
}
