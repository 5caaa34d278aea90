// Constants that vegetation shares with Rust, which reads them from here.
#ifndef FLORA_CONSTANTS
#define FLORA_CONSTANTS

// The most species in a layer. It is a power of two.
const uint MAX_SPECIES = 16u;
// Each plant has a random rank below this. When a layer thins out with distance, the highest ranks go first.
const uint RANKS = 256u;
// What is planted late dissolves in over this many frames.
const uint FADE_FRAMES = 16u;
// A change of level lasts this share of the distance at which it starts.
const float TRANSITION = 1.0 / 6.0;
// The most that thinning widens a plant, and the most that its own random width does.
const float MAX_WIDENING = 2.2, MAX_WIDTH_SCALE = 1.12;
// The heights that shadow rays start at, as shares of the plant's.
const float LOW_FEELER = 0.3, HIGH_FEELER = 0.9;

// An impostor is baked from this many bearings, in rows from level to steeply down that are this many radians apart.
const uint IMPOSTOR_BEARINGS = 8u, IMPOSTOR_ROWS = 3u;
const float IMPOSTOR_ROW_STEP = 0.62;

// A page of the pool is a header, and then a record for each plant.
const uint HEADER_WORDS = 4u, PLANT_WORDS = 5u;
// The header's last word is the page's state. From the lowest bit it holds the number of plants, the ranks that do not
// dissolve in, and the frame from which the others do.
const uint STATE_WORD = HEADER_WORDS - 1u;
const uint OPAQUE_RANKS_SHIFT = 8u, FADE_START_SHIFT = 17u;

// How a record's values are quantised. This bit of the species' byte marks a plant that stands on the terrain.
const uint ON_TERRAIN_BIT = 128u;
// A part of the ground's normal, from -1 to 1, is stored as this times one more than it.
const float NORMAL_STEPS = 127.0;
// Each share of sunlight takes four bits.
const uint SUNLIGHT_STEPS = 15u;
const float TURN_STEPS = 256.0;
// The scale, and one more than the impostor's distance, are stored as logarithms.
const float SCALE_STEPS_PER_OCTAVE = 42.0, UNIT_SCALE_CODE = 127.0, DISTANCE_STEPS_PER_OCTAVE = 15.0;
// Tints and vertex colours go up to this. They are stored as square roots, which gives dark values more steps.
const float MAX_COLOR = 4.0;

// The most metres from a card's centre to its edge.
const float MAX_OFFSET = 16.0;
// From the lowest bit, the second word of a mesh's instance holds the opacity, the level and the first quad.
const uint LEVEL_SHIFT = 8u, FIRST_QUAD_SHIFT = 10u;

#endif
