//! The debug labels that are open. Vulkan lets one span command buffers, but Mesa 22.3 then crashes, so they are closed
//! before a submit and opened again after it.

use std::ffi::CStr;

use ash::vk;

use super::Commands;

/// Deeper scopes get no label.
const DEEPEST: usize = 8;

#[derive(Default)]
pub(super) struct Labels {
    names: [&'static CStr; DEEPEST],
    depth: usize,
}

impl Labels {
    pub fn push(&mut self, commands: Commands<'_>, name: &'static CStr) {
        if let Some(place) = self.names.get_mut(self.depth) {
            *place = name;
            begin(commands, name);
        }
        self.depth += 1;
    }

    pub fn pop(&mut self, commands: Commands<'_>) {
        self.depth -= 1;
        if self.depth < DEEPEST {
            end(commands);
        }
    }

    pub fn suspend(&self, commands: Commands<'_>) {
        self.names.iter().take(self.depth).for_each(|_| end(commands));
    }

    pub fn resume(&self, commands: Commands<'_>) {
        self.names.iter().take(self.depth).for_each(|name| begin(commands, name));
    }
}

fn begin(Commands { device, raw }: Commands<'_>, name: &CStr) {
    if let Some(debug) = &device.debug {
        // SAFETY: the command buffer is recording.
        unsafe { debug.cmd_begin_debug_utils_label(raw, &vk::DebugUtilsLabelEXT::default().label_name(name)) };
    }
}

fn end(Commands { device, raw }: Commands<'_>) {
    if let Some(debug) = &device.debug {
        // SAFETY: a label is open in this command buffer.
        unsafe { debug.cmd_end_debug_utils_label(raw) };
    }
}
