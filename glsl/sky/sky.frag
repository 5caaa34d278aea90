#version 450
#include "common/output.glsl"
#include "common/view.glsl"

layout(location = 0) in vec3 ray;
layout(location = 0) out vec4 color;

// The square of the sun's radius in radians.
const float SUN_SIZE = 2.2e-5;

void main() {
    vec3 direction = normalize(ray);
    float up = max(direction.y, 0.0);
    // The air along a ray thins about as one over the sine of its elevation.
    float haze = 0.12 / (up * (1.0 + 3.0 * up) + 0.12);
    vec3 light = mix(view.zenith_color, haze_color(direction), haze);

    vec3 from_sun = direction - view.sun_direction;
    float angle_squared = dot(from_sun, from_sun);
    float disc = clamp(3.0 - 2.0 * angle_squared / SUN_SIZE, 0.0, 1.0);
    float glare = 0.0016 / (angle_squared + 0.0011) + 0.014 / (angle_squared + 0.12);
    light += view.sun_color * (40.0 * disc + glare) * min(up * 30.0, 1.0);
    // About one step of an 8-bit target, in a pattern without clumps (Roberts, 2018), hides the gradient's bands.
    light *= 0.992 + 0.016 * fract(dot(gl_FragCoord.xy, vec2(0.7548777, 0.5698403)));
    color = vec4(develop(light, view.exposure), 1.0);
}
