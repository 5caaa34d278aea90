//! Heights streamed from an `.oro` file through a cache of decoded tiles.

mod cache;
mod cached_tile;
mod heights;
mod queue;
mod settings;
mod workers;

pub use heights::StreamedHeights;
pub use settings::{StreamSettings, StreamStats};
pub use workers::Workers;
