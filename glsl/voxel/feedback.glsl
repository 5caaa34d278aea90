// What the transform-feedback passes share. They mesh one block at a time.

#include "voxel/batch.glsl"

layout(push_constant) uniform Current { int job; };

// A cell's marker has its case in the top byte.
uint case_of(uint cell) { return cell >> 24; }

uint triangles_of(uint cell) {
    return all(lessThan(marker_start(cell), ivec3(CELLS))) ? triangle_count(case_of(cell)) : 0u;
}

// Where method 3 keeps the index of an edge's vertex: the block's rows, each three texels a sample wide.
const ivec2 INDEX_MAP_SIZE = ivec2(INDEX_MAP_WIDTH, ROWS);
ivec2 index_texel(uint edge) {
    ivec3 start = marker_start(edge);
    return ivec2(3 * start.x + marker_axis(edge), start.y * SAMPLES + start.z);
}
