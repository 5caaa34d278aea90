// Skinning from a model's sampled poses. It matches src/mesh/model/poses.rs.

struct ClipRecord {
    uint first_row;
    uint rows_per_pose;
    uint steps;
    uint rate;
};

// The last clip is the rest pose.
layout(set = 1, binding = 6) readonly buffer Clips { ClipRecord clips[]; };
layout(set = 1, binding = 7) readonly buffer Bones { vec4 bone_rows[]; };
// The same rows. Each vertex reads others, which suits the texture unit.
layout(set = 1, binding = 8) uniform usamplerBuffer bone_texels;

mat3x4 joint_rows(uint first) {
    if (!TEXELS) return mat3x4(bone_rows[first], bone_rows[first + 1u], bone_rows[first + 2u]);
    return mat3x4(vector_at(bone_texels, first), vector_at(bone_texels, first + 1u), vector_at(bone_texels, first + 2u));
}

mat4x3 skin_transform(InstanceRecord instance, uvec4 joints, vec4 weights) {
    ClipRecord clip = clips[min(instance_clip(instance), uint(clips.length()) - 1u)];
    // In wrapping integers a loop is as smooth after a year as in its first second.
    uint whole, part;
    umulExtended(meshes.fraction, clip.rate, whole, part);
    uint clock = meshes.seconds * clip.rate + whole + uint(part != 0u);
    uint cycle = clock * uint(int(instance.traits.w) >> 16) + (instance.traits.w << 16);
    uint pose, remainder;
    umulExtended(cycle, clip.steps, pose, remainder);
    float blend = float(remainder >> 8) / 16777216.0;

    mat3x4 rows = mat3x4(0.0);
    for (int influence = 0; influence < 4; influence++) {
        // The heaviest come first.
        if (weights[influence] == 0.0) break;
        uint first = clip.first_row + pose * clip.rows_per_pose + 3u * joints[influence];
        mat3x4 before = joint_rows(first);
        rows += weights[influence] * (before + blend * (joint_rows(first + clip.rows_per_pose) - before));
    }
    return transpose(rows);
}
