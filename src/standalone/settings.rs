//! How the standalone host sets up its device and targets.

use ash::vk;

use super::Validation;
use crate::error::{Error, Result};
use crate::gpu::{Features, GpuSettings, Target};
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
            gpu: GpuSettings::default(),
        }
    }
}

impl StandaloneSettings {
    pub(super) fn target(&self, color_format: vk::Format) -> Result<Target> {
        if !self.samples.is_power_of_two() || self.samples > 64 {
            return Err(Error::InvalidSetting(format!("{} is no sample count; use 1 or 4", self.samples)));
        }
        // Float depth is what makes reversed depth precise, and unlike D24S8 all desktop GPUs have it.
        let mut target = Target::new(color_format, vk::Format::D32_SFLOAT);
        target.samples = vk::SampleCountFlags::from_raw(self.samples);
        target.depth = self.depth;
        Ok(target)
    }
}
