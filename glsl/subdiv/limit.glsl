// The limit surface, as bicubic patches.

struct BicubicPatch {
    mat4x3 row0, row1, row2, row3;
    // At the low and high end of U, and of V. Negative for a cap, which is in Hermite form.
    vec4 sharpness;
    uvec2 origin;
    uint side;
};

// One branch for the row, since SwiftShader's time to compile a loop doubles with each two-sided branch in it.
mat4x3 row_at(int at) {
    if (!TEXELS) return mat4x3(points[patches[at].x], points[patches[at].y], points[patches[at].z], points[patches[at].w]);
    uvec4 row = texelFetch(patch_texels, at);
    return mat4x3(point_texel(row.x), point_texel(row.y), point_texel(row.z), point_texel(row.w));
}

// The patch that holds `place`, which is short of the root's far sides.
BicubicPatch patch_at(uint root, uvec2 place) {
    uint word = word_at(root), side = SIDE;
    while (word < LEAF) {
        side >>= 1;
        word = word_at(word + uint((place.x & side) != 0) + 2 * uint((place.y & side) != 0));
    }
    int at = PATCH_TEXELS * int(word - LEAF);
    vec4 sharpness = uintBitsToFloat(patch_row(at + 4));
    return BicubicPatch(row_at(at), row_at(at + 1), row_at(at + 2), row_at(at + 3), sharpness, place & ~(side - 1), side);
}

// A cubic B-spline span is its chord plus each end's second difference times (1 - t)^3 / 6. Every sharp step halves
// that term's height and its reach, and a fraction of a step blends two such terms. Gives all four sides at once.
void crease_basis(vec4 sharpness, vec4 from_side, out vec4 height, out vec4 slope) {
    vec4 steps = floor(sharpness), scale = exp2(steps), is_round = vec4(lessThan(sharpness, vec4(INFINITELY_SHARP)));
    vec4 wide = max(1.0 - scale * from_side, 0.0), narrow = max(1.0 - 2.0 * scale * from_side, 0.0);
    vec4 of_wide = is_round * (1.0 - sharpness + steps) * wide * wide;
    vec4 of_narrow = is_round * (sharpness - steps) * narrow * narrow;
    height = (of_wide * wide + 0.5 * of_narrow * narrow) / (6.0 * scale);
    slope = -0.5 * (of_wide + of_narrow);
}

vec4 weights(float t, vec2 ends, bool is_cap) {
    float r = 1.0 - t, eased = t * t * (3.0 - 2.0 * t);
    return is_cap ? vec4(t * r * r, 1.0 - eased, eased, t * t * r)
                  : vec4(ends.x, r - 2.0 * ends.x + ends.y, t + ends.x - 2.0 * ends.y, ends.y);
}

vec4 slopes(float t, vec2 ends, bool is_cap) {
    float r = 1.0 - t;
    return is_cap ? vec4(r * (r - 2.0 * t), -6.0 * t * r, 6.0 * t * r, t * (2.0 * r - t))
                  : vec4(ends.x, -1.0 - 2.0 * ends.x - ends.y, 1.0 + ends.x + 2.0 * ends.y, -ends.y);
}

struct LimitPoint {
    vec3 position;
    // Per side of the root.
    vec3 along_u;
    vec3 along_v;
    vec3 normal;
};

vec3 unit_or(vec3 vector, vec3 otherwise) {
    // Scaled first, since the square of a small model's area can be too small for a float.
    float largest = max(max(abs(vector.x), abs(vector.y)), abs(vector.z));
    return largest > 1e-36 ? normalize(vector / largest) : otherwise;
}

LimitPoint limit_at(BicubicPatch bicubic, uvec2 place) {
    vec2 t = vec2(place - bicubic.origin) / float(bicubic.side);
    bool is_cap = bicubic.sharpness.x < 0.0;
    vec4 height, slope;
    crease_basis(bicubic.sharpness, vec4(t.x, 1.0 - t.x, t.y, 1.0 - t.y), height, slope);
    vec4 u = weights(t.x, height.xy, is_cap), v = weights(t.y, height.zw, is_cap), du = slopes(t.x, slope.xy, is_cap);
    mat4x3 column = mat4x3(bicubic.row0 * u, bicubic.row1 * u, bicubic.row2 * u, bicubic.row3 * u);
    float per_root = float(SIDE) / float(bicubic.side);
    vec3 along_u = mat4x3(bicubic.row0 * du, bicubic.row1 * du, bicubic.row2 * du, bicubic.row3 * du) * v * per_root;
    vec3 along_v = column * slopes(t.y, slope.zw, is_cap) * per_root;
    return LimitPoint(column * v, along_u, along_v, unit_or(cross(along_u, along_v), vec3(0.0, 1.0, 0.0)));
}

// The share of each of four corners, in reading order.
vec4 bilinear(vec2 t) {
    return vec2(1.0 - t.x, t.x).xyxy * vec2(1.0 - t.y, t.y).xxyy;
}
