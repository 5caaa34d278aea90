//! Keeps a batch's instances, culls them and picks their levels of detail, on the CPU.

pub(super) mod clusters;
pub(super) mod detail;
pub(super) mod runs;
pub(super) mod tracked;
