// One triangle that covers the viewport.

vec2 screen_corner() {
    return vec2(gl_VertexIndex & 1, gl_VertexIndex >> 1) * 4.0 - 1.0;
}
