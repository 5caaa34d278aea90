#version 450
// A host's own fragment shader: it fills a G-buffer from what Orogen's vertex shaders give it.

layout(location = 12) in vec3 position;
layout(location = 13) in vec3 normal;
layout(location = 15) in vec4 color;

layout(set = 3, binding = 0) uniform Camera { vec3 forward; } camera;

layout(location = 0) out vec4 out_color;
layout(location = 1) out vec4 out_normal;
layout(location = 2) out float out_distance;

void main() {
    out_color = color;
    out_normal = vec4(0.5 * normalize(normal) + 0.5, 1.0);
    out_distance = dot(position, camera.forward);
}
