// A box from its instance, as one strip of 14 vertices whose faces look outwards.

layout(location = 0) in vec3 low;
layout(location = 1) in vec3 high;

bvec3 box_corner() {
    return notEqual(uvec3(0x287au, 0x02afu, 0x31e3u) >> gl_VertexIndex & 1u, uvec3(0u));
}

vec4 box_position() {
    return view.clip_from_relative * vec4(mix(low, high, box_corner()), 1.0);
}
