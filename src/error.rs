//! The error of everything that touches the device.

use ash::vk;

use crate::features::Features;

/// The result of a call that touches the device.
pub type Result<T, E = Error> = std::result::Result<T, E>;

/// Why a call that touches the device failed.
#[derive(Debug, thiserror::Error)]
#[non_exhaustive]
pub enum Error {
    /// No Vulkan loader, driver or usable device was found.
    #[error("{0}")]
    NoDevice(String),
    /// Validation was asked for, and its layer is not installed.
    #[error("the Vulkan validation layer is not installed; install vulkan-validationlayers or the Vulkan SDK")]
    NoValidationLayer,
    /// Something needs features that the host did not enable.
    #[error("{needed_by} needs {missing}, which the device lacks or was created without")]
    MissingFeatures {
        /// The technique or setting.
        needed_by: &'static str,
        /// What to enable.
        missing: Features,
    },
    /// The device cannot do something at the size or in the format asked.
    #[error("{0}")]
    Unsupported(String),
    /// A setting is out of range.
    #[error("{0}")]
    InvalidSetting(String),
    /// Calls came in an order, or with arguments, that the documentation rules out.
    #[error("{0}")]
    Misuse(&'static str),
    /// A model breaks a rule or is past a limit.
    #[error("{name}: {cause}")]
    InvalidModel {
        /// The name that it was added under.
        name: String,
        /// The element at fault, and what is wrong with it.
        cause: String,
    },
    /// A handle names something that has been removed, or that belongs to another object.
    #[error("the {0} is stale: what it named has been removed, or belongs to another object")]
    StaleHandle(&'static str),
    /// The allocator refused a request.
    #[error("cannot allocate {bytes} bytes of GPU memory for {name}: {cause}")]
    OutOfMemory {
        /// What the memory was for.
        name: &'static str,
        /// How much was asked for.
        bytes: u64,
        /// What the allocator said.
        cause: Box<dyn std::error::Error + Send + Sync>,
    },
    /// The frames in flight have used up one of the budgets in [`GpuSettings`](crate::gpu::GpuSettings).
    #[error("the frames in flight have used up GpuSettings::{budget}; raise it")]
    BudgetFull {
        /// The name of the setting.
        budget: &'static str,
    },
    /// The device was lost. Everything made from it can still be dropped.
    #[error("the Vulkan device was lost; drop everything made from it and start again")]
    DeviceLost,
    /// Any other Vulkan call failed.
    #[error("Vulkan could not {action}: {result:?}")]
    Vulkan {
        /// What was being done.
        action: &'static str,
        /// What the driver returned.
        result: vk::Result,
    },
}

/// Gives a failed Vulkan call its context.
pub(crate) trait Doing<T> {
    /// `action` completes the sentence "Vulkan could not ...".
    fn doing(self, action: &'static str) -> Result<T>;
}

impl<T> Doing<T> for ash::prelude::VkResult<T> {
    fn doing(self, action: &'static str) -> Result<T> {
        self.map_err(|result| match result {
            vk::Result::ERROR_DEVICE_LOST => Error::DeviceLost,
            result => Error::Vulkan { action, result },
        })
    }
}
