// What both stages of the sky share. src/sky/dome.rs describes the fields.

layout(set = 0, binding = 1) uniform SkyBlock {
    vec4 centre;
    vec4 right;
    vec4 down;
    vec2 drift;
    float cover;
    float pixel;
} sky;
