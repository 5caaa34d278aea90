#version 460
// Method 3: lists the crossed edges among the three that start at a cell's first corner.

#include "voxel/feedback.glsl"

layout(points) in;
layout(points, max_vertices = 3) out;

layout(location = 0) in uint marker[];
layout(location = 0, xfb_buffer = 0, xfb_offset = 0, xfb_stride = 4) out uint streamed;

void main() {
    uint corners = case_of(marker[0]);
    for (int axis = 0; axis < 3; axis++) {
        if (((corners ^ corners >> (1 << axis)) & 1u) != 0u) {
            streamed = edge_marker(marker_start(marker[0]), axis);
            EmitVertex();
        }
    }
}
