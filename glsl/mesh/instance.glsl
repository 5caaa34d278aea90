// An instance, packed into 64 bytes.
#include "mesh/constants.glsl"

struct InstanceRecord {
    // The rows of its transform, whose translation is from the centre of its cell.
    vec4 rows[3];
    // x: its cell's x and y. y: its cell's z, its level (4 bits) and its clip. z: its colour. w: its phase and speed.
    // An object of the pool plays no clip, and has its surface in w.
    uvec4 traits;
};

mat4x3 from_rows(vec4 rows[3]) {
    return transpose(mat3x4(rows[0], rows[1], rows[2]));
}

// Whole cells cancel exactly, so the result is as precise anywhere in the world.
vec3 from_eye(ivec3 cell, vec3 offset, ivec3 eye_cell, vec3 eye_offset) {
    precise vec3 position = vec3(cell - eye_cell) * CELL_SIZE + (offset - eye_offset);
    return position;
}

// From the model's space to positions relative to the eye.
mat4x3 instance_transform(InstanceRecord instance, ivec3 eye_cell, vec3 eye_offset) {
    ivec3 cell = ivec3(instance.traits.x << 16, instance.traits.x, instance.traits.y << 16) >> 16;
    mat4x3 transform = from_rows(instance.rows);
    transform[3] = from_eye(cell, transform[3], eye_cell, eye_offset);
    return transform;
}

uint instance_level(InstanceRecord instance) {
    return instance.traits.y >> 16 & AUTOMATIC_LEVEL;
}

uint instance_surface(InstanceRecord object) {
    return object.traits.w;
}

uint instance_clip(InstanceRecord instance) {
    return instance.traits.y >> 16u + LEVEL_BITS;
}

// Colours are stored as their square roots, which spends eight bits about as evenly as sRGB does.
vec4 unpack_color(vec4 stored) {
    return vec4(stored.rgb * stored.rgb, stored.a);
}
