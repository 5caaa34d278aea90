//! One tile to bytes and back.
//!
//! Encoding has three steps. `lattice` quantises the heights to whole numbers. `predict` subtracts from each what the
//! coarser parent tile predicts for it, which leaves small residuals. `entropy` compresses those. Where the decoded
//! height would be too far from the source's, a correction is stored that restores its exact bits.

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
