#version 460
// Method 2: streams a triangle's vertices out.

layout(points) in;
layout(points, max_vertices = 3) out;

layout(location = 0) in uvec3 first[];
layout(location = 1) in uvec3 second[];
layout(location = 2) in uvec3 third[];
layout(location = 0, xfb_buffer = 0, xfb_offset = 0, xfb_stride = 12) out uvec3 streamed;

void main() {
    streamed = first[0];
    EmitVertex();
    streamed = second[0];
    EmitVertex();
    streamed = third[0];
    EmitVertex();
}
