// What every compute pass of a surface shares. src/subdiv/uniforms.rs describes the fields.
#include "subdiv/constants.glsl"

layout(local_size_x = GROUP) in;

// The side of a root, in the units of a place within it.
const uint SIDE = 1u << 15;
// In place of a node's error.
const float SPLIT = -1.0, MERGED = -2.0;

layout(push_constant) uniform RefineBlock {
    vec4 planes[4];
    vec4 depth;
    vec3 eye;
    float per_unit;
    float near;
    float secant;
    float most_stretch;
    float least_stretch;
    uint level;
    uint mode;
    uint first;
    uint count;
} push;

struct RefineLevel {
    uint groups[3];
    uint first;
    uint nodes;
    uint vertices_before;
    uint demand[BINS];
};

layout(binding = 0) buffer RefineState {
    uint draw[5];
    uint triangles;
    uint vertices;
    uint over_budget;
    uint seams;
    uint nodes;
    uint vertex_groups[3];
    uint weld_groups[3];
    uint node_groups[3];
    uint roots;
    uint vertex_capacity;
    uint heights;
    uint map_size[2];
    uint map_repeats;
    float height_scale;
    float height_offset;
    float per_size;
    RefineLevel levels[MAX_LEVEL + 1];
} state;

struct CageRoot {
    vec4 us;
    vec4 vs;
    uvec4 colors;
    uint below;
    uint previous;
    uint left;
    uint next;
    vec3 gaps;
    uint centre;
    vec3 creases;
    uint flags;
    uint table;
    uint table_levels;
};

// A node that has four children. Corners are in reading order; edges are the bottom, top, left and right.
struct Split {
    uvec4 corners;
    uvec4 edges;
    // The root, the first corner's place in it, the level, and the vertex in the middle.
    uvec4 info;
};

layout(binding = 1) readonly buffer Roots { CageRoot roots[]; };
layout(binding = 2) buffer Points { vec3 points[]; };
// For each root, tolerances per unit of length. Then each node's error in tolerances.
layout(binding = 3) buffer Errors { float errors[]; };
layout(binding = 4) buffer Splits { Split splits[]; };
// Where each vertex lies: its root and level, and its place in the root.
layout(binding = 5) buffer RootCoords { uvec2 root_coords[]; };
// An edge is an index here, and holds the vertex that halves it, or 0. Each vertex brings four: the two halves of the
// edge that it halves, or the four spokes from the middle of a node.
layout(binding = 6) buffer Links { uint links[]; };
// The first of each pair of vertices that are one point of two faces.
layout(binding = 7) buffer Seams { uint seams[]; };
layout(binding = 8) buffer Positions { float positions[]; };
layout(binding = 9) writeonly buffer Attributes { uint attributes[]; };
layout(binding = 10) writeonly buffer Indices { uint indices[]; };
// The quadtrees that lead to patches, the displacement tables, and the heights.
layout(binding = 11) readonly buffer Words { uint words[]; };
// Each point's first term and their number, and then the terms: a point and its weight.
layout(binding = 12) readonly buffer Stencils { uvec2 stencils[]; };
// Four rows of points each, and the sharpness of the sides.
layout(binding = 13) readonly buffer Patches { uvec4 patches[]; };

// What earlier passes left is read as texels, which suit scattered reads, unless the device's views are too short.
layout(constant_id = 0) const bool TEXELS = true;
layout(binding = 14) uniform usamplerBuffer word_texels;
layout(binding = 15) uniform usamplerBuffer link_texels;
layout(binding = 16) uniform usamplerBuffer stencil_texels;
layout(binding = 17) uniform usamplerBuffer root_coord_texels;
layout(binding = 18) uniform usamplerBuffer patch_texels;
layout(binding = 19) uniform usamplerBuffer root_texels;
layout(binding = 20) uniform usamplerBuffer point_texels;
layout(binding = 21) uniform usamplerBuffer split_texels;

uint word_at(uint index) {
    return TEXELS ? texelFetch(word_texels, int(index)).x : words[index];
}

uint middle_of(uint edge) {
    return TEXELS ? texelFetch(link_texels, int(edge)).x : links[edge];
}

uvec2 stencil_at(uint index) {
    return TEXELS ? texelFetch(stencil_texels, int(index)).xy : stencils[index];
}

uvec2 root_coord_of(uint vertex) {
    return TEXELS ? texelFetch(root_coord_texels, int(vertex)).xy : root_coords[vertex];
}

uvec4 patch_row(int row) {
    return TEXELS ? texelFetch(patch_texels, row) : patches[row];
}

vec3 point_texel(uint point) {
    return uintBitsToFloat(texelFetch(point_texels, int(point)).xyz);
}

vec3 point_at(uint point) {
    return TEXELS ? point_texel(point) : points[point];
}

Split split_at(uint split) {
    if (!TEXELS) return splits[split];
    int first = SPLIT_TEXELS * int(split);
    return Split(texelFetch(split_texels, first), texelFetch(split_texels, first + 1), texelFetch(split_texels, first + 2));
}

// One of the first four texels of a `CageRoot`.
uvec4 of_root(uint root, uint row) {
    if (TEXELS) return texelFetch(root_texels, int(ROOT_TEXELS * root + row));
    if (row < COLORS) return floatBitsToUint(row == US ? roots[root].us : roots[root].vs);
    return row == COLORS ? roots[root].colors : uvec4(roots[root].below, roots[root].previous, roots[root].left, roots[root].next);
}

uint pack_place(uvec2 place) {
    return place.x | place.y << 16;
}

uvec2 unpack_place(uint bits) {
    return uvec2(bits & 0xffffu, bits >> 16);
}

void start_vertex(uint vertex, uint root, uvec2 place, uint level) {
    root_coords[vertex] = uvec2(root | level << LEVEL_SHIFT, pack_place(place));
    for (uint link = 0; link < VERTEX_LINKS; link++) links[VERTEX_LINKS * vertex + link] = 0;
}

vec3 position_of(uint vertex) {
    return vec3(positions[3 * vertex], positions[3 * vertex + 1], positions[3 * vertex + 2]);
}

void set_position(uint vertex, vec3 position) {
    for (uint axis = 0; axis < 3; axis++) positions[3 * vertex + axis] = position[axis];
}

void set_triangle(uint triangle, uvec3 corners) {
    for (uint corner = 0; corner < 3; corner++) indices[3 * triangle + corner] = corners[corner];
}
