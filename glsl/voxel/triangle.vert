#version 460
// Method 2: makes the three vertices of a listed triangle.

#include "voxel/feedback.glsl"
#include "voxel/vertex.glsl"

layout(location = 0) in uint listed;
layout(location = 0) out uvec3 first;
layout(location = 1) out uvec3 second;
layout(location = 2) out uvec3 third;

void main() {
    uint edges = cube_triangle(case_of(listed), listed >> 18 & 7u);
    first = second = third = uvec3(0);
    [[dont_unroll]] for (int corner = 0; corner < 3; corner++) {
        first = second;
        second = third;
        third = make_vertex(job, cube_edge(marker_start(listed), edges >> 8 * corner));
    }
}
