#version 450
// Cuts the holes in a depth-only pass, which has no colour to write.

layout(location = 0) in vec4 cells_height_pixel;
layout(location = 1) centroid in vec3 haze;
layout(location = 2) centroid in vec4 transmittance_and_hole;
layout(location = 3) flat in vec2 level_and_parity;
layout(location = 4) in vec3 position;
layout(location = 5) in vec2 drape_uv;

void main() {
    if (transmittance_and_hole.w > 0.0) discard;
}
