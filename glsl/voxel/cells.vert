#version 460
// Visits every cell, and the extra layer at the far ends whose edges have vertices too.

#include "voxel/feedback.glsl"

layout(location = 0) out uint marker;

void main() {
    ivec3 cell = ivec3(gl_VertexIndex / ROWS, gl_VertexIndex / SAMPLES % SAMPLES, gl_VertexIndex % SAMPLES);
    marker = edge_marker(cell, 0);
    [[unroll]] for (int corner = 0; corner < 8; corner++) {
        ivec3 at = min(cell + (ivec3(corner, corner >> 1, corner >> 2) & 1), CELLS);
        marker |= stored_density(job, at) > 0.0 ? 1u << 24 + corner : 0u;
    }
}
