// Constants that the voxels' meshing and queries share with Rust, which reads them from here.
//
// A user's density function is compiled into the same scope. So a new name here needs a prefix that keeps it apart from
// any that such a function might already declare.

// The shape that a field's density starts from.
const uint PLAIN = 0, PLANET = 1, ROCK = 2, ARCH = 3, VOLUME = 4;
// The lengths of the arrays in a field's uniform block.
const int FIELD_MAX_OCTAVES = 12, FIELD_MAX_WARPS = 2, FIELD_MAX_SHELVES = 8, FIELD_MAX_FLAT_SPOTS = 16;
// Ambient occlusion casts this many pairs of opposite rays.
const int FIELD_RAY_PAIRS = 16;
// The byte of a control map that changes nothing.
const float FIELD_CONTROL_UNIT = 128.0;
// Far enough from zero to put a vertex at the other end of its edge, and small enough to square.
const float DENSITY_LIMIT = 1e15;

// Noise comes from repeating volumes with this many texels a side.
const int FIELD_NOISE_BITS = 4, FIELD_NOISE_SIDE = 1 << FIELD_NOISE_BITS, FIELD_NOISE_VOLUMES = 4;
// One texel in the fixed point of an octave's matrix. A whole volume is 2^32, so it repeats where integers wrap.
const int FIELD_NOISE_TEXEL = 1 << 32 - FIELD_NOISE_BITS;

// The cells and samples along a block's side. A row of samples runs along x, and is numbered by y and then z.
const int CELLS = 32, SAMPLES = CELLS + 1, ROWS = SAMPLES * SAMPLES;
// Short occlusion rays read this many samples beyond a block's faces. Without them, normals read only one.
const int FULL_MARGIN = 4, STORED = SAMPLES + 2 * FULL_MARGIN;
// A vertex stands on one of this many steps of its edge. Whole numbers let two blocks agree exactly on one that they
// share.
const int EDGE_STEPS = 1024;

// The table of cases holds the cube's, and then the seam cell's. A triangle is a word with a byte for each corner.
const uint CUBE_CASE_WORDS = 8, SEAM_CASE_WORDS = 16, CUBE_CASE_COUNT = 256;
const int CUBE_MAX_TRIANGLES = 5;
// A case's first word has its number of triangles from this bit up.
const int CUBE_COUNT_SHIFT = 24, SEAM_COUNT_SHIFT = 16;
// A cube's edge is the number of the corner that it starts at, with its axis from this bit up.
const int CUBE_AXIS_SHIFT = 3;

// A job is the meshing of one block, and a batch is the jobs that go through the passes together.
const int BATCH_MAX_JOBS = 8;
// The invocations in a group of any meshing pass.
const int GROUP = 64;
// The four parts of a job's output. Each is counted in records: a vertex, or the three indices of a triangle.
const int VERTICES = 0, TRIANGLES = 1, SEAM_VERTICES = 2, SEAM_TRIANGLES = 3;
const uint BATCH_RECORD_WORDS = 3;
// The width of the texture in which method 3 keeps the index of each edge's vertex. It has a line for each row.
const int INDEX_MAP_WIDTH = 3 * SAMPLES;

// The scratch memory starts with a header. These are the first words of what it holds: the arguments of three
// dispatches, the list of the jobs that those run on, and each job's counters.
const int MARGIN_GROUPS = 0, VERTEX_GROUPS = 4, INDEX_GROUPS = 8, ACTIVE_JOBS = 12, BATCH_COUNTERS = 32;
const int BATCH_HEADER_WORDS = 256;
// A job's counters start with the size of each part of its output, and go on with these.
const int FOUND = 4, LISTED_CELLS = 5, FACE_TRIANGLES = 6, JOB_COUNTER_WORDS = 16;
// The bits of the counter FOUND.
const uint FOUND_SOLID = 1, FOUND_AIR = 2, FOUND_NAN = 4;

// After the header, each job has its densities, and then arrays that start at these words.
const int SIGNS = STORED * STORED * STORED;
const int ROW_COUNTS = SIGNS + 2 * ROWS;
const int ROW_STARTS = ROW_COUNTS + ROWS;
const int ROW_EDGES = ROW_STARTS + 3 * ROWS;
const int CELL_LIST = ROW_EDGES + 6 * ROWS;
const int JOB_WORDS = CELL_LIST + 2 * CELLS * CELLS * CELLS;

// The kinds of query, and the samples along each ray of an ambient one.
const uint CONTACT = 0, RAY = 1, AMBIENT = 2;
const int QUERY_AMBIENT_STEPS = 8;
