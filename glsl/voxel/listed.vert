#version 460
// Hands a listed marker to the geometry shader.

layout(location = 0) in uint listed;
layout(location = 0) out uint marker;

void main() {
    marker = listed;
}
