//! The pipelines of occlusion culling.

use std::sync::Arc;

use super::boxes::BoxProgram;
use super::predicates::predicate_bindings;
use super::pyramid::PyramidPrograms;
use crate::error::Result;
use crate::gpu::{Buffer, ComputeProgram, Device, Gpu, Target, shader};

pub(super) struct Programs {
    pub device: Arc<Device>,
    pub proxies: BoxProgram,
    pub outlines: BoxProgram,
    pub pyramid: PyramidPrograms,
    pub predicate: ComputeProgram,
}

impl Programs {
    pub fn new(gpu: &Gpu, target: &Target) -> Result<Self> {
        let (device, any) = (gpu.device.clone(), Buffer::on_device(&gpu.device, "occlusion stand-in", 4)?);
        let layout = predicate_bindings(&device, [&any; 3])?;
        Ok(Self {
            proxies: BoxProgram::for_proxies(gpu, target)?,
            outlines: BoxProgram::for_outlines(gpu)?,
            pyramid: PyramidPrograms::new(&device, &any)?,
            predicate: ComputeProgram::new(&device, shader!("visibility/predicate.comp"), &layout)?,
            device,
        })
    }
}
