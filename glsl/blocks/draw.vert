#version 450
// Finds its block from the instance's number (src/blocks/cull.rs) and its vertex from the index (src/blocks/strip.rs).
#include "common/host.glsl"
#include "common/view.glsl"
#include "terrain/cover.glsl"
#include "terrain/ground.glsl"
#include "blocks/constants.glsl"
#include "blocks/draw.glsl"

layout(set = 1, binding = 0) readonly buffer Heights { float heights[]; };
layout(set = 1, binding = 1) readonly buffer Holes { uint holes[]; };

layout(push_constant) uniform LevelPush { float level; };

// Cells from the first sample, the height, and the cells that a pixel spans.
layout(location = 0) out vec4 cells_height_pixel;
layout(location = 1) centroid out vec3 haze;
layout(location = 2) centroid out vec4 transmittance_and_hole;
layout(location = 3) flat out vec2 level_and_parity;
layout(location = 4) out vec3 out_position;
layout(location = 5) out vec2 drape_uv;

// A depth-only pass and a colour pass must agree.
invariant gl_Position;

layout(constant_id = 2) const bool RECEIVES_SHADOWS = false;

// Dividing one of a block's vertex numbers by BLOCK_VERTICES is multiplying by this, and shifting down by 12.
const int PER_ROW = (1 << 12) / BLOCK_VERTICES + 1;

ivec2 block_of(int instance) {
    ivec2 bits = ivec2(instance, instance >> 1) & (0x55555555 >> (30 - 2 * COORDINATE_BITS));
    bits = (bits | bits >> 1) & 0x33333333;
    bits = (bits | bits >> 2) & 0x0f0f0f0f;
    bits = (bits | bits >> 4) & 0x00ff00ff;
    bits = (bits | bits >> 8) & 0x0000ffff;
    // The top bit says that the rest are inverted.
    return (bits ^ -(bits >> COORDINATE_BITS)) & ((1 << COORDINATE_BITS) - 1);
}

void main() {
    ivec2 block = block_of(gl_InstanceIndex);
    // Side 0 is the surface itself.
    int vertex = gl_VertexIndex & (SKIRT_STRIDE - 1), side = gl_VertexIndex >> SKIRT_STRIDE_SHIFT;
    int row = vertex * PER_ROW >> 12;
    // Vertices past the map's edge fall onto it, and their triangles vanish.
    ivec2 at = min(BLOCK_CELLS * block + ivec2(vertex - BLOCK_VERTICES * row, row), map.last);
    int index = at.y * (map.last.x + 1) + at.x;
    float height = heights[index];

    // A sample that two blocks share gets the same bits in both.
    precise vec3 position = vec3(vec2(at - map.anchor) * map.cell_size, height).xzy + map.anchor_position;
    if (HAS_SKIRTS && side > 0 && (gl_InstanceIndex >> (FIRST_SKIRT_BIT - 1 + side) & 1) != 0) {
        position.y -= map.skirt.x + map.skirt.y * distance(position, map.detail_eye);
    }
    gl_Position = view.clip_from_relative * vec4(position, 1.0);
    if (DEPTH_ONLY) return;

    float hole = HAS_HOLES ? float(holes[index >> 5] >> (index & 31) & 1u) : 0.0;
    cells_height_pixel = vec4(at, height, gl_Position.w * map.cells_per_pixel);
    // Haze changes slowly enough to be found for each vertex.
    vec3 transmittance = UNLIT ? vec3(1.0) : haze_transmittance(position);
    haze = haze_color(-towards_eye(position)) * (1.0 - transmittance);
    transmittance_and_hole = vec4(transmittance, hole);
    if (COLOR_BY_LEVEL) level_and_parity = vec2(level, (block.x ^ block.y) & 1);
    if (HAS_DRAPE) drape_uv = to_uv(vec2(at), map.drape_uv);
    if (RECEIVES_SHADOWS) out_position = position;
    if (HOST_SHADES) {
        Ground ground = unpack_ground(textureLod(shading, vec3(to_uv(vec2(at), map.shading_uv), 0.0), 0.0));
        vec3 normal = normalize(ground.normal);
        vec3 color = cover(map.palette, height, normal, ground.exposure, vec4(0.0));
        export_surface(position, normal, to_uv(vec2(at), map.drape_uv), vec4(color, 1.0 - hole));
    }
}
