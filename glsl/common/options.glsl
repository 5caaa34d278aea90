// A pipeline's options, as the bits of one specialisation constant. A technique names each of its own with
// `const bool NAME = OPTION(bit);`, and `shader_options!` gives Rust the same names.

layout(constant_id = 1) const uint options = 0u;
#define OPTION(bit) ((options & 1u << bit) != 0u)
