// Constants that occlusion culling shares with Rust, which reads them from here.

// A cell of the pyramid's level 0 is 4 pixels wide.
const int CELL_SHIFT = 2;
// The levels above that which one group of GROUP_SIDE by GROUP_SIDE cells can make alone.
const int TILE_LEVELS = 3;
// The boxes that one group of invocations tests against the pyramid.
const uint TESTS_IN_A_GROUP = 64u;
