// Constants that the voxels' drawing shares with Rust, which reads them from here.

// Textures are placed in tiles, which wrap at this many. Every pattern repeats a whole number of times in it.
const float TEXTURE_PERIOD = 256.0;

// How a draw is fading. An instance has this from bit FADE_SHIFT up, and its block's level in the bits below.
const int FADE_NONE = 0, FADE_IN = 1, FADE_OUT = 2, FADE_SHIFT = 8;
