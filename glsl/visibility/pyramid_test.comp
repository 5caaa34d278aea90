#version 450
// Answers for each proxy what an occlusion query would.
#define PYRAMID_BINDING 1
#include "visibility/pyramid.glsl"

layout(local_size_x = TESTS_IN_A_GROUP) in;

struct Proxy {
    vec3 low;
    uint color;
    vec3 high;
};

layout(binding = 2) readonly buffer Proxies { Proxy proxies[]; };
layout(binding = 3) writeonly buffer Results { uint results[]; };

void main() {
    uint index = gl_GlobalInvocationID.x;
    if (index >= pyramid.count) return;
    Proxy box = proxies[index];
    vec3 reach = 0.5 * (box.high - box.low);
    mat3 axes = mat3(reach.x, 0.0, 0.0, 0.0, reach.y, 0.0, 0.0, 0.0, reach.z);
    results[index] = uint(!is_hidden(box.low + reach, axes));
}
