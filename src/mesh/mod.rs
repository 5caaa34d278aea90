//! Meshes, drawn in batches.
