//! The `.oro` pyramid, through its public interface.
#![cfg(feature = "oro")]
#![allow(clippy::unwrap_used, reason = "a test's helpers fail by panicking, as the test does")]

#[path = "../common/allocations.rs"]
mod allocations;
mod anatomy;
mod baking;
mod damage;
mod fixtures;
mod round_trip;
mod streaming;
mod support;
mod voids;
