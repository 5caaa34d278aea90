#version 450
// Shades every kind of vegetation.
#include "common/output.glsl"
#include "common/view.glsl"
#include "common/shadow.glsl"
#include "flora/cutout.glsl"

layout(location = 0) out vec4 color;

void main() {
    vec4 texel = cut_out();
    float facing = max(ambient_and_facing.w, 0.0);
    if (SOLID) facing *= sun_visibility(extra.xyz, normalize(solid_normal));
    // Within half a percent of the sRGB curve.
    vec3 albedo = texel.rgb * (texel.rgb * (texel.rgb * 0.3053 + 0.6822) + 0.0125);
    vec3 light = albedo * (ambient_and_facing.rgb + direct * facing) + haze;
    color = vec4(develop(max(light, 0.0), view.exposure), texel.a);
}
