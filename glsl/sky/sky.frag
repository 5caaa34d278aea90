#version 450
#include "common/output.glsl"
#include "common/view.glsl"
#include "sky/sky.glsl"
#include "sky/options.glsl"

layout(set = 1, binding = 0) uniform sampler2DArray sky_texture;

#include "sky/clouds.glsl"

layout(location = 0) in vec3 ray;
layout(location = 0) out vec4 color;

// The square of the sun's radius in radians.
const float SUN_SIZE = 2.2e-5;
const float TURN = 6.2831853;

// The light in a unit direction, and its glow.
vec4 from_picture(vec3 direction) {
    vec2 uv = vec2(atan(direction.x, -direction.z), 2.0 * acos(clamp(direction.y, -1.0, 1.0))) / TURN;
    // Derivatives would jump where the panorama's ends meet.
    return textureLod(sky_texture, vec3(uv, 0.0), log2(sky.pixel * float(textureSize(sky_texture, 0).x) / TURN));
}

vec4 from_weather(vec3 direction) {
    float up = max(direction.y, 0.0);
    // The air along a ray thins about as one over the sine of its elevation.
    float haze = 0.12 / (up * (1.0 + 3.0 * up) + 0.12);
    vec3 light = mix(view.zenith_color, haze_color(direction), haze);

    vec3 from_sun = direction - view.sun_direction;
    float angle_squared = dot(from_sun, from_sun);
    float disc = clamp(3.0 - 2.0 * angle_squared / SUN_SIZE, 0.0, 1.0);
    float glare = 0.0016 / (angle_squared + 0.0011) + 0.014 / (angle_squared + 0.12);
    light += view.sun_color * (40.0 * disc + glare) * min(up * 30.0, 1.0);
    if (HAS_CLOUDS && up > 0.0) {
        vec4 cloud = clouds(direction);
        light = light * (1.0 - cloud.a) + cloud.rgb;
    }
    // The brighter it is, the more of it glows: the sun and sunlit cloud do, and the blue hardly does.
    return vec4(light, clamp(0.6 * light.g * view.exposure, 0.0, 1.0));
}

void main() {
    vec4 light = HAS_PICTURE ? from_picture(normalize(ray)) : from_weather(normalize(ray));
    // About one step of an 8-bit target, in a pattern without clumps (Roberts, 2018), hides the gradient's bands.
    light.rgb *= 0.992 + 0.016 * fract(dot(gl_FragCoord.xy, vec2(0.7548777, 0.5698403)));
    color = vec4(develop(light.rgb, view.exposure), FEEDS_GLOW ? 1.0 - light.a : 1.0);
}
