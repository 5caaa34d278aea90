//! Elevation files.
