// Constants that all techniques share with Rust, which reads them from here.
#ifndef COMMON_CONSTANTS
#define COMMON_CONSTANTS

// The side of a square group of invocations, in compute shaders that fill a rectangle.
const uint GROUP_SIDE = 8u;
const uint MAX_CASCADES = 4u;
// Beyond this share of its half width, a shadow cascade fades into the next.
const float CASCADE_FADE_START = 0.88;
// What the colour attachment wants: the values of `ColorOutput`.
const uint OUTPUT_LINEAR = 0u, OUTPUT_TONE_MAPPED = 1u, OUTPUT_ENCODED = 2u;

#endif
