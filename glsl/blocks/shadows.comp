#version 450
// The ground's shadow on itself. Each invocation follows one sunbeam across the map, a row or column at a time, and
// carries along the height under which all is in shadow. The beams are a sample apart, so each sample is written once.
#include "blocks/constants.glsl"

layout(local_size_x = SHADOW_GROUP) in;

layout(set = 0, binding = 0) readonly buffer Heights { float heights[]; };
layout(set = 0, binding = 1, rgba8) writeonly uniform image2DArray sunlight;

layout(push_constant) uniform BeamsPush {
    ivec2 size;
    ivec2 start;
    ivec2 forward;
    ivec2 sideways;
    float drift;
    float fall;
    float per_penumbra;
    int steps;
};

float height_at(ivec2 at) {
    at = clamp(at, ivec2(0), size - 1);
    return heights[at.y * size.x + at.x];
}

void main() {
    float shadow = -1e30;
    for (int step = 0; step < steps; step++) {
        float aside = drift * float(step), whole = round(aside);
        ivec2 at = start + forward * step + sideways * (int(gl_GlobalInvocationID.x) + int(whole));
        if (any(lessThan(at, ivec2(0))) || any(greaterThanEqual(at, size))) continue;
        float height = mix(height_at(at), height_at(aside < whole ? at - sideways : at + sideways), abs(aside - whole));
        imageStore(sunlight, ivec3(at, 0), vec4(clamp(1.0 + (height - shadow) * per_penumbra, 0.0, 1.0)));
        shadow = max(shadow, height) - fall;
    }
}
