//! The `.oro` pyramid, through its public interface.
#![cfg(feature = "oro")]
#![allow(clippy::unwrap_used, reason = "a test's helpers fail by panicking, as the test does")]

#[path = "../common/allocations.rs"]
mod allocations;
mod baking;
mod damage;
mod file_layout;
mod fixtures;
mod round_trip;
mod streaming;
mod support;
mod voids;
