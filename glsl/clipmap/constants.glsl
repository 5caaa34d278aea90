// Constants that the clipmap shares with Rust, which reads them from here.
#ifndef CLIPMAP_CONSTANTS
#define CLIPMAP_CONSTANTS

// The side of the textures of the largest ring. That of any smaller ring's divides it.
const int MAX_TEXTURE_SIDE = 2048;

// Synthesised gullies deepen with the slope up to this one; without a limit they would steepen themselves without end.
const float STEEPEST = 0.75;
// Their waves to a sample. Much more would alias; less would repeat what the coarser level did.
const float FREQUENCY = 0.21875;

// A height that no residual would give exactly is sent in the residual's place, times 2 to the first power. Any value
// of at least 2 to the second power is such a height.
const int WHOLE_HEIGHT_SHIFT = 80, MAX_RESIDUAL_SHIFT = 40;

#endif
