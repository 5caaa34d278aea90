//! Collects what the validation layer reports.

use std::ffi::c_void;
use std::sync::{Arc, Mutex};

use ash::vk::{self, DebugUtilsMessageSeverityFlagsEXT as Severity, DebugUtilsMessageTypeFlagsEXT as Kind};

use crate::sync::lock;

/// A fault that repeats every frame would otherwise fill memory.
const MAX_MESSAGES: usize = 1000;

/// The validation layer's warnings and errors. Clones share one list.
///
/// Leaks are reported as the device is destroyed, so keep a clone and read it after everything else has dropped.
#[derive(Clone, Debug, Default)]
pub struct Validation(Arc<Mutex<Vec<String>>>);

impl Validation {
    /// Takes the messages so far; at most 1,000 are kept.
    pub fn take_messages(&self) -> Vec<String> {
        std::mem::take(&mut lock(&self.0))
    }

    /// The messenger must not outlive this list.
    pub(super) fn messenger_info(&self) -> vk::DebugUtilsMessengerCreateInfoEXT<'static> {
        // General messages are the loader's remarks about the machine, not faults in the program.
        vk::DebugUtilsMessengerCreateInfoEXT::default()
            .message_severity(Severity::WARNING | Severity::ERROR)
            .message_type(Kind::VALIDATION | Kind::PERFORMANCE)
            .pfn_user_callback(Some(collect))
            .user_data(Arc::as_ptr(&self.0).cast_mut().cast())
    }
}

unsafe extern "system" fn collect(
    _severity: Severity,
    _kind: Kind,
    data: *const vk::DebugUtilsMessengerCallbackDataEXT<'_>,
    messages: *mut c_void,
) -> vk::Bool32 {
    // SAFETY: the layer's data is valid during the call, and `Instance` keeps the list alive past its messenger.
    let (id, text, messages) = unsafe {
        let (id, text) = ((*data).message_id_name_as_c_str(), (*data).message_as_c_str());
        (id.unwrap_or_default(), text.unwrap_or_default(), &*messages.cast::<Mutex<Vec<String>>>())
    };
    // GPU-assisted validation says which features it has switched on for itself.
    if id == c"WARNING-Setting-Limit-Adjusted" {
        log::info!("{}", text.to_string_lossy());
        return vk::FALSE;
    }
    let mut messages = lock(messages);
    if messages.len() < MAX_MESSAGES {
        messages.push(format!("{}: {}", id.to_string_lossy(), text.to_string_lossy()));
    }
    vk::FALSE
}
