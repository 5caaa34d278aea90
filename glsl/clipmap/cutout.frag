#version 450
// Cuts the holes in a depth-only pass, which has no colour to write.

layout(location = 0) in vec4 cells_blend_height;
layout(location = 1) centroid in vec4 haze_and_level;
layout(location = 2) centroid in vec4 transmittance_and_hole;
layout(location = 3) in vec3 drape_uv_and_pixel;

void main() {
    if (transmittance_and_hole.w > 0.0) discard;
}
