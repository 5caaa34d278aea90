// Constants that meshes share with Rust, which reads them from here.

// A position is a cell and an offset in it. Within this many metres, a float is good to 0.03 mm.
const float CELL_SIZE = 1024.0;

// A level of detail has this many binary digits.
const uint LEVEL_PLANES = 3u, MAX_LEVELS = 1u << LEVEL_PLANES;
// An instance may be pinned to a level of detail. The largest number that fits says that it is not.
const uint LEVEL_BITS = 4u, AUTOMATIC_LEVEL = (1u << LEVEL_BITS) - 1u;
// Visible instances are listed by level, and within a level the mirrored ones come last.
const uint BUCKETS = 2u * MAX_LEVELS;

// The instances that are bounded and culled together.
const uint CLUSTER_SIZE = 128u, MASK_WORDS = CLUSTER_SIZE / 32u;
// What culling lists: all that is in view, or only what showed in the last frame, which at first is not known.
const uint PHASE_WHOLE = 0u, PHASE_EARLY = 1u, PHASE_FIRST_EARLY = 2u;

// The instances in the uniform buffer of a draw: the 16 KiB that every device allows.
const uint WINDOW = 256u;
// The textures of a material.
const uint MAP_COUNT = 5u;

// The views that the pool is culled for at once, the camera's among them.
const uint MAX_VIEWS = 8u;
// The `kind` of a cluster whose objects have never changed.
const uint STILL_CLUSTER = 1u;
// The array that pooled materials find their textures in, under descriptor indexing.
const uint MAX_TEXTURES = 4096u;
// The size of a `PooledSurface`, in texels of four words.
const uint SURFACE_TEXELS = 7u + 3u * MAX_LEVELS / 4u;
