// The full-resolution mesh that benches/clipmap compares with: square chunks, one after another in the buffer.

layout(push_constant) uniform Chunks {
    mat4 clip_from_cells;
    int chunks_across;
};

const int CHUNK_CELLS = 64;
const int CHUNK_SIDE = CHUNK_CELLS + 1;

layout(location = 0) in float height;

vec4 chunk_position() {
    int chunk = gl_VertexIndex / (CHUNK_SIDE * CHUNK_SIDE), within = gl_VertexIndex % (CHUNK_SIDE * CHUNK_SIDE);
    ivec2 first = ivec2(chunk % chunks_across, chunk / chunks_across) * CHUNK_CELLS;
    ivec2 at = first + ivec2(within % CHUNK_SIDE, within / CHUNK_SIDE);
    return clip_from_cells * vec4(at.x, height, at.y, 1.0);
}
