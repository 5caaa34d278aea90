// Constants that occlusion culling shares with Rust, which reads them from here.

// A cell of the pyramid's level 0 is 4 pixels wide.
const int CELL_SHIFT = 2;
// The boxes that one group of invocations tests against the pyramid.
const uint TESTS_IN_A_GROUP = 64u;
