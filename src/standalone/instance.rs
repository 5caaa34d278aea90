//! The standalone host's Vulkan instance.

use std::ffi::CStr;

use ash::vk;

use super::Validation;
use crate::error::{Doing, Error, Result};

const VALIDATION_LAYER: &CStr = c"VK_LAYER_KHRONOS_validation";

/// Without the second, the layer silently misses hazards in shaders.
const LAYER_SWITCHES: [&CStr; 2] = [c"validate_sync", c"syncval_shader_accesses_heuristic"];

pub(super) fn no_driver(problem: &str) -> Error {
    Error::NoDevice(format!(
        "{problem}; install your GPU's Vulkan driver, or Mesa's software one (libvulkan1 and mesa-vulkan-drivers on \
         Debian and Ubuntu)"
    ))
}

pub(super) struct Instance {
    pub raw: ash::Instance,
    pub has_debug_utils: bool,
    messenger: Option<vk::DebugUtilsMessengerEXT>,
    pub entry: ash::Entry,
    _validation: Option<Validation>,
}

/// The wanted instance extensions that are on offer, and the flags that go with them.
fn optional_extensions(offered: impl Fn(&CStr) -> bool) -> (Vec<&'static CStr>, vk::InstanceCreateFlags) {
    // Without portability enumeration the loader hides layered drivers such as MoltenVK.
    let portability = ash::khr::portability_enumeration::NAME;
    let extensions: Vec<_> =
        [ash::ext::debug_utils::NAME, portability].into_iter().filter(|name| offered(name)).collect();
    let mut flags = vk::InstanceCreateFlags::empty();
    if extensions.contains(&portability) {
        flags |= vk::InstanceCreateFlags::ENUMERATE_PORTABILITY_KHR;
    }
    (extensions, flags)
}

pub(super) fn lists(extensions: &[vk::ExtensionProperties], name: &CStr) -> bool {
    extensions.iter().any(|extension| extension.extension_name_as_c_str() == Ok(name))
}

impl Instance {
    pub fn new(surface_extensions: &[&CStr], validation: Option<&Validation>) -> Result<Self> {
        // SAFETY: loading the system's Vulkan loader runs its initialisers, as any Vulkan program must.
        let entry = unsafe { ash::Entry::load() }.map_err(|_| no_driver("no Vulkan loader was found"))?;
        // SAFETY: a query with no preconditions.
        let list = |layer| unsafe { entry.enumerate_instance_extension_properties(layer) };
        let offered = list(None).map_err(|_| no_driver("no Vulkan driver was found"))?;
        let (mut extensions, flags) = optional_extensions(|name| lists(&offered, name));
        let has_debug_utils = extensions.contains(&ash::ext::debug_utils::NAME);
        if let Some(missing) = surface_extensions.iter().find(|name| !lists(&offered, name)) {
            return Err(no_driver(&format!("no Vulkan driver offers {}", missing.to_string_lossy())));
        }
        extensions.extend(surface_extensions);

        let application = vk::ApplicationInfo::default().engine_name(c"Orogen").api_version(vk::API_VERSION_1_3);
        let mut info = vk::InstanceCreateInfo::default().flags(flags).application_info(&application);
        let layers = [VALIDATION_LAYER.as_ptr()];
        let switches = LAYER_SWITCHES.map(|name| {
            let setting = vk::LayerSettingEXT::default().layer_name(VALIDATION_LAYER).setting_name(name);
            let setting = setting.ty(vk::LayerSettingTypeEXT::BOOL32).values(bytemuck::bytes_of(&vk::TRUE));
            // ash counts the bytes, and Vulkan the values.
            vk::LayerSettingEXT { value_count: 1, ..setting }
        });
        let mut settings = vk::LayerSettingsCreateInfoEXT::default().settings(&switches);
        let synchronization = [vk::ValidationFeatureEnableEXT::SYNCHRONIZATION_VALIDATION];
        let mut old_settings = vk::ValidationFeaturesEXT::default().enabled_validation_features(&synchronization);
        let mut reporting = validation.map(Validation::messenger_info);
        if let Some(reporting) = &mut reporting {
            let of_layer =
                list(Some(VALIDATION_LAYER)).ok().filter(|_| has_debug_utils).ok_or(Error::NoValidationLayer)?;
            info = info.enabled_layer_names(&layers).push_next(reporting);
            if lists(&of_layer, ash::ext::layer_settings::NAME) {
                // Chained without being enabled: the layer reads it anyway, and older loaders refuse the name.
                info = info.push_next(&mut settings);
            } else {
                log::warn!(
                    "the validation layer is old and misses some hazards; one from a current Vulkan SDK finds more"
                );
                extensions.push(ash::ext::validation_features::NAME);
                info = info.push_next(&mut old_settings);
            }
        }

        let extensions: Vec<_> = extensions.iter().map(|name| name.as_ptr()).collect();
        // SAFETY: everything that the info points to lives until the call returns.
        let raw = match unsafe { entry.create_instance(&info.enabled_extension_names(&extensions), None) } {
            Err(vk::Result::ERROR_INCOMPATIBLE_DRIVER) => return Err(no_driver("no Vulkan driver was found")),
            Err(vk::Result::ERROR_LAYER_NOT_PRESENT) => return Err(Error::NoValidationLayer),
            created => created.doing("create an instance")?,
        };
        let mut instance = Self { raw, has_debug_utils, messenger: None, entry, _validation: validation.cloned() };
        if let Some(validation) = validation {
            // SAFETY: the extension is enabled, and the instance holds the list that the callback writes to.
            let messenger =
                unsafe { instance.debug_utils().create_debug_utils_messenger(&validation.messenger_info(), None) };
            instance.messenger = Some(messenger.doing("create a debug messenger")?);
        }
        Ok(instance)
    }

    fn debug_utils(&self) -> ash::ext::debug_utils::Instance {
        ash::ext::debug_utils::Instance::new(&self.entry, &self.raw)
    }
}

impl Drop for Instance {
    fn drop(&mut self) {
        // SAFETY: devices and surfaces hold the instance in an `Arc`, so they are gone.
        unsafe {
            if let Some(messenger) = self.messenger {
                self.debug_utils().destroy_debug_utils_messenger(messenger, None);
            }
            self.raw.destroy_instance(None);
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn portability_enumeration_is_enabled_only_when_offered() {
        let portability = ash::khr::portability_enumeration::NAME;
        let with = optional_extensions(|name| name == portability);
        assert_eq!(with, (vec![portability], vk::InstanceCreateFlags::ENUMERATE_PORTABILITY_KHR));
        assert_eq!(optional_extensions(|_| false), (vec![], vk::InstanceCreateFlags::empty()));
    }
}
