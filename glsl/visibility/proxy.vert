#version 450
// The box that an occlusion query draws in place of its objects.
#include "common/view.glsl"
#include "visibility/box.glsl"

// Towards the eye, by more than the depth buffer rounds.
layout(set = 0, binding = 1) uniform ProxyBlock { float depth_bias; };

void main() {
    gl_Position = box_position();
    gl_Position.z += depth_bias * gl_Position.w;
}
