//! The depth pyramid (Greene, Kass and Miller, "Hierarchical Z-Buffer Visibility", 1993), and its passes.

use std::sync::Arc;
use std::sync::atomic::{AtomicU64, Ordering::Relaxed};

use ash::vk;
use bytemuck::{Pod, Zeroable};
use glam::{IVec2, Mat4, UVec2, Vec3};

use super::boxes::{depth_bias, nearness_sign};
use super::query_set::QuerySet;
use crate::error::Result;
use crate::gpu::{
    self, Binding, Bindings, Buffer, ComputeProgram, Device, Filter, Frame, Groups, Image, ImageShape, Owned, Pass,
    SampledDepth, Use, shader,
};
use crate::view::View;

gpu::shader_constants! { "visibility/constants.glsl":
    const CELL_SHIFT: u32;
    const TILE_LEVELS: u32;
    const TESTS_IN_A_GROUP: u32;
}
/// The pixels along a cell of level 0.
const CELL: u32 = 1 << CELL_SHIFT;
const _: () = assert!(1 << TILE_LEVELS == ComputeProgram::GROUP_SIDE);
const COMPUTE: &[Use] = &[Use::ComputeStorage];

/// `PyramidPush` in `glsl/visibility/pyramid.glsl`.
#[derive(Clone, Copy, Pod, Zeroable)]
#[repr(C)]
pub(crate) struct PyramidPush {
    clip_from_relative: Mat4,
    offset: IVec2,
    size: UVec2,
    stride: u32,
    sign: f32,
    bias: f32,
    count: u32,
}

/// The farthest depth in each cell of the picture, at every scale, as `glsl/visibility/pyramid.glsl` reads it.
pub(crate) struct Pyramid {
    pub cells: Buffer,
    /// No other buffer of cells has the same, so it says whether a descriptor still names this one.
    pub identity: u64,
    pub push: PyramidPush,
}

impl Pyramid {
    /// Replaces `last` with the pyramid for this pass, in the same buffer if that is large enough.
    pub(super) fn fit(last: &mut Option<Self>, device: &Arc<Device>, pass: &Pass<'_, '_>, view: &View) -> Result<()> {
        static IDENTITIES: AtomicU64 = AtomicU64::new(0);
        let (offset, size, sign) = (pass.area.offset, pass.size(), nearness_sign(&pass.target));
        let push = PyramidPush {
            clip_from_relative: Mat4::from_scale(Vec3::new(1.0, 1.0, sign)) * view.clip_from_relative(),
            offset: IVec2::new(offset.x, offset.y),
            size,
            stride: 2 * size.max_element().div_ceil(CELL).next_power_of_two(),
            sign,
            bias: depth_bias(&pass.target, view),
            count: 0,
        };
        let bytes = 4 * u64::from(push.stride) * u64::from(size.y.div_ceil(CELL));
        let (cells, identity) = match last.take().filter(|last| last.cells.size >= bytes) {
            Some(last) => (last.cells, last.identity),
            None => (Buffer::on_device(device, "depth pyramid", bytes)?, IDENTITIES.fetch_add(1, Relaxed)),
        };
        *last = Some(Self { cells, identity, push });
        Ok(())
    }
}

pub(super) struct PyramidPrograms {
    base: ComputeProgram,
    from_samples: ComputeProgram,
    top: ComputeProgram,
    test: ComputeProgram,
    /// What a set names until it is pointed at the host's depth.
    stand_in: Image,
    sampler: Owned<vk::Sampler>,
}

impl PyramidPrograms {
    /// `any` is a storage buffer.
    pub fn new(device: &Arc<Device>, any: &Buffer) -> Result<Self> {
        let shape = ImageShape::flat(vk::Format::D16_UNORM, UVec2::ONE);
        let stand_in = Image::new(device, "depth stand-in", shape, vk::ImageUsageFlags::SAMPLED)?;
        let sampler = gpu::sampler(device, "depth", Filter::Nearest)?;
        let layout = bindings(device, Binding::ComputeSampled(&stand_in, &sampler), [any; 3])?;
        let program = |shader| ComputeProgram::new(device, shader, &layout);
        Ok(Self {
            base: program(shader!("visibility/pyramid_base.comp"))?,
            from_samples: program(shader!("visibility/pyramid_samples.comp"))?,
            top: program(shader!("visibility/pyramid_top.comp"))?,
            test: program(shader!("visibility/pyramid_test.comp"))?,
            stand_in,
            sampler,
        })
    }

    /// Builds `pyramid` from `depth`, and leaves it in `Use::ComputeStorage`.
    pub fn build(
        &mut self,
        frame: &mut Frame<'_>,
        device: &Arc<Device>,
        depth: SampledDepth,
        pyramid: &Pyramid,
        query_set: &mut QuerySet,
    ) -> Result<()> {
        let set = match query_set.pyramid_set.take().filter(|(identity, _)| *identity == pyramid.identity) {
            Some(set) => set,
            None => {
                let stand_in = Binding::ComputeSampled(&self.stand_in, &self.sampler);
                (
                    pyramid.identity,
                    bindings(device, stand_in, [&pyramid.cells, &query_set.proxies, &query_set.results])?,
                )
            }
        };
        let (_, set) = &*query_set.pyramid_set.insert(set);
        // In every frame, since a handle that looks the same may be a new view.
        let image =
            [vk::DescriptorImageInfo { sampler: self.sampler.raw, image_view: depth.view, image_layout: depth.layout }];
        let kind = vk::DescriptorType::COMBINED_IMAGE_SAMPLER;
        let write = vk::WriteDescriptorSet::default().dst_set(set.set).descriptor_type(kind).image_info(&image);
        // SAFETY: no frame in flight holds this set, this one has not bound it yet, and binding 0 is of that kind.
        unsafe { device.raw.update_descriptor_sets(&[write], &[]) };
        for program in [&mut self.base, &mut self.from_samples, &mut self.top, &mut self.test] {
            program.refresh();
        }

        // No test reads a level of one cell.
        let push = PyramidPush { count: (pyramid.push.stride / 2).ilog2(), ..pyramid.push };
        frame.scope(c"depth pyramid", |frame| {
            let base = if depth.samples == vk::SampleCountFlags::TYPE_1 { &self.base } else { &self.from_samples };
            frame.commands().buffers_barrier(COMPUTE, COMPUTE);
            frame.bind_compute(base, set);
            frame.dispatch(base, &push, push.size.map(|pixels| pixels.div_ceil(CELL)));

            if push.count > TILE_LEVELS + 1 {
                frame.commands().buffers_barrier(COMPUTE, COMPUTE);
                frame.run_groups(&self.top, set, &push, Groups::Count(1));
            }

            frame.commands().buffers_barrier(COMPUTE, COMPUTE);
        });
        Ok(())
    }

    /// Tests the query set's proxies against the pyramid just built, and leaves the results in `Use::ComputeStorage`.
    pub fn test(&self, frame: &mut Frame<'_>, pyramid: &Pyramid, query_set: &QuerySet) {
        let Some((_, set)) = &query_set.pyramid_set else { return };
        let tests = query_set.purposes.len() as u32;
        frame.bind_compute(&self.test, set);
        frame.push_compute(&self.test, &PyramidPush { count: tests, ..pyramid.push });
        frame.dispatch_groups(tests.div_ceil(TESTS_IN_A_GROUP));
    }
}

fn bindings(device: &Arc<Device>, depth: Binding<'_>, buffers: [&Buffer; 3]) -> Result<Bindings> {
    let [cells, proxies, results] = buffers.map(Binding::ComputeStorage);
    Bindings::new(device, "depth pyramid", &[depth, cells, proxies, results])
}

#[cfg(test)]
mod tests {
    use super::PyramidPush;
    use crate::gpu::shader_tests::assert_layout;
    use crate::visibility::proxy::Proxy;

    #[test]
    fn shaders_agree_on_every_field() {
        assert_layout!(PyramidPush: clip_from_relative, offset, size, stride, sign, bias, count);
        assert_layout!(Proxy: low, color, high);
    }
}
