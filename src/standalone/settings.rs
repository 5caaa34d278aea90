//! How the standalone host sets up its device and targets.

use ash::vk;

use super::Validation;
use super::hdr::HdrTarget;
use crate::error::{Error, Result};
use crate::gpu::{ColorOutput, Features, GpuSettings, Target};
use crate::sky::GlowSettings;
use crate::view::Depth;

/// How [`Headless`](super::Headless) and `Windowed` set up their device and targets.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct StandaloneSettings {
    /// An index into [`adapters`](super::adapters), or part of a name. By default, the strongest usable device.
    pub device: Option<String>,
    /// Turns on the validation layer, with its synchronization checks, and collects its messages here.
    pub validation: Option<Validation>,
    /// Features to leave off although the device has them, to try the fallbacks.
    pub masked_features: Features,
    /// Samples a pixel. Every device has 1, the default, and 4.
    pub samples: u32,
    /// Which way depth runs.
    pub depth: Depth,
    /// What shaders write to the target. By default, what suits its format.
    pub color_output: Option<ColorOutput>,
    /// Draws each frame in linear light, adds bloom with these settings, and then tone-maps it. The `target` that
    /// techniques are created for then has a floating-point format.
    pub glow: Option<GlowSettings>,
    /// Upload budgets.
    pub gpu: GpuSettings,
}

impl Default for StandaloneSettings {
    fn default() -> Self {
        Self {
            device: None,
            validation: None,
            masked_features: Features::empty(),
            samples: 1,
            depth: Depth::Reversed,
            color_output: None,
            glow: None,
            gpu: GpuSettings::default(),
        }
    }
}

/// What a host's pictures are made of, at any size.
#[derive(Clone, Copy)]
pub(super) struct Output {
    /// What techniques draw to.
    pub target: Target,
    /// Of the finished picture.
    pub format: vk::Format,
    pub glow: Option<GlowSettings>,
}

impl StandaloneSettings {
    pub(super) fn output(&self, format: vk::Format) -> Result<Output> {
        if !self.samples.is_power_of_two() || self.samples > 64 {
            return Err(Error::InvalidSetting(format!("{} is no sample count; use 1 or 4", self.samples)));
        }
        // Float depth is what makes reversed depth precise, and unlike D24S8 all desktop GPUs have it.
        let mut target =
            Target::new(if self.glow.is_some() { HdrTarget::FORMAT } else { format }, vk::Format::D32_SFLOAT);
        target.samples = vk::SampleCountFlags::from_raw(self.samples);
        target.depth = self.depth;
        target.output = self.color_output.unwrap_or(target.output);
        Ok(Output { target, format, glow: self.glow })
    }
}
