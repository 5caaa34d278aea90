#version 460
// Method 2: lists a cell's triangles, each as the cell's marker with the triangle's number in bits 18 to 20.

#include "voxel/feedback.glsl"

layout(points) in;
layout(points, max_vertices = CUBE_MAX_TRIANGLES) out;

layout(location = 0) in uint marker[];
layout(location = 0, xfb_buffer = 0, xfb_offset = 0, xfb_stride = 4) out uint streamed;

void main() {
    uint count = triangles_of(marker[0]);
    for (uint triangle = 0u; triangle < count; triangle++) {
        streamed = marker[0] | triangle << 18;
        EmitVertex();
    }
}
