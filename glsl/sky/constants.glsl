// Constants that the sky and the glow share with Rust, which reads them from here.

// The metres after which the clouds repeat.
const float CLOUD_TILE = 16000.0;
// Texels along the side of the clouds' noise.
const float CLOUD_NOISE_SIDE = 256.0;
// The glow is blurred at one texel for this many pixels each way.
const int DOWNSAMPLING_SHIFT = 2, DOWNSAMPLING = 1 << DOWNSAMPLING_SHIFT;
