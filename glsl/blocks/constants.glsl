// Constants that block terrain shares with Rust, which reads them from here.

// The cells along a block's side, and the vertices.
const int BLOCK_SHIFT = 4, BLOCK_CELLS = 1 << BLOCK_SHIFT, BLOCK_VERTICES = BLOCK_CELLS + 1;

// A block's vertices are numbered row by row. The lower edge of each skirt has those numbers plus a multiple of the
// stride.
const int SKIRT_STRIDE_SHIFT = 9, SKIRT_STRIDE = 1 << SKIRT_STRIDE_SHIFT;

// An instance's number interleaves the block's two coordinates, each of this many bits and one more that says whether
// it is mirrored. Above those comes a bit for each of the four skirts.
const int COORDINATE_BITS = 10, FIRST_SKIRT_BIT = 2 * (COORDINATE_BITS + 1);

// The invocations in a group of the shadow pass.
const int SHADOW_GROUP = 64;
