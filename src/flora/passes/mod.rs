//! What runs on the device, and the lists that feed it.

mod blocks;
mod draw;
mod lists;
mod look;
mod resident;
mod roots;
mod sheets;

pub(super) use draw::{Drawer, Moment};
pub(super) use resident::{Resident, Sowing};
pub(super) use roots::Roots;
