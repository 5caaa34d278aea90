// What a vertex shader gives to a host's own fragment shader. docs/embedding.md promises these locations.

layout(constant_id = 3) const bool HOST_SHADES = false;

layout(location = 12) out vec3 host_position;
layout(location = 13) out vec3 host_normal;
layout(location = 14) out vec2 host_uv;
layout(location = 15) out vec4 host_color;

// `position` is relative to the eye, `normal` is in the world's axes, and `color` is linear.
void export_surface(vec3 position, vec3 normal, vec2 uv, vec4 color) {
    if (!HOST_SHADES) return;
    host_position = position;
    host_normal = normal;
    host_uv = uv;
    host_color = color;
}
