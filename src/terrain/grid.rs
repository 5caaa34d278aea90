//! Heights held in memory.
