#version 450
#include "examples/chunk.glsl"

void main() {
    gl_Position = chunk_position();
}
