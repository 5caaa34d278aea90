// The flatness test: how far a node's triangles would lie from its surface, in tolerances on the screen.
#include "subdiv/pools.glsl"
#include "subdiv/node.glsl"
#include "subdiv/budget.glsl"
#include "subdiv/limit.glsl"
#include "subdiv/height.glsl"

// Five samples a side see all but 3% of a cubic's bulge, but only three quarters of a tight crease's.
const float CUBIC_MARGIN = 1.06, CREASE_MARGIN = 1.34;
// Where displacement tears a seam open, the triangles that close it are kept to this many tolerances across.
const float SEAM_WIDTH = 4.0;

struct NodeShape {
    vec3 low;
    vec3 high;
    float error;
};

// The corners come first, since the rest are compared with them.
uvec2 sample_number(uint number) {
    uint at = number - 3 + uint(number >= 7) + uint(number >= 22);
    return number < 4 ? 4 * uvec2(number & 1u, number >> 1) : uvec2(at % 5, at / 5);
}

NodeShape shape_of(Node node) {
    uint side = side_at(node.level);
    vec4 heights = vec4(0.0);
#if DISPLACED
    vec4 us = uintBitsToFloat(of_root(node.root, US)), vs = uintBitsToFloat(of_root(node.root, VS));
    for (uint corner = 0; corner < 4; corner++) {
        vec4 share = bilinear(vec2(node.origin + side * uvec2(corner & 1u, corner >> 1)) / float(SIDE));
        heights[corner] = height_at(vec2(dot(us, share), dot(vs, share)));
    }
#endif
    mat4x3 corners = mat4x3(0.0);
    NodeShape shape = NodeShape(vec3(1e38), vec3(-1e38), 0.0);
    float margin = CUBIC_MARGIN;
    for (uint number = 0; number < 25;) {
        BicubicPatch bicubic = patch_at(node.root, node.origin + min(sample_number(number) * (side / 4), side - 1));
        bvec4 is_crease = equal(clamp(bicubic.sharpness, 1e-6, INFINITELY_SHARP - 1e-3), bicubic.sharpness);
        if (any(is_crease) || bicubic.side < side) margin = CREASE_MARGIN;
        // Nearly every node lies within one patch, which is then read only once.
        do {
            uvec2 quarters = sample_number(number);
            vec4 share = bilinear(0.25 * vec2(quarters));
            LimitPoint limit = limit_at(bicubic, node.origin + quarters * (side / 4));
            vec3 point = limit.position;
#if DISPLACED
            point += dot(heights, share) * limit.normal;
#endif
            // Any triangles between points of the node's outline lie within its twist of its bilinear patch.
            vec3 bulge = point - corners * share, twist = corners * vec4(0.25, -0.25, -0.25, 0.25);
            float squared = dot(bulge, bulge) + 2.0 * abs(dot(bulge, twist)) + dot(twist, twist);
            if (number < 4) corners += outerProduct(point, share);
            else shape.error = max(shape.error, squared);
            shape.low = min(shape.low, point);
            shape.high = max(shape.high, point);
        } while (++number < 25 && bicubic.side >= side);
    }
    shape.error = margin * sqrt(shape.error);
#if DISPLACED
    shape.error += most_displacement(node.root, node.origin, node.level - 1);
    bvec2 is_outer = equal(node.origin, uvec2(0));
    vec3 gaps = roots[node.root].gaps * vec3(is_outer, all(is_outer));
    shape.error += min(max(max(gaps.x, gaps.y), gaps.z), distance(shape.low, shape.high) / SEAM_WIDTH);
#endif
    return shape;
}

// The most tolerances that a unit of length in this box can cover on the screen; zero if none of it shows.
float magnification(vec3 centre, vec3 reach) {
    bool shows = true;
    for (uint side = 0; side < 4; side++) {
        shows = shows && dot(push.planes[side], vec4(centre, 1.0)) + dot(abs(push.planes[side].xyz), reach) >= 0.0;
    }
    float depth = dot(push.depth, vec4(centre, 1.0)), spread = dot(abs(push.depth.xyz), reach);
    vec3 from_eye = abs(centre - push.eye);
    // Whatever shows is past the near plane and within the field of view, however far the box reaches behind the eye.
    float nearest = length(max(from_eye - reach, 0.0)) * push.least_stretch / push.secant;
    nearest = max(max(depth - spread, nearest), push.near);
    // Perspective stretches what is off the axis.
    float obliqueness = clamp(length(from_eye + reach) * push.most_stretch / nearest, 1.0, push.secant);
    return shows && depth + spread >= push.near ? push.per_unit * obliqueness / nearest : 0.0;
}

void main() {
    if (gl_GlobalInvocationID.x == 0) state.levels[push.level].vertices_before = state.vertices;
    if (gl_GlobalInvocationID.x >= state.levels[push.level].nodes) return;
    uint index = state.levels[push.level].first + gl_GlobalInvocationID.x;
    Node node = node_at(index);
    NodeShape shape = shape_of(node);
    float scale = magnification(0.5 * (shape.low + shape.high), 0.5 * (shape.high - shape.low) + shape.error);
    float error = shape.error * scale;
    errors[state.roots + index] = error;
    if (push.level == 1) errors[index] = scale;
    if (error > 1.0 && may_run_out(state.vertices)) {
        atomicAdd(state.levels[push.level].demand[bin_of(error)], most_vertices(node));
    }
}
