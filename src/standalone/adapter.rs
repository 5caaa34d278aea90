//! The machine's physical devices, and the choice of one.

use std::ffi::CStr;

use ash::vk;

use super::instance::{Instance, no_driver};
use crate::error::{Error, Result};
use crate::gpu::{Features, Requirements};

/// A physical device.
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct Adapter {
    /// The name that its driver gives it.
    pub name: String,
    /// Discrete, integrated, software and so on.
    pub kind: vk::PhysicalDeviceType,
    /// Its Vulkan version: major, minor and patch.
    pub api_version: [u32; 3],
    /// Its driver's name and version.
    pub driver: String,
    /// Which of the features that Orogen knows it offers.
    pub features: Features,
    /// Why Orogen cannot use it, if it cannot.
    pub unusable: Option<String>,
    pub(super) handle: vk::PhysicalDevice,
    pub(super) queue_family: u32,
}

/// Every physical device, in the order that [`StandaloneSettings::device`](super::StandaloneSettings::device) counts.
pub fn adapters() -> Result<Vec<Adapter>> {
    list(&Instance::new(&[], None)?, &|_, _| true)
}

/// `presents` says whether a queue family of a device can show frames where they are wanted.
pub(super) fn list(instance: &Instance, presents: &dyn Fn(vk::PhysicalDevice, u32) -> bool) -> Result<Vec<Adapter>> {
    // SAFETY: the instance is live. The loader reports a machine without devices as an error.
    let handles = unsafe { instance.raw.enumerate_physical_devices() }.unwrap_or_default();
    if handles.is_empty() {
        return Err(no_driver("no Vulkan device was found"));
    }
    handles.into_iter().map(|handle| describe(instance, handle, presents)).collect()
}

fn describe(
    instance: &Instance,
    handle: vk::PhysicalDevice,
    presents: &dyn Fn(vk::PhysicalDevice, u32) -> bool,
) -> Result<Adapter> {
    let mut driver = vk::PhysicalDeviceDriverProperties::default();
    // SAFETY: queries on a device of this Vulkan 1.3 instance; the driver's properties are core from 1.2.
    let (properties, families, mut features) = unsafe {
        let properties = instance.raw.get_physical_device_properties(handle);
        if properties.api_version >= vk::API_VERSION_1_2 {
            let mut all = vk::PhysicalDeviceProperties2::default().push_next(&mut driver);
            instance.raw.get_physical_device_properties2(handle, &mut all);
        }
        let families = instance.raw.get_physical_device_queue_family_properties(handle);
        (properties, families, Features::supported(&instance.raw, handle)?)
    };
    features.set(Features::DEBUG_UTILS, instance.has_debug_utils);
    let general = vk::QueueFlags::GRAPHICS | vk::QueueFlags::COMPUTE;
    let family =
        (0..).zip(&families).find(|(index, family)| family.queue_flags.contains(general) && presents(handle, *index));
    let version = properties.api_version;
    let missing = Requirements::BASE.required - features;
    let unusable = if version < vk::API_VERSION_1_3 {
        Some("it does not have Vulkan 1.3".to_owned())
    } else if !missing.is_empty() {
        Some(format!("it lacks {missing}"))
    } else {
        family.is_none().then(|| "no queue of it can draw, compute and present here".to_owned())
    };
    let text = |text: Result<&CStr, _>| text.unwrap_or_default().to_string_lossy().into_owned();
    Ok(Adapter {
        name: text(properties.device_name_as_c_str()),
        kind: properties.device_type,
        api_version: [vk::api_version_major(version), vk::api_version_minor(version), vk::api_version_patch(version)],
        driver: format!("{} {}", text(driver.driver_name_as_c_str()), text(driver.driver_info_as_c_str()))
            .trim()
            .to_owned(),
        features,
        unusable,
        handle,
        queue_family: family.map_or(0, |(index, _)| index),
    })
}

/// The strongest usable adapter among those that `wanted` names, by index or by part of the name.
pub(super) fn choose<'a>(adapters: &'a [Adapter], wanted: Option<&str>) -> Result<&'a Adapter> {
    use vk::PhysicalDeviceType as Kind;
    // A number of three digits or more is part of a model's name.
    let index = wanted.and_then(|wanted| wanted.parse::<usize>().ok()).filter(|index| *index < 100);
    let named = |(at, adapter): &(usize, &Adapter)| match (index, wanted) {
        (Some(index), _) => *at == index,
        (None, Some(part)) => adapter.name.to_lowercase().contains(&part.to_lowercase()),
        (None, None) => true,
    };
    let strength = [Kind::DISCRETE_GPU, Kind::INTEGRATED_GPU, Kind::VIRTUAL_GPU];
    let weakness = |adapter: &Adapter| strength.iter().position(|kind| *kind == adapter.kind).unwrap_or(strength.len());
    let candidates = adapters.iter().enumerate().filter(named).map(|(_, adapter)| adapter);
    match candidates.min_by_key(|adapter| (adapter.unusable.is_some(), weakness(adapter))) {
        Some(Adapter { name, unusable: Some(reason), .. }) => Err(Error::NoDevice(format!(
            "cannot use {name} because {reason}; update its driver or pick another device"
        ))),
        Some(adapter) => Ok(adapter),
        None => {
            let names: Vec<_> =
                (0..).zip(adapters).map(|(index, adapter)| format!("{index}: {}", adapter.name)).collect();
            let wanted = wanted.unwrap_or_default();
            Err(Error::NoDevice(format!("no Vulkan device matches {wanted:?}; pick one of {}", names.join(", "))))
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn devices_are_chosen_by_strength_index_or_name() {
        let adapter = |name: &str, kind| Adapter { name: name.into(), kind, ..Adapter::default() };
        let adapters = [
            adapter("llvmpipe 7", vk::PhysicalDeviceType::CPU),
            Adapter { unusable: Some("it is old".into()), ..adapter("Relic", vk::PhysicalDeviceType::DISCRETE_GPU) },
            adapter("Model 780", vk::PhysicalDeviceType::INTEGRATED_GPU),
        ];
        let pick =
            |wanted| choose(&adapters, wanted).map(|found| found.name.as_str()).map_err(|error| error.to_string());
        assert_eq!(pick(None), Ok("Model 780"));
        assert_eq!(pick(Some("0")), Ok("llvmpipe 7"));
        assert_eq!(pick(Some("LLVM")), Ok("llvmpipe 7"));
        assert_eq!(pick(Some("780")), Ok("Model 780"));
        assert!(pick(Some("1")).unwrap_err().contains("it is old"));
        assert!(pick(Some("7")).unwrap_err().contains("2: Model 780"));
    }
}
