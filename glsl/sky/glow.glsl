// What the glow's compute passes share. src/sky/glow.rs describes the fields.

layout(local_size_x = 8, local_size_y = 8) in;

layout(push_constant) uniform GlowPush {
    ivec2 axis;
    float deviation;
    float strength;
    float gauze;
} push;
