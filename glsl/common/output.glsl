// From linear light to what the colour attachment wants.
#include "common/constants.glsl"

layout(constant_id = 0) const uint color_output = 0;

// For colours that are already meant for the display.
vec3 encode(vec3 color) {
    if (color_output != OUTPUT_ENCODED) return color;
    return mix(12.92 * color, 1.055 * pow(color, vec3(1.0 / 2.4)) - 0.055, greaterThan(color, vec3(0.0031308)));
}

vec3 develop(vec3 light, float exposure) {
    if (color_output == OUTPUT_LINEAR) return light;
    // A toe that deepens shadows, and a shoulder that keeps the shape of sunlit snow.
    vec3 exposed = light * exposure;
    exposed *= (exposed + 0.04) / (exposed + 0.08);
    return encode(exposed * inversesqrt(1.0 + exposed * exposed));
}
