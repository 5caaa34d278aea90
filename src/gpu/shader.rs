//! Compiled shaders: the committed SPIR-V, and what hot reload has put in its place.

use std::collections::HashMap;
use std::sync::atomic::{AtomicU64, Ordering};
use std::sync::{Arc, Mutex};

use ash::vk;

use super::{Device, Owned};
use crate::error::Result;
use crate::sync::lock;

#[derive(Clone, Copy, Debug)]
pub(crate) struct Shader {
    /// The source's path under `glsl/`.
    pub name: &'static str,
    pub spirv: &'static [u8],
}

/// The committed build of the source at this path under `glsl/`.
macro_rules! shader {
    ($name:literal) => {
        $crate::gpu::Shader {
            name: $name,
            spirv: include_bytes!(concat!(env!("CARGO_MANIFEST_DIR"), "/glsl/spv/", $name, ".spv")),
        }
    };
}
pub(crate) use shader;

impl Shader {
    pub(super) fn module(&self, device: &Arc<Device>) -> Result<Owned<vk::ShaderModule>> {
        let replacement = lock(&device.shaders.code).get(self.name).cloned();
        // Copied because included bytes have no alignment.
        let committed = || self.spirv.as_chunks().0.iter().copied().map(u32::from_le_bytes).collect();
        let code: Vec<u32> = replacement.unwrap_or_else(committed);
        let info = vk::ShaderModuleCreateInfo::default().code(&code);
        // SAFETY: the code is shaderc's output for Vulkan.
        Owned::new(device, self.name, unsafe { device.raw.create_shader_module(&info, None) })
    }
}

/// Shaders compiled since the program started, by name.
#[derive(Default)]
pub(super) struct Replacements {
    code: Mutex<HashMap<String, Vec<u32>>>,
    generation: AtomicU64,
}

impl Replacements {
    /// Changes whenever a shader is replaced; programs compare it with the one they were built at.
    pub fn generation(&self) -> u64 {
        self.generation.load(Ordering::Acquire)
    }

    #[cfg(feature = "shaderc")]
    pub fn replace(&self, name: &str, code: Vec<u32>) {
        lock(&self.code).insert(name.to_owned(), code);
        self.generation.fetch_add(1, Ordering::Release);
    }
}
