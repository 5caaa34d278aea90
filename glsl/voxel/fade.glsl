// While one set of blocks replaces another, each pixel shows all of the one or all of the other. Both are closed, so
// no pixel sees through.

layout(location = 0) flat in ivec2 level_and_fade;

void dissolve() {
    // Interleaved gradient noise (Jimenez, 2014).
    float threshold = fract(52.9829189 * fract(dot(gl_FragCoord.xy, vec2(0.06711056, 0.00583715))));
    if (level_and_fade.y != FADE_NONE && (threshold < voxels.fade) != (level_and_fade.y == FADE_IN)) discard;
}
