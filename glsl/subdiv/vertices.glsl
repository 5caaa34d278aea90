// Each vertex's limit position, normal and tangents. `DETAILED` adds displacement, colours and semi-sharp creases.
#include "subdiv/pools.glsl"
#include "subdiv/limit.glsl"
#include "subdiv/height.glsl"

const float LARGEST_HALF = 60000.0;

uint pack_normal(vec3 normal) {
    vec3 on_octahedron = normal / (abs(normal.x) + abs(normal.y) + abs(normal.z));
    vec2 folded = (1.0 - abs(on_octahedron.yx)) * mix(vec2(-1.0), vec2(1.0), greaterThanEqual(normal.xy, vec2(0.0)));
    return packSnorm2x16(normal.z >= 0.0 ? on_octahedron.xy : folded);
}

LimitPoint limit_of(uint root, uvec2 place) {
    return limit_at(patch_at(root, min(place, SIDE - 1)), place);
}

// Where a crease is rounded more tightly than its triangles show, its own normal would smear across them, so each
// side takes the normal from just past the rounding.
uvec2 past_creases(uint root, uvec2 place, uint level) {
    vec3 creases = roots[root].creases;
    vec2 sharpness = max(creases.xy * vec2(equal(place, uvec2(0))), place == uvec2(0) ? creases.z : 0.0);
    float fineness = float(max(level, 1));
    vec2 inset = exp2(-max(sharpness - 1.0, fineness)) * vec2(greaterThan(sharpness, vec2(fineness)));
    return place + uvec2(inset * float(SIDE));
}

void main() {
    uint vertex = gl_GlobalInvocationID.x;
    if (vertex >= state.vertices) return;
    uvec2 root_coord = root_coord_of(vertex), place = unpack_place(root_coord.y);
    uint root = root_coord.x & ROOT_MASK, color = NONE;
    vec2 t = vec2(place) / float(SIDE);
    vec4 us = uintBitsToFloat(of_root(root, US)), vs = uintBitsToFloat(of_root(root, VS)), share = bilinear(t);
    vec2 uv = vec2(dot(us, share), dot(vs, share));
    LimitPoint limit = limit_of(root, place);
    vec3 position = limit.position;
#if DETAILED
    if (state.heights != 0) position += height_at(uv) * limit.normal;
    uvec2 inside = past_creases(root, place, root_coord.x >> LEVEL_SHIFT);
    if (inside != place) limit = limit_of(root, inside);
    uvec4 bytes = of_root(root, COLORS);
    mat4 colors = mat4(unpackUnorm4x8(bytes.x), unpackUnorm4x8(bytes.y), unpackUnorm4x8(bytes.z), unpackUnorm4x8(bytes.w));
    color = packUnorm4x8(sqrt(matrixCompMult(colors, colors) * share));
#endif
    set_position(vertex, position);

    // From the root's axes to the map's. Where the map does not vary, tangents are so long that its slopes vanish.
    vec4 share_u = vec2(-1.0, 1.0).xyxy * vec2(1.0 - t.y, t.y).xxyy, share_v = vec2(1.0 - t.x, t.x).xyxy * vec2(-1.0, 1.0).xxyy;
    mat2 to_map = mat2(dot(us, share_u), dot(vs, share_u), dot(us, share_v), dot(vs, share_v));
    mat2x3 tangents = mat2x3(limit.along_u, limit.along_v) * state.per_size;
    tangents = abs(determinant(to_map)) > 1e-18 ? tangents * inverse(to_map) : tangents * 1e9;
    vec3 along_u = tangents[0] * min(1.0, LARGEST_HALF / (length(tangents[0]) + 1e-20));
    vec3 along_v = tangents[1] * min(1.0, LARGEST_HALF / (length(tangents[1]) + 1e-20));

    uint at = ATTRIBUTE_WORDS * vertex;
    attributes[at] = floatBitsToUint(uv.x);
    attributes[at + 1] = floatBitsToUint(uv.y);
    attributes[at + 2] = pack_normal(limit.normal);
    attributes[at + 3] = packHalf2x16(vec2(along_u.x, along_v.x));
    attributes[at + 4] = packHalf2x16(vec2(along_u.y, along_v.y));
    attributes[at + 5] = packHalf2x16(vec2(along_u.z, along_v.z));
    attributes[at + 6] = color;
}
