//! What techniques ask of a device, in a form that a host can use before the device exists.

use std::ffi::CStr;

use ash::vk;

use crate::error::{Doing, Error, Result};
use crate::features::Features;

const DEVICE_EXTENSIONS: [(Features, &CStr); 3] = [
    (Features::CALIBRATED_TIMESTAMPS, ash::ext::calibrated_timestamps::NAME),
    (Features::CONDITIONAL_RENDERING, ash::ext::conditional_rendering::NAME),
    (Features::TRANSFORM_FEEDBACK, ash::ext::transform_feedback::NAME),
];

impl Features {
    /// What `physical_device` offers. [`DEBUG_UTILS`](Self::DEBUG_UTILS) belongs to the instance, so add it yourself.
    ///
    /// # Safety
    /// `instance` is live, was created for Vulkan 1.3 or later, and `physical_device` came from it.
    pub unsafe fn supported(instance: &ash::Instance, physical_device: vk::PhysicalDevice) -> Result<Self> {
        // SAFETY: the caller vouches for both handles.
        let extensions = unsafe { instance.enumerate_device_extension_properties(physical_device) };
        let extensions = extensions.doing("list device extensions")?;
        let is_offered = |name: &CStr| extensions.iter().any(|found| found.extension_name_as_c_str() == Ok(name));
        let offered = DEVICE_EXTENSIONS.iter().filter(|(_, name)| is_offered(name));
        let mut supported: Self = offered.map(|(feature, _)| *feature).collect();

        let mut found = DeviceFeatures::default();
        // SAFETY: the same handles, and each structure is chained only if the device knows it.
        unsafe {
            let mut all = vk::PhysicalDeviceFeatures2::default();
            if instance.get_physical_device_properties(physical_device).api_version >= vk::API_VERSION_1_3 {
                all = all.push_next(&mut found.vulkan_12).push_next(&mut found.vulkan_13);
            }
            if supported.contains(Self::CONDITIONAL_RENDERING) {
                all = all.push_next(&mut found.conditional_rendering);
            }
            if supported.contains(Self::TRANSFORM_FEEDBACK) {
                all = all.push_next(&mut found.transform_feedback);
            }
            instance.get_physical_device_features2(physical_device, &mut all);
            found.core = all.features;
        }
        for (feature, switch) in found.switches() {
            supported.set(feature, *switch == vk::TRUE);
        }
        Ok(supported)
    }

    /// The device extensions to enable for these features.
    pub fn device_extensions(self) -> impl Iterator<Item = &'static CStr> {
        DEVICE_EXTENSIONS.into_iter().filter(move |(feature, _)| self.contains(*feature)).map(|(_, name)| name)
    }

    /// The feature structures to create a device with.
    pub fn device_features(self) -> DeviceFeatures {
        let mut structures = DeviceFeatures::default();
        for (feature, switch) in structures.switches() {
            *switch = self.contains(feature).into();
        }
        structures
    }

    pub(crate) fn require(self, needed: Self, needed_by: &'static str) -> Result<()> {
        let missing = needed - self;
        if missing.is_empty() { Ok(()) } else { Err(Error::MissingFeatures { needed_by, missing }) }
    }
}

/// Vulkan's feature structures with a set of [`Features`] switched on. Switch on your own, then [`chain`](Self::chain).
#[derive(Clone, Copy, Debug, Default)]
#[non_exhaustive]
pub struct DeviceFeatures {
    /// Vulkan 1.0.
    pub core: vk::PhysicalDeviceFeatures,
    /// Vulkan 1.1.
    pub vulkan_11: vk::PhysicalDeviceVulkan11Features<'static>,
    /// Vulkan 1.2.
    pub vulkan_12: vk::PhysicalDeviceVulkan12Features<'static>,
    /// Vulkan 1.3.
    pub vulkan_13: vk::PhysicalDeviceVulkan13Features<'static>,
    /// Chained only if its main feature is on.
    pub conditional_rendering: vk::PhysicalDeviceConditionalRenderingFeaturesEXT<'static>,
    /// Chained only if its main feature is on.
    pub transform_feedback: vk::PhysicalDeviceTransformFeedbackFeaturesEXT<'static>,
}

impl DeviceFeatures {
    /// Adds the structures to `info`.
    pub fn chain<'a>(&'a mut self, mut info: vk::DeviceCreateInfo<'a>) -> vk::DeviceCreateInfo<'a> {
        if self.conditional_rendering.conditional_rendering == vk::TRUE {
            info = info.push_next(&mut self.conditional_rendering);
        }
        if self.transform_feedback.transform_feedback == vk::TRUE {
            info = info.push_next(&mut self.transform_feedback);
        }
        info.enabled_features(&self.core)
            .push_next(&mut self.vulkan_11)
            .push_next(&mut self.vulkan_12)
            .push_next(&mut self.vulkan_13)
    }

    fn switches(&mut self) -> [(Features, &mut vk::Bool32); 13] {
        [
            (Features::DYNAMIC_RENDERING, &mut self.vulkan_13.dynamic_rendering),
            (Features::SYNCHRONIZATION_2, &mut self.vulkan_13.synchronization2),
            (Features::FILL_MODE_NON_SOLID, &mut self.core.fill_mode_non_solid),
            (Features::SAMPLER_ANISOTROPY, &mut self.core.sampler_anisotropy),
            (Features::OCCLUSION_QUERY_PRECISE, &mut self.core.occlusion_query_precise),
            (Features::CONDITIONAL_RENDERING, &mut self.conditional_rendering.conditional_rendering),
            (Features::TRANSFORM_FEEDBACK, &mut self.transform_feedback.transform_feedback),
            (Features::GEOMETRY_SHADER, &mut self.core.geometry_shader),
            (Features::MULTI_DRAW_INDIRECT, &mut self.core.multi_draw_indirect),
            (Features::DRAW_INDIRECT_FIRST_INSTANCE, &mut self.core.draw_indirect_first_instance),
            (Features::DRAW_INDIRECT_COUNT, &mut self.vulkan_12.draw_indirect_count),
            (Features::TEXTURE_INDEXING, &mut self.vulkan_12.shader_sampled_image_array_non_uniform_indexing),
            (Features::TEXTURE_COMPRESSION_BC, &mut self.core.texture_compression_bc),
        ]
    }
}

/// The least that a device's limits may be. Each is named after its field in `VkPhysicalDeviceLimits`.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Limits {
    /// The side of the largest image.
    pub max_image_dimension_2d: u32,
    /// The most layers in an image.
    pub max_image_array_layers: u32,
    /// The most bytes of push constants.
    pub max_push_constants_size: u32,
    /// The most storage buffers that one shader binds.
    pub max_per_stage_descriptor_storage_buffers: u32,
}

impl Limits {
    /// Names the first limit in which `device` falls short.
    pub fn check(&self, device: &vk::PhysicalDeviceLimits) -> Result<()> {
        let limits = [
            ("maxImageDimension2D", self.max_image_dimension_2d, device.max_image_dimension2_d),
            ("maxImageArrayLayers", self.max_image_array_layers, device.max_image_array_layers),
            ("maxPushConstantsSize", self.max_push_constants_size, device.max_push_constants_size),
            (
                "maxPerStageDescriptorStorageBuffers",
                self.max_per_stage_descriptor_storage_buffers,
                device.max_per_stage_descriptor_storage_buffers,
            ),
        ];
        match limits.into_iter().find(|(_, needed, found)| found < needed) {
            Some((name, needed, found)) => {
                Err(Error::Unsupported(format!("{name} is {found}, and {needed} is needed")))
            }
            None => Ok(()),
        }
    }
}

/// What a technique needs of a Vulkan 1.3 device, and what else it can use. Each has a `REQUIREMENTS` constant.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Requirements {
    /// Creating the technique fails without these.
    pub required: Features,
    /// Used when enabled.
    pub optional: Features,
    /// The least limits, at the technique's largest settings.
    pub limits: Limits,
}

impl Requirements {
    /// What the [`Gpu`](super::Gpu) itself asks; every technique's requirements include it.
    pub(crate) const BASE: Self = Self {
        required: Features::DYNAMIC_RENDERING.union(Features::SYNCHRONIZATION_2),
        optional: Features::DEBUG_UTILS.union(Features::CALIBRATED_TIMESTAMPS),
        limits: Limits {
            max_image_dimension_2d: 1,
            max_image_array_layers: 1,
            max_push_constants_size: 128,
            max_per_stage_descriptor_storage_buffers: 4,
        },
    };

    /// What serves both `self` and `other`.
    #[must_use]
    pub const fn and(self, other: Self) -> Self {
        const fn larger(a: u32, b: u32) -> u32 {
            if a > b { a } else { b }
        }
        let (a, b) = (self.limits, other.limits);
        Self {
            required: self.required.union(other.required),
            optional: self.optional.union(other.optional),
            limits: Limits {
                max_image_dimension_2d: larger(a.max_image_dimension_2d, b.max_image_dimension_2d),
                max_image_array_layers: larger(a.max_image_array_layers, b.max_image_array_layers),
                max_push_constants_size: larger(a.max_push_constants_size, b.max_push_constants_size),
                max_per_stage_descriptor_storage_buffers: larger(
                    a.max_per_stage_descriptor_storage_buffers,
                    b.max_per_stage_descriptor_storage_buffers,
                ),
            },
        }
    }

    /// The same, for shaders that bind `count` storage buffers.
    pub(crate) const fn with_storage_buffers(mut self, count: u32) -> Self {
        self.limits.max_per_stage_descriptor_storage_buffers = count;
        self
    }

    /// The features to enable on a device that offers `supported`, or an error that names what it lacks.
    pub fn choose(&self, supported: Features) -> Result<Features> {
        supported.require(self.required, "Orogen")?;
        Ok(self.required | (self.optional & supported))
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn choosing_takes_offered_options_and_names_what_is_missing() {
        assert_eq!(Requirements::BASE.choose(Features::all() - Features::DEBUG_UTILS).unwrap().names().count(), 3);
        let error = Requirements::BASE.choose(Features::DYNAMIC_RENDERING).unwrap_err().to_string();
        assert!(error.contains("synchronization2") && !error.contains("dynamicRendering"), "{error}");
    }

    #[test]
    fn every_feature_has_a_name_and_a_way_to_enable_it() {
        assert_eq!(Features::all().names().count(), Features::all().iter().count());
        for feature in (Features::all() - Features::DEBUG_UTILS).iter() {
            let switches = feature.device_features().switches().iter().filter(|(_, on)| **on == vk::TRUE).count();
            assert!(switches <= 1 && switches + feature.device_extensions().count() >= 1, "{feature}");
        }
    }

    #[test]
    fn a_short_limit_is_named() {
        let device = vk::PhysicalDeviceLimits { max_image_dimension2_d: 64, ..Default::default() };
        let error = Requirements::BASE.limits.check(&device).unwrap_err().to_string();
        assert_eq!(error, "maxImageArrayLayers is 0, and 1 is needed");
    }
}
