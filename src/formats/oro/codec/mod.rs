//! One tile to bytes and back.
//!
//! Heights become whole numbers on a `lattice`, `predict` turns those into residuals against the parent tile, and
//! `entropy` codes the residuals. Wherever that misses the source by too much, a correction restores its exact bits.

mod bits;
mod cpu;
mod decode;
mod encode;
mod entropy;
mod histogram;
mod lattice;
mod precision;
mod predict;
mod tile;

pub(crate) use decode::decode;
pub(crate) use encode::{Deviation, Encoder, Patch};
pub(crate) use precision::Tolerance;
pub(crate) use tile::{NO_RANGE, Tile, TileFrame, height_range, union};

/// Residuals are coded in the contexts below this one, chosen by the size of their neighbours.
const FIRST_CORRECTION_CONTEXT: u8 = 44;
/// Runs of valid samples are coded in this context, and runs of voids in the next.
const FIRST_RUN_CONTEXT: u8 = 62;
const CONTEXTS: usize = 64;
