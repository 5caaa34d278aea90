#version 460
// Method 1: makes every vertex of a cell's triangles.

#include "voxel/feedback.glsl"
#include "voxel/vertex.glsl"

layout(points) in;
layout(points, max_vertices = 3 * CUBE_MAX_TRIANGLES) out;

layout(location = 0) in uint marker[];
layout(location = 0, xfb_buffer = 0, xfb_offset = 0, xfb_stride = 12) out uvec3 streamed;

void main() {
    uint corners = 3u * triangles_of(marker[0]);
    for (uint corner = 0u; corner < corners; corner++) {
        uint edge = cube_triangle(case_of(marker[0]), corner / 3u) >> 8u * (corner % 3u);
        streamed = make_vertex(job, cube_edge(marker_start(marker[0]), edge));
        EmitVertex();
    }
}
