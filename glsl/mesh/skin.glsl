// Skinning from a model's sampled poses. It matches src/mesh/poses.rs.

struct ClipRecord {
    uint first_row;
    uint rows_per_pose;
    uint steps;
    uint rate;
};

// The last clip is the rest pose.
layout(set = 1, binding = 6) readonly buffer Clips { ClipRecord clips[]; };
layout(set = 1, binding = 7) readonly buffer Bones { vec4 bone_rows[]; };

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

    vec4 rows[3] = {vec4(0.0), vec4(0.0), vec4(0.0)};
    for (int influence = 0; influence < 4; influence++) {
        // The heaviest come first.
        if (weights[influence] == 0.0) break;
        uint before = clip.first_row + pose * clip.rows_per_pose + 3u * joints[influence];
        uint after = before + clip.rows_per_pose;
        for (uint row = 0u; row < 3u; row++) {
            rows[row] += weights[influence] * mix(bone_rows[before + row], bone_rows[after + row], blend);
        }
    }
    return from_rows(rows);
}
