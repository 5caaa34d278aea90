#version 450
// For each vertex, the height under which it is in shadow. A few steps towards the sun find what is near, and the
// coarser level, which has done the same, answers for all that lies beyond.
#include "clipmap/update.glsl"

layout(push_constant) uniform ShadowsPush {
    StripBlock strip;
    vec2 step;
    float climb;
    int steps;
} push;

void main() {
    if (outside(push.strip)) return;
    ivec2 at = own_sample(push.strip);
    int level = push.strip.level;

    // Off the map nothing casts a shadow, and this is what level ground would give.
    float top = -1e30, open = height(push.strip, at, level) - abs(push.climb);
    for (int count = 1; count <= push.steps; count++) {
        // Each step lands on a grid line, so two samples are enough.
        vec2 offset = push.step * float(count);
        ivec2 first = at + ivec2(floor(offset + 1e-3)), last = at + ivec2(ceil(offset - 1e-3));
        vec2 within = offset - vec2(first - at);
        float ground = mix(height(push.strip, first, level), height(push.strip, last, level), max(within.x, within.y));
        bool on_the_map = on_map(push.strip, first, level) == first && on_map(push.strip, last, level) == last;
        top = max(top, on_the_map ? ground - push.climb * float(count) : count == 1 ? open : top);
    }

    vec2 beyond = (vec2(at & 1) + push.step * float(push.steps)) * 0.5;
    ivec2 cell = (at >> 1) + ivec2(floor(beyond));
    if (level < push.strip.coarsest && on_map(push.strip, cell, level + 1) == cell) {
        float distant = shadow_between(push.strip, cell, cell + 1, fract(beyond), level + 1);
        top = max(top, distant - push.climb * float(push.steps));
    }
    imageStore(shadows, shadow_texel(push.strip, at, level), vec4(top));
}
