// The tests of culling, and the measures that pick a level of detail. Declare the block `cull` first.

// Whether a box with these half axes may show. One within rounding of a plane counts as inside.
bool may_see(uint view, vec3 centre, mat3 axes) {
    float rounding = 1e-5 * (length(centre) + length(abs(axes[0]) + abs(axes[1]) + abs(axes[2])));
    bool outside = false;
    for (uint index = 0u; index < 6u; index++) {
        vec4 plane = cull.planes[6u * view + index];
        float reach = dot(abs(plane.xyz * axes) + abs(plane.xyz) * rounding, vec3(1.0));
        outside = outside || dot(plane, vec4(centre, 1.0)) + reach < 0.0;
    }
    return !outside;
}

mat3 diagonal(vec3 scale) {
    return mat3(scale.x, 0.0, 0.0, 0.0, scale.y, 0.0, 0.0, 0.0, scale.z);
}

// Unlike dot(), it rounds as the CPU does.
float exact_dot(vec3 a, vec3 b) {
    precise float sum = a.x * b.x + a.y * b.y + a.z * b.z;
    return sum;
}

// With nothing known of an instance, as after a cut, it is drawn early if it is large enough to hide others.
bool is_likely_occluder(vec3 centre, mat3 axes) {
    const float LEAST_SIZE_OVER_DISTANCE = 0.08;
    vec3 reach = abs(axes[0]) + abs(axes[1]) + abs(axes[2]);
    return cull.is_perspective == 0u || length(reach) > LEAST_SIZE_OVER_DISTANCE * length(centre);
}

float squared_stretch(mat4x3 transform) {
    vec3 x = transform[0], y = transform[1], z = transform[2];
    float xy = abs(exact_dot(x, y)), yz = abs(exact_dot(y, z)), zx = abs(exact_dot(z, x));
    precise vec3 sums = vec3(exact_dot(x, x), exact_dot(y, y), exact_dot(z, z)) + vec3(xy, yz, zx) + vec3(zx, xy, yz);
    return max(sums.x, max(sums.y, sums.z));
}

// From the eye to a point of the model. Without perspective, every distance counts as one.
float squared_distance(mat4x3 transform, vec3 point) {
    precise vec3 placed = transform[0] * point.x + transform[1] * point.y + transform[2] * point.z + transform[3];
    return cull.is_perspective != 0u ? exact_dot(placed, placed) : 1.0;
}
