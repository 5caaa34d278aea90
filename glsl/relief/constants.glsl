// Constants that relief shares with Rust, which reads them from here.

// Stored distances count quarters of a cell.
const uint STEPS_PER_CELL = 4u;
// The UV limit of a side that rays may cross, such as a cylinder's seam.
const float UNBOUNDED = 1000000.0;
