//! Heights on the CPU: where they come from, and queries against them. Nothing here knows Vulkan.

pub mod grid;
mod region;
mod source;
#[cfg(feature = "oro")]
pub mod stream;

pub use region::Region;
pub use source::{HeightSource, SourceError, Urgency, Voids, last_sample};
