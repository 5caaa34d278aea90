// Constants that subdivision shares with Rust, which reads them from here.

// The invocations in a group of any of the compute shaders.
const uint GROUP = 128;
const uint MAX_LEVEL = 12;
// The bins of each level's histogram of errors.
const uint BINS = 64;
// In place of an index, as for the neighbour across an open boundary.
const uint NONE = 0xffffffffu;

// `RefineBlock::mode`: split the nodes that are not flat, or all of them.
const uint ADAPTIVE = 0, UNIFORM = 1;

// `CageRoot::flags`. One root of each face, and one at each point of the cage, does the work that they all share.
const uint FIRST_OF_FACE = 1, FIRST_OF_POINT = 2;
// The root's face can be drawn from its corners alone, and one of those triangles starts at this root.
const uint NEEDS_NO_CENTRE = 4, STARTS_TRIANGLE = 8;

// The sizes of a `CageRoot`, a `CagePatch` and a `Split`, in texels of 16 bytes.
const uint ROOT_TEXELS = 7;
const int PATCH_TEXELS = 5, SPLIT_TEXELS = 3;
// The first four texels of a `CageRoot`.
const uint US = 0, VS = 1, COLORS = 2, NEIGHBOURS = 3;

// Marks a word of a root's quadtree that is the number of a patch, and not of four more words.
const uint LEAF = 1u << 31;
// The sharpness of a crease that is never rounded.
const float INFINITELY_SHARP = 10.0;

// The first word of a vertex's root coordinates holds its root, and from this bit up its level.
const uint LEVEL_SHIFT = 28, ROOT_MASK = (1u << LEVEL_SHIFT) - 1u;
// The words of a vertex's attributes.
const uint ATTRIBUTE_WORDS = 7;
// The edges that each vertex brings to the list of links. A root has two vertices of its own.
const uint VERTEX_LINKS = 4, ROOT_LINKS = 2 * VERTEX_LINKS;
