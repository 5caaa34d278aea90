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

/// What adapts shaders to one use.
#[derive(Clone, Default)]
pub(crate) struct Specialization {
    /// The values of the specialisation constants, from 0 on.
    pub constants: Vec<u32>,
    /// Builds that take the place of the shaders with these names.
    pub builds: Arc<HashMap<&'static str, Vec<u32>>>,
}

impl Specialization {
    pub(super) fn with_info<T>(&self, create: impl FnOnce(&vk::SpecializationInfo<'_>) -> T) -> T {
        let entry = |id| vk::SpecializationMapEntry { constant_id: id, offset: 4 * id, size: 4 };
        let entries: Vec<_> = (0..self.constants.len() as u32).map(entry).collect();
        create(&vk::SpecializationInfo::default().map_entries(&entries).data(bytemuck::cast_slice(&self.constants)))
    }

    pub(super) fn module(&self, device: &Arc<Device>, shader: &Shader) -> Result<Owned<vk::ShaderModule>> {
        shader.module_or(device, self.builds.get(shader.name).cloned())
    }
}

impl Shader {
    pub(super) fn module(&self, device: &Arc<Device>) -> Result<Owned<vk::ShaderModule>> {
        self.module_or(device, None)
    }

    fn module_or(&self, device: &Arc<Device>, build: Option<Vec<u32>>) -> Result<Owned<vk::ShaderModule>> {
        let replacement = build.or_else(|| lock(&device.shaders.code).get(self.name).cloned());
        // Copied because included bytes have no alignment.
        let committed = || self.spirv.as_chunks().0.iter().copied().map(u32::from_le_bytes).collect();
        let code: Vec<u32> = replacement.unwrap_or_else(committed);
        let info = vk::ShaderModuleCreateInfo::default().code(&code);
        // SAFETY: the code is shaderc's output for Vulkan.
        Owned::new(device, self.name, unsafe { device.raw.create_shader_module(&info, None) })
    }
}

impl Device {
    /// Changes whenever hot reload replaces a shader.
    pub(crate) fn shader_generation(&self) -> u64 {
        self.shaders.generation()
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
