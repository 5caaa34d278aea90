// The first levels of the pyramid: each group reduces a square of level 0 to one cell. Define `base_cell` first.

layout(local_size_x = GROUP_SIDE, local_size_y = GROUP_SIDE) in;

shared float tile[GROUP_SIDE][GROUP_SIDE];

void main() {
    ivec2 cell = ivec2(gl_GlobalInvocationID.xy), local = ivec2(gl_LocalInvocationID.xy);
    bool is_inside = all(lessThanEqual(cell, last_cell(0)));
    // Sizes round up, so an odd last row or column is never lost. What lies past it hides nothing and reveals nothing.
    float least = is_inside ? base_cell(cell) : 1e30;
    if (is_inside) cells[cell_index(cell, 0)] = least;
    tile[local.y][local.x] = least;
    for (int level = 1; level <= TILE_LEVELS; level++) {
        barrier();
        int step = 1 << level - 1;
        if (((local.x | local.y) & 2 * step - 1) != 0) continue;
        least = min(min(least, tile[local.y][local.x + step]),
                    min(tile[local.y + step][local.x], tile[local.y + step][local.x + step]));
        tile[local.y][local.x] = least;
        if (is_inside && level < pyramid.count) cells[cell_index(cell >> level, level)] = least;
    }
}
