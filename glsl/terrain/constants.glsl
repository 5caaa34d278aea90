// Constants of the ground's shading that Rust shares, and reads from here.
#ifndef TERRAIN_CONSTANTS
#define TERRAIN_CONSTANTS

// The side of the tiling noise texture that gives the ground its fine detail, in texels.
const float GRAIN_SIDE = 256.0;

// Exposure is the ground's curvature, summed over scales: positive on crests and negative in gullies. Each level keeps
// this share of the coarser level's exposure, and adds its own curvature times this gain.
const float INHERITED_EXPOSURE = 0.84, CURVATURE_GAIN = 0.55;

// A shading texel stores a signed value as the byte (value + 1) * SIGNED_ZERO. So zero, and level ground, is exact.
const float SIGNED_ZERO = 127.0;

#endif
