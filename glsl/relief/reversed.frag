#version 450
// A hit is never nearer than its triangle. Saying so lets the GPU test reversed depth before it traces.

layout(depth_less) out float gl_FragDepth;

#include "relief/shade.glsl"
