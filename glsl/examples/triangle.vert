#version 450
// The host's own triangle in examples/embed.rs.

layout(push_constant) uniform Triangle { vec4 corners[3]; };

layout(location = 0) out vec3 tint;

void main() {
    gl_Position = corners[gl_VertexIndex];
    tint = vec3(1.0, 0.25 * float(gl_VertexIndex), 0.0);
}
