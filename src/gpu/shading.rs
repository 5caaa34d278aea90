//! A host's own fragment shader, in the place of the techniques' shading.

use std::sync::atomic::{AtomicU64, Ordering::Relaxed};
use std::sync::{Arc, Mutex};

use ash::vk::{self, Handle};

use super::{Device, Gpu, Owned, Target};
use crate::error::{Error, Result};
use crate::sync::lock;

/// Techniques use the sets before it, and every device can bind four.
pub(super) const HOST_SET: u32 = 3;

/// A fragment shader of your own, and the colour attachments that it fills.
///
/// A technique that draws to [`target`](Self::target) sends it its opaque surfaces, and draws nothing else.
/// `docs/embedding.md` lists the shader's inputs.
pub struct Shading {
    device: Arc<Device>,
    shader: Arc<HostShader>,
}

pub(super) struct HostShader {
    pub id: u64,
    pub module: Owned<vk::ShaderModule>,
    pub color_formats: Vec<vk::Format>,
    pub set_layout: Option<vk::DescriptorSetLayout>,
    set: AtomicU64,
}

impl HostShader {
    /// The host's descriptor set, if its shader has one.
    pub fn set(&self) -> Result<Option<vk::DescriptorSet>> {
        let set = vk::DescriptorSet::from_raw(self.set.load(Relaxed));
        match self.set_layout {
            Some(_) if set.is_null() => Err(Error::Misuse("this Shading needs `use_set` before a draw")),
            layout => Ok(layout.map(|_| set)),
        }
    }
}

/// The shaders of every live [`Shading`], which targets name by number so that they stay plain data.
#[derive(Default)]
pub(super) struct HostShaders(Mutex<Vec<Arc<HostShader>>>);

impl HostShaders {
    pub fn of(&self, target: &Target) -> Result<Option<Arc<HostShader>>> {
        let find = |id| lock(&self.0).iter().find(|shader| shader.id == id).cloned();
        target.shading.map(|id| find(id).ok_or(Error::StaleHandle("Target of a Shading"))).transpose()
    }
}

impl Shading {
    /// Takes a fragment shader whose entry point is `main`. Its own resources, if it has any, are set 3.
    ///
    /// # Safety
    /// `spirv` is valid for this device, reads only the documented inputs and what `set_layout` declares, and writes
    /// attachments of `color_formats`, which the device can render to. `set_layout` is of this device, has no dynamic
    /// offsets, and outlives this object.
    pub unsafe fn new(
        gpu: &Gpu,
        spirv: &[u32],
        color_formats: &[vk::Format],
        set_layout: Option<vk::DescriptorSetLayout>,
    ) -> Result<Self> {
        static NEXT_ID: AtomicU64 = AtomicU64::new(0);
        let (device, count) = (&gpu.device, color_formats.len());
        let most = device.limits.max_color_attachments as usize;
        if !(1..=most).contains(&count) || color_formats.contains(&vk::Format::UNDEFINED) {
            return Err(Error::InvalidSetting(format!("a Shading needs 1 to {most} colour formats, all defined")));
        }
        let info = vk::ShaderModuleCreateInfo::default().code(spirv);
        // SAFETY: the caller vouches for the code.
        let module = Owned::new(device, "host shader", unsafe { device.raw.create_shader_module(&info, None) })?;
        let (id, color_formats) = (NEXT_ID.fetch_add(1, Relaxed), color_formats.to_vec());
        let shader = Arc::new(HostShader { id, module, color_formats, set_layout, set: AtomicU64::new(0) });
        lock(&device.host_shaders.0).push(shader.clone());
        Ok(Self { device: device.clone(), shader })
    }

    /// `base`, with these colour attachments and this shader in the place of its own.
    pub fn target(&self, base: &Target) -> Target {
        Target { color_format: self.shader.color_formats[0], shading: Some(self.shader.id), ..*base }
    }

    /// Binds `set` as set 3 in the draws that are recorded from now on.
    ///
    /// # Safety
    /// `set` has the layout given to [`new`](Self::new), and stays valid until those draws have finished.
    pub unsafe fn use_set(&mut self, set: vk::DescriptorSet) {
        self.shader.set.store(set.as_raw(), Relaxed);
    }
}

impl Drop for Shading {
    fn drop(&mut self) {
        lock(&self.device.host_shaders.0).retain(|shader| shader.id != self.shader.id);
    }
}
