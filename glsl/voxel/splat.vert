#version 460
// Method 3: draws each listed edge as a point, which leaves its vertex's index where its cells can find it.

#include "voxel/feedback.glsl"

layout(location = 0) in uint listed;
layout(location = 0) flat out uint index;

void main() {
    index = uint(gl_VertexIndex);
    gl_Position = vec4((vec2(index_texel(listed)) + 0.5) * 2.0 / vec2(INDEX_MAP_SIZE) - 1.0, 0.0, 1.0);
    gl_PointSize = 1.0;
}
