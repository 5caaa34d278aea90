//! A descriptor set with one uniform block, for a fragment shader.

use ash::vk;

use super::{Engine, Result};

pub struct UniformSet {
    pub layout: vk::DescriptorSetLayout,
    pub set: vk::DescriptorSet,
    pool: vk::DescriptorPool,
    device: ash::Device,
}

impl UniformSet {
    pub fn new(engine: &mut Engine, block: &[u8]) -> Result<Self> {
        let (buffer, device, kind) = (engine.upload(block)?, engine.device.clone(), vk::DescriptorType::UNIFORM_BUFFER);
        let binding = vk::DescriptorSetLayoutBinding::default().descriptor_type(kind).descriptor_count(1);
        let bindings = [binding.stage_flags(vk::ShaderStageFlags::FRAGMENT)];
        let sizes = [vk::DescriptorPoolSize { ty: kind, descriptor_count: 1 }];
        let whole = [vk::DescriptorBufferInfo { buffer, offset: 0, range: vk::WHOLE_SIZE }];
        // SAFETY: plain creation on the engine's device, and the pool has room for the one set.
        unsafe {
            let layout = device.create_descriptor_set_layout(
                &vk::DescriptorSetLayoutCreateInfo::default().bindings(&bindings),
                None,
            )?;
            let pool = device.create_descriptor_pool(
                &vk::DescriptorPoolCreateInfo::default().max_sets(1).pool_sizes(&sizes),
                None,
            )?;
            let set = device.allocate_descriptor_sets(
                &vk::DescriptorSetAllocateInfo::default().descriptor_pool(pool).set_layouts(&[layout]),
            )?[0];
            device.update_descriptor_sets(
                &[vk::WriteDescriptorSet::default().dst_set(set).descriptor_type(kind).buffer_info(&whole)],
                &[],
            );
            Ok(Self { layout, set, pool, device })
        }
    }
}

impl Drop for UniformSet {
    fn drop(&mut self) {
        // SAFETY: the device is waited for first, and both objects are this one's alone.
        unsafe {
            let _ = self.device.device_wait_idle();
            self.device.destroy_descriptor_pool(self.pool, None);
            self.device.destroy_descriptor_set_layout(self.layout, None);
        }
    }
}
