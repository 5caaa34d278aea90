#version 450
// Moves each plant of the terrain to the height at which the clipmap now draws the ground under it.
#include "common/constants.glsl"
#include "flora/pool.glsl"

layout(local_size_x = GROUP_SIDE, local_size_y = GROUP_SIDE) in;

layout(set = 0, binding = 0, r32f) uniform readonly image2DArray heights;
layout(set = 0, binding = 1) buffer Pool { uint words[]; };

#include "clipmap/surface.glsl"

layout(push_constant) uniform RootsPush {
    SurfaceBlock surface;
    ivec2 centre;
    vec2 centre_place;
    vec2 cell_size;
    uint page_shift;
    uint pages;
};

void main() {
    uint group = gl_WorkGroupID.y * gl_NumWorkGroups.x + gl_WorkGroupID.x;
    uint number = group * (GROUP_SIDE * GROUP_SIDE) + gl_LocalInvocationIndex;
    uint index = number & ((1u << page_shift) - 1u);
    if (number >> page_shift >= pages) return;
    uint page = page_start(number >> page_shift, page_shift), record = record_start(page, index);
    if (index >= plants_in_page(words[page + STATE_WORD]) || (words[record + 3u] >> 24 & ON_TERRAIN_BIT) == 0u) return;

    vec2 cells = vec2(ivec2(words[page], words[page + 1u]) - centre) + unpackUnorm2x16(words[record]);
    float height;
    if (drawn_height(surface, centre_place + cells * cell_size, height)) {
        words[record + 1u] = floatBitsToUint(height - float(int(words[page + 2u])));
    }
}
