#version 450
// Places a footprint's vertex in its ring, and blends it into the coarser ring towards the edge.
// src/clipmap/height_query.rs is the same surface on the CPU.
#include "common/host.glsl"
#include "common/view.glsl"
#include "terrain/cover.glsl"
#include "clipmap/constants.glsl"
#include "clipmap/draw.glsl"
#include "clipmap/map.glsl"
#include "clipmap/shading.glsl"

layout(set = 1, binding = 0) uniform sampler2DArray heights;
layout(set = 1, binding = 1) uniform sampler2DArray holes;
layout(set = 1, binding = 2) uniform sampler2DArray shading;

layout(location = 0) in uvec2 grid;
layout(location = 1) in uvec4 piece;
layout(location = 2) in uint piece_level;

// Cells of this ring from a point at which all its textures wrap, then the blend and the height. It is not
// `centroid`, which lavapipe gets wrong by a share of the value: here, many cells.
layout(location = 0) out vec4 cells_blend_height;
layout(location = 1) centroid out vec4 haze_and_level;
layout(location = 2) centroid out vec4 transmittance_and_hole;
layout(location = 3) out vec3 drape_uv_and_pixel;
layout(location = 4) out vec3 out_position;

// A depth-only pass and a colour pass must agree.
invariant gl_Position;

layout(constant_id = 2) const bool RECEIVES_SHADOWS = false;

// In cells of a ring, a multiple of the period of every texture that it reads.
const int TEXTURE_PERIOD = MAX_TEXTURE_SIDE;

ivec2 on_map(ivec2 at, int level) {
    return clamp_to_map(at, level, clipmap.map_first, clipmap.map_last);
}

// Cells of level 0 from the anchor, and the height. A sample that two levels share gets the same bits in both.
vec3 sample_at(ivec2 at, int level) {
    at = on_map(at, level);
    float height = texelFetch(heights, ivec3(at & (clipmap.texture_side - 1), level + 1), 0).r;
    return vec3(min(at << level, clipmap.map_last) - clipmap.anchor, height);
}

float is_hole(ivec2 at, int level) {
    ivec3 texel = ivec3(on_map(at, level) & (clipmap.texture_side - 1), level - clipmap.detail_levels);
    return sign(texelFetch(holes, texel, 0).r);
}

// Positive in a hole. At the data's own level, a hole takes every triangle that it touches, and synthesised levels
// keep that outline. Coarser levels cut halfway along an edge, so that one missing sample does not grow as they do.
float hole_at(ivec2 at, int level) {
    if (level > clipmap.detail_levels) return is_hole(at, level) - 0.5;
    int halvings = clipmap.detail_levels - level;
    ivec2 cell = at >> halvings, within = at - (cell << halvings);
    ivec2 side = within.x > within.y ? ivec2(1, 0) : ivec2(0, 1);
    vec2 weights = vec2(max(within.x, within.y), min(within.x, within.y)) / float(1 << halvings);
    return is_hole(cell, clipmap.detail_levels) * (1.0 - weights.x)
         + is_hole(cell + side, clipmap.detail_levels) * (weights.x - weights.y)
         + is_hole(cell + 1, clipmap.detail_levels) * weights.y;
}

void main() {
    int level = int(piece_level);
    float per_cell = ldexp(1.0, -level);
    ivec2 ring_start = (clipmap.viewer_cell >> (level + 1)) * 2 - int(clipmap.reach);
    // Vertices past a short tile's end, or past the map's, fall onto the last, and their triangles vanish.
    ivec2 span = ivec2(piece.zw) - ivec2(piece.xy);
    ivec2 at = ring_start + ivec2(piece.xy) + sign(span) * min(ivec2(grid), abs(span));
    at = clamp(at, clipmap.map_first >> level, 2 * on_map(ivec2(1 << 30), level + 1));

    // By place and not by index, so that vertices which stand together on the map's edge blend together.
    vec2 from_viewer = abs(vec2(min(at << level, clipmap.map_last) - clipmap.viewer_cell) - clipmap.viewer_within);
    float rising = (max(from_viewer.x, from_viewer.y) * per_cell - clipmap.reach) * clipmap.blend_per_cell + 1.0;
    float blend = level == clipmap.coarsest ? 0.0 : clamp(max(rising, clipmap.finest - float(level)), 0.0, 1.0);

    precise vec3 point = sample_at(at, level);
    float hole = HAS_HOLES ? hole_at(at, level) : 0.0;
    if (blend > 0.0) {
        // The ends of the coarser edge, or diagonal, that this vertex halves; for an even vertex, itself twice.
        ivec2 first = at >> 1, last = (at + 1) >> 1;
        point = point * (1.0 - blend) + (sample_at(first, level + 1) + sample_at(last, level + 1)) * 0.5 * blend;
        if (HAS_HOLES) hole = mix(hole, 0.5 * (hole_at(first, level + 1) + hole_at(last, level + 1)), blend);
    }

    precise vec3 position = vec3(point.xy * clipmap.cell_size, point.z).xzy + clipmap.anchor_position;
    gl_Position = view.clip_from_relative * vec4(position, 1.0);
    if (DEPTH_ONLY) return;

    ivec2 texture_origin = ring_start & -TEXTURE_PERIOD;
    vec2 cells = vec2(at - texture_origin) + (point.xy - vec2((at << level) - clipmap.anchor)) * per_cell;
    // Haze changes slowly enough to be found for each vertex.
    vec3 transmittance = UNLIT ? vec3(1.0) : haze_transmittance(position);
    if (!UNLIT) {
        cells_blend_height = vec4(cells, blend, point.z);
        haze_and_level = vec4(haze_color(position * inversesqrt(dot(position, position) + 1e-12)) * (1.0 - transmittance), level);
    }
    if (!UNLIT || HAS_HOLES) transmittance_and_hole = vec4(transmittance, hole);
    vec2 drape_uv = (point.xy + vec2(clipmap.anchor)) * clipmap.drape_scale + clipmap.drape_offset;
    if (!UNLIT || HAS_DRAPE) drape_uv_and_pixel = vec3(drape_uv, gl_Position.w * clipmap.cells_per_pixel * per_cell);
    if (RECEIVES_SHADOWS) out_position = position;
    if (HOST_SHADES) {
        Ground ground = unpack_ground(shading_at(shading, cells, clipmap.texture_side, float(level), blend));
        vec3 normal = normalize(ground.normal);
        export_surface(position, normal, drape_uv,
                       vec4(cover(clipmap.palette, point.z, normal, ground.exposure, vec4(0.0)), 1.0 - sign(max(hole, 0.0))));
    }
}
