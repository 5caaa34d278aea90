#version 460
// Method 3: makes the vertex of a listed edge.

#include "voxel/feedback.glsl"
#include "voxel/vertex.glsl"

layout(location = 0) in uint listed;
layout(location = 0) out uvec3 made;

void main() {
    made = make_vertex(job, listed);
}
