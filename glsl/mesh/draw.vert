#version 450
// Every batching method: they differ only in where a vertex finds its instance.
#include "common/host.glsl"
#include "common/view.glsl"
#include "mesh/instance.glsl"
#include "mesh/draw.glsl"
#include "mesh/skin.glsl"

layout(push_constant) uniform DrawPush {
    InstanceRecord instance;
    // Where the piece stands in its model.
    vec4 piece_rows[3];
    // The first copy's place in the window, or the bucket of the list.
    uint first;
    uint vertices_per_copy;
} push;

layout(set = 2, binding = 0) uniform Window { InstanceRecord window[WINDOW]; };
layout(set = 2, binding = 1) readonly buffer Records { InstanceRecord records[]; };
layout(set = 2, binding = 2) readonly buffer Visible { uint bucket_starts[BUCKETS]; uint visible[]; };
layout(set = 2, binding = 4) uniform usamplerBuffer record_texels;
layout(set = 2, binding = 5) uniform usamplerBuffer visible_texels;
layout(set = 2, binding = 6) uniform usamplerBuffer surface_texels;

// G
layout(location = 0) in vec3 position;
layout(location = 1) in vec2 folded_normal;
layout(location = 2) in vec4 color;
// T
layout(location = 3) in vec2 uv;
layout(location = 4) in vec4 tangent;
layout(location = 5) in vec2 light_uv;
// A
layout(location = 6) in uvec4 joints;
layout(location = 7) in vec4 weights;
// I
layout(location = 8) in vec4 instance_rows[3];
layout(location = 11) in uvec4 instance_traits;

layout(location = 0) out vec4 out_color;
layout(location = 1) out vec4 out_uvs;
layout(location = 2) out vec3 out_position;
layout(location = 3) out vec3 out_normal;
layout(location = 4) out vec4 out_tangent;
layout(location = 5) flat out vec4 out_emissive_and_cutoff;
layout(location = 6) flat out vec3 out_factors;
layout(location = 7) flat out uvec3 out_maps;

// A colour pass must land on the very depths that a depth pass left.
invariant gl_Position;

InstanceRecord listed_instance() {
    uint place = bucket_starts[push.first] + uint(gl_InstanceIndex);
    if (!TEXELS) return records[visible[place]];
    uint first = 4u * texelFetch(visible_texels, int(BUCKETS + place)).x;
    vec4 rows[3] = {vector_at(record_texels, first), vector_at(record_texels, first + 1u), vector_at(record_texels, first + 2u)};
    return InstanceRecord(rows, texelFetch(record_texels, int(first + 3u)));
}

InstanceRecord find_instance() {
    if (FROM_WINDOW) return window[push.first + uint(gl_VertexIndex) / push.vertices_per_copy];
    if (FROM_STREAM) return InstanceRecord(instance_rows, instance_traits);
    if (FROM_LIST) return listed_instance();
    return push.instance;
}

// Hands the material of a pooled surface to the fragment shader, which then reads no table. Returns its base colour.
vec4 pass_material(uint surface) {
    uint first = SURFACE_TEXELS * surface;
    if (READS_NORMAL || MASKED) out_emissive_and_cutoff = vector_at(surface_texels, first + 1u);
    if (READS_NORMAL) out_factors = vector_at(surface_texels, first + 2u).xyz;
    if (INDEXED) out_maps = texelFetch(surface_texels, int(first + 3u)).xyz;
    return vector_at(surface_texels, first);
}

// From a point of the unfolded octahedron.
vec3 unfold(vec2 folded) {
    vec3 normal = vec3(folded, 1.0 - abs(folded.x) - abs(folded.y));
    normal.xy += mix(vec2(1.0), vec2(-1.0), lessThan(folded, vec2(0.0))) * min(normal.z, 0.0);
    return normal;
}

vec3 direction(vec3 vector) {
    vector /= max(max(abs(vector.x), abs(vector.y)), max(abs(vector.z), 1e-30));
    return vector * inversesqrt(max(dot(vector, vector), 1e-30));
}

void main() {
    InstanceRecord instance = find_instance();
    mat4x3 transform = instance_transform(instance, meshes.eye_cell, meshes.eye_offset);
    mat3 linear = mat3(transform);
    vec3 in_model = position;
    if (SKINNED || PLACED) {
        mat4x3 inner = SKINNED ? skin_transform(instance, joints, weights) : from_rows(push.piece_rows);
        in_model = inner * vec4(position, 1.0);
        linear *= mat3(inner);
    }
    vec3 relative = transform * vec4(in_model, 1.0);
    gl_Position = view.clip_from_relative * vec4(relative, 1.0);

    // The cofactors carry normals through any stretch or shear, and unlike the inverse they exist for a flat scale.
    mat3 cofactors = mat3(cross(linear[1], linear[2]), cross(linear[2], linear[0]), cross(linear[0], linear[1]));
    float handedness = dot(linear[0], cofactors[0]) < 0.0 ? -1.0 : 1.0;
    vec3 normal = direction(cofactors * unfold(folded_normal)) * handedness;
    vec4 tint = unpack_color(color) * unpack_color(unpackUnorm4x8(instance.traits.z));
    if (READS_COLOR) out_color = POOLED ? tint * pass_material(instance_surface(instance)) : tint;
    if (READS_UVS) out_uvs = vec4(uv, light_uv);
    if (READS_POSITION) out_position = relative;
    if (READS_NORMAL) out_normal = normal;
    if (TANGENTS) out_tangent = vec4(direction(linear * tangent.xyz), tangent.w * handedness);
    export_surface(relative, normal, uv, tint);
}
