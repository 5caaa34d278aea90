//! The sky behind everything, and the bloom, or glow, that is added to a finished picture.
//!
//! Both follow Whatley, "Toward Photorealism in Virtual Botany" (GPU Gems 2, chapter 1): the sky feeds a glow channel,
//! which is blurred and added to the frame.

mod clouds;
mod constants;
mod dome;
mod glow;

pub use dome::{Sky, SkySettings, SkyStats};
pub use glow::{Glow, GlowSettings};
