// The shape inside one cell, whose corners are the centres of texels or voxels, and where a ray meets it.

layout(set = 1, binding = 1) uniform sampler2DArray shape;

// The corners in the order 00, 10, 01, 11.
vec4 corners(vec2 cell, float layer) {
    return textureGather(shape, vec3((cell + 1.0) / relief.samples.xy, layer)).wzxy;
}

// Bilinear interpolation along the line `from + s * along`, as the factors of 1, s and s².
vec3 along_line(vec4 corner, vec2 from, vec2 along) {
    float twist = corner.x - corner.y - corner.z + corner.w;
    vec2 slope = corner.yz - corner.x;
    return vec3(corner.x + dot(slope, from) + twist * from.x * from.y, dot(slope + twist * from.yx, along),
                twist * along.x * along.y);
}

// A polynomial in s that is negative in the open. `from.z` is a depth for heights, and within the cell for voxels.
vec4 solidity_along(vec3 cell, vec3 from, vec3 along) {
    if (!VOXELS) return vec4(along_line(corners(cell.xy, 0.0), from.xy, along.xy) + vec3(from.z - 1.0, along.z, 0.0), 0.0);
    vec3 upper = along_line(corners(cell.xy, cell.z), from.xy, along.xy);
    vec3 change = along_line(corners(cell.xy, cell.z + 1.0), from.xy, along.xy) - upper;
    return vec4(upper + change * from.z, 0.0) + vec4(-0.5, change * along.z);
}

float evaluate(vec4 polynomial, float s) {
    return polynomial.x + s * (polynomial.y + s * (polynomial.z + s * polynomial.w));
}

// A stretch of 0 to 1 that holds the first root and no other; it is empty if there is none.
vec2 bracket_first_root(vec4 polynomial) {
    if (polynomial.x >= 0.0) return vec2(0.0);
    if (!VOXELS) {
        // This form of the quadratic formula gives the first root whichever way the parabola opens, and for a line.
        float discriminant = polynomial.y * polynomial.y - 4.0 * polynomial.z * polynomial.x;
        float divisor = polynomial.y + sqrt(max(discriminant, 0.0));
        bool is_met = discriminant >= 0.0 && divisor >= -2.0 * polynomial.x;
        return is_met ? vec2(-2.0 * polynomial.x / divisor) : vec2(1.0, 0.0);
    }
    // Starting below zero, a cubic that crosses it is above it at its one peak, or else at the end.
    float root = sqrt(max(polynomial.z * polynomial.z - 3.0 * polynomial.w * polynomial.y, 0.0));
    float peak = polynomial.z < 0.0 ? polynomial.y / (root - polynomial.z) : (polynomial.z + root) / (-3.0 * polynomial.w);
    if (peak > 0.0 && peak < 1.0 && evaluate(polynomial, peak) >= 0.0) return vec2(0.0, peak);
    return evaluate(polynomial, 1.0) >= 0.0 ? vec2(0.0, 1.0) : vec2(1.0, 0.0);
}

float refine_root(vec4 polynomial, vec2 bracket) {
    if (!VOXELS) return bracket.x;
    for (int halving = 0; halving < 7; halving++) {
        float middle = 0.5 * (bracket.x + bracket.y);
        bracket = evaluate(polynomial, middle) >= 0.0 ? vec2(bracket.x, middle) : vec2(middle, bracket.y);
    }
    float before = evaluate(polynomial, bracket.x), after = evaluate(polynomial, bracket.y);
    return after > before ? mix(bracket.x, bracket.y, before / (before - after)) : bracket.x;
}

// The same solidity, filtered by the texture unit. It is for shading, which needs no exact answer.
float solidity(vec3 uvw, float level) {
    if (!VOXELS) return textureLod(shape, vec3(uvw.xy, 0.0), level).r + uvw.z - 1.0;
    float layer = uvw.z * relief.samples.z - 0.5;
    return mix(textureLod(shape, vec3(uvw.xy, floor(layer)), 0.0).r,
               textureLod(shape, vec3(uvw.xy, floor(layer) + 1.0), 0.0).r, fract(layer)) - 0.5;
}
