//! For callers with no engine: a safe host that makes its own instance and device, with or without a window.
//!
//! It uses the techniques through the same [`Frame`](crate::gpu::Frame) and [`Pass`](crate::gpu::Pass) as any other
//! host. Unlike the rest of the library, it submits and waits.

mod adapter;
mod attachments;
mod canvas;
mod hdr;
mod headless;
mod instance;
mod offscreen;
#[cfg(feature = "window")]
mod overlay;
mod queue;
mod settings;
mod slot;
#[cfg(feature = "window")]
mod surface;
#[cfg(feature = "window")]
mod swapchain;
#[cfg(test)]
mod tests;
mod validation;
#[cfg(feature = "window")]
mod windowed;

pub use adapter::{Adapter, adapters};
pub use canvas::Canvas;
pub use headless::Headless;
#[cfg(feature = "window")]
pub use overlay::Overlay;
pub use settings::StandaloneSettings;
pub use validation::Validation;
#[cfg(feature = "window")]
pub use windowed::Windowed;
