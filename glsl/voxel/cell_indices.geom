#version 460
// Method 3: streams out the indices of a listed cell's triangles.

#include "voxel/feedback.glsl"

layout(set = 0, binding = 10) uniform usampler2D index_map;

layout(points) in;
layout(points, max_vertices = CUBE_MAX_TRIANGLES) out;

layout(location = 0) in uint marker[];
layout(location = 0, xfb_buffer = 0, xfb_offset = 0, xfb_stride = 12) out uvec3 streamed;

void main() {
    uint count = triangles_of(marker[0]);
    for (uint triangle = 0u; triangle < count; triangle++) {
        uint edges = cube_triangle(case_of(marker[0]), triangle);
        uvec3 indices;
        [[unroll]] for (int corner = 0; corner < 3; corner++) {
            uint edge = cube_edge(marker_start(marker[0]), edges >> 8 * corner);
            indices[corner] = texelFetch(index_map, index_texel(edge), 0).x;
        }
        streamed = indices;
        EmitVertex();
    }
}
