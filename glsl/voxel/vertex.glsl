// From a crossed edge to a vertex. Every method makes its vertices here.

vec3 stored_gradient(int job, ivec3 at) {
    const ivec2 STEP = ivec2(1, 0);
    return vec3(stored_density(job, at + STEP.xyy) - stored_density(job, at - STEP.xyy),
                stored_density(job, at + STEP.yxy) - stored_density(job, at - STEP.yxy),
                stored_density(job, at + STEP.yyx) - stored_density(job, at - STEP.yyx));
}

float filtered_density(int job, vec3 point) {
    vec3 whole = floor(point), t = point - whole;
    vec4 square;
    [[unroll]] for (int corner = 0; corner < 4; corner++) {
        ivec3 at = ivec3(whole) + ivec3(corner & 1, corner >> 1, 0);
        square[corner] = mix(stored_density(job, at), stored_density(job, at + ivec3(0, 0, 1)), t.z);
    }
    vec2 line = mix(square.xy, square.zw, t.y);
    return mix(line.x, line.y, t.x);
}

// The share of the ambient light that reaches `steps`. The 32 rays are 16 opposite pairs, and the one of each pair
// that points into the rock is blocked without a look.
float openness(int job, ivec3 steps, vec3 normal) {
    int level = jobs[job].level;
    uvec2 far_edits = jobs[job].far_edits;
    ivec3 finest = steps << level, cell = jobs[job].origin + finest / EDGE_STEPS;
    vec3 within = vec3(finest & EDGE_STEPS - 1) / EDGE_STEPS, lifted = vec3(steps) / EDGE_STEPS + 0.3 * normal;
    float scale = float(1 << level), seen = 0.0, total = 0.0;
    vec4 far = float(FULL_MARGIN) * scale + field.occlusion_range * vec4(1.0, 4.0, 9.0, 16.0) / 16.0;
    [[dont_unroll]] for (int ray = 0; ray < FIELD_RAY_PAIRS; ray++) {
        float facing = dot(field.rays[ray].xyz, normal), clear = 1.0;
        vec3 direction = facing < 0.0 ? -field.rays[ray].xyz : field.rays[ray].xyz;
        vec4 values = vec4(0.0), distances = far;
        [[dont_unroll]] for (float near = 0.9; near < float(FULL_MARGIN); near += 0.9) {
            clear = min(clear, ray_clearance(filtered_density(job, lifted + direction * near), near * scale));
            // Both go round once, since indexing a vector by a variable is slow on many devices.
            values = vec4(values.yzw, source_density(cell, within + direction * distances.x, false, true));
            distances = distances.yzwx;
        }
        for (uint entry = far_edits.x; entry < far_edits.y; entry++) {
            EditBlock edit = edits[edit_lists[entry]];
            [[unroll]] for (int step = 0; step < 4; step++) {
                values[step] = apply_edit_in_reach(edit, cell, within + direction * far[step], values[step]);
            }
        }
        [[unroll]] for (int step = 0; step < 4; step++) clear = min(clear, ray_clearance(values[step], far[step]));
        seen += abs(facing) * clear;
        total += abs(facing);
    }
    return seen / total;
}

vec2 to_octahedron(vec3 normal) {
    normal /= abs(normal.x) + abs(normal.y) + abs(normal.z);
    vec2 signs = mix(vec2(1.0), vec2(-1.0), lessThan(normal.xz, vec2(0.0)));
    return normal.y >= 0.0 ? normal.xz : (1.0 - abs(normal.zx)) * signs;
}

// `Vertex` in src/voxel/block.rs.
uvec3 make_vertex(int job, uint marker) {
    int span = (marker & DOUBLED) != 0u ? 2 : 1;
    ivec3 start = marker_start(marker), along = ivec3(equal(ivec3(marker_axis(marker)), ivec3(0, 1, 2)));
    ivec3 end = start + span * along;
    float first = stored_density(job, start), second = stored_density(job, end);
    precise float crossing = first / (first - second) * float(EDGE_STEPS) + 0.5;
    // Never on a sample, so no two vertices coincide and no triangle collapses.
    int part = clamp(int(crossing), 1, EDGE_STEPS - 1);
    ivec3 steps = start * EDGE_STEPS + along * (span * part);

    vec3 gradient = mix(stored_gradient(job, start), stored_gradient(job, end), float(part) / EDGE_STEPS);
    vec3 normal = normal_from_gradient(gradient, vec3(first > 0.0 ? along : -along));
    uint light = HAS_OCCLUSION ? uint(openness(job, steps, normal) * 65535.0 + 0.5) : 65535u;
    return uvec3(steps.x | steps.y << 16, uint(steps.z) | light << 16, packSnorm2x16(to_octahedron(normal)));
}
