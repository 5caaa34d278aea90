#version 460

layout(location = 0) flat in uint index;
layout(location = 0) out uint stored;

void main() {
    stored = index;
}
