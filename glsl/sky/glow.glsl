// What the glow's compute passes share. src/sky/glow.rs describes the fields.
#include "common/constants.glsl"

layout(local_size_x = GROUP_SIDE, local_size_y = GROUP_SIDE) in;

layout(push_constant) uniform GlowPush {
    ivec2 axis;
    float deviation;
    float strength;
    float gauze;
} push;
