#version 460
// Method 3: lists the cells that the surface passes through.

#include "voxel/feedback.glsl"

layout(points) in;
layout(points, max_vertices = 1) out;

layout(location = 0) in uint marker[];
layout(location = 0, xfb_buffer = 0, xfb_offset = 0, xfb_stride = 4) out uint streamed;

void main() {
    if (case_of(marker[0]) != 0u && case_of(marker[0]) != 255u) {
        streamed = marker[0];
        EmitVertex();
    }
}
