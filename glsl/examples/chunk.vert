#version 450
// The full-resolution mesh that benches/clipmap compares with: square chunks, one after another in the buffer.

layout(push_constant) uniform Chunks {
    mat4 clip_from_cells;
    int chunks_across;
};

const int CHUNK_CELLS = 64;
const int CHUNK_SIDE = CHUNK_CELLS + 1;

layout(location = 0) in float height;
layout(location = 1) in vec4 normal;
layout(location = 0) out vec3 tint;

void main() {
    int chunk = gl_VertexIndex / (CHUNK_SIDE * CHUNK_SIDE), within = gl_VertexIndex % (CHUNK_SIDE * CHUNK_SIDE);
    ivec2 at = ivec2(chunk % chunks_across, chunk / chunks_across) * CHUNK_CELLS + ivec2(within % CHUNK_SIDE, within / CHUNK_SIDE);
    gl_Position = clip_from_cells * vec4(at.x, height, at.y, 1.0);
    tint = vec3(0.3, 0.35, 0.2) * (0.2 + max(dot(normal.xyz, vec3(-0.75, 0.41, 0.52)), 0.0));
}
