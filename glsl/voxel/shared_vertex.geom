#version 460
// Method 3: streams a vertex out.

layout(points) in;
layout(points, max_vertices = 1) out;

layout(location = 0) in uvec3 made[];
layout(location = 0, xfb_buffer = 0, xfb_offset = 0, xfb_stride = 12) out uvec3 streamed;

void main() {
    streamed = made[0];
    EmitVertex();
}
