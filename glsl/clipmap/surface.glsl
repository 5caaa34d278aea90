// The height of the rings as draw.vert places them, for passes that stand things on the ground.
// src/clipmap/drawn_surface.rs describes the fields. The includer declares the image `heights`.
#include "clipmap/map.glsl"

struct SurfaceBlock {
    ivec2 viewer_cell;
    vec2 viewer_within;
    ivec2 map_first;
    ivec2 map_last;
    int texture_side;
    int reach;
    float blend_per_cell;
    float finest;
    int coarsest;
    int padding;
};

// Cells of level 0 from the viewer's, and the height.
vec3 surface_sample(SurfaceBlock surface, ivec2 at, int level) {
    at = clamp_to_map(at, level, surface.map_first, surface.map_last);
    float height = imageLoad(heights, ivec3(at & (surface.texture_side - 1), level + 1)).r;
    return vec3(min(at << level, surface.map_last) - surface.viewer_cell, height);
}

vec3 surface_vertex(SurfaceBlock surface, ivec2 at, int level) {
    vec3 point = surface_sample(surface, at, level);
    vec2 from_viewer = ldexp(abs(point.xy - surface.viewer_within), ivec2(-level));
    float rising = (max(from_viewer.x, from_viewer.y) - float(surface.reach)) * surface.blend_per_cell + 1.0;
    float blend = clamp(max(rising, surface.finest - float(level)), 0.0, 1.0);
    if (blend == 0.0 || level == surface.coarsest) return point;
    vec3 ends = surface_sample(surface, at >> 1, level + 1) + surface_sample(surface, (at + 1) >> 1, level + 1);
    return mix(point, 0.5 * ends, blend);
}

// `place` is in cells of level 0 from the viewer's. False where no ring is drawn.
bool drawn_height(SurfaceBlock surface, vec2 place, out float height) {
    ivec2 finest_cell = clamp(surface.viewer_cell + ivec2(floor(place)), surface.map_first, surface.map_last - 1);
    // The first ring that could reach it, or else the next.
    ivec2 away = abs(finest_cell - surface.viewer_cell);
    int level = max(findMSB(max(away.x, away.y) / (surface.reach + 2)) + 1, int(surface.finest));
    ivec2 in_ring = (finest_cell >> level) - ((surface.viewer_cell >> (level + 1)) * 2 - surface.reach);
    level += int(any(greaterThanEqual(uvec2(in_ring), uvec2(2 * surface.reach + 2))));
    if (level > surface.coarsest) return false;

    ivec2 cell = finest_cell >> level;
    vec3 first = surface_vertex(surface, cell, level), last = surface_vertex(surface, cell + 1, level);
    vec2 within = (place - first.xy) / max(last.xy - first.xy, 1e-6);
    vec3 side = surface_vertex(surface, cell + (within.x > within.y ? ivec2(1, 0) : ivec2(0, 1)), level);
    height = first.z + (side.z - first.z) * max(within.x, within.y) + (last.z - side.z) * min(within.x, within.y);
    return true;
}
