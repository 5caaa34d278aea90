//! The engine, on a device of its own that has only what the technique asked for.

use std::sync::Arc;

use ash::vk;
use orogen::glam::{UVec2, Vec3};
use orogen::gpu::*;
use orogen::standalone::Headless;
use orogen::view::{Camera, Depth, Light};

use crate::device_memory::{AllocationCounts, CountingAllocator};
use crate::engine::{COLOR_FORMAT, DEPTH_FORMAT, Engine};
use crate::subjects::Technique;
use crate::{Subject, driver};

/// The picture is two of these, side by side.
const HALF: UVec2 = UVec2::new(64, 48);

#[derive(Clone, Copy, Debug)]
pub struct Setup {
    pub frames_in_flight: u32,
    pub depth: Depth,
    pub format: vk::Format,
    pub samples: vk::SampleCountFlags,
    pub masked: Features,
    pub budgets: GpuSettings,
}

impl Default for Setup {
    fn default() -> Self {
        let (samples, masked, budgets) = (vk::SampleCountFlags::TYPE_1, Features::empty(), GpuSettings::default());
        Self { frames_in_flight: 1, depth: Depth::Reversed, format: COLOR_FORMAT, samples, masked, budgets }
    }
}

/// A technique on a `Gpu` of its own, and what it draws in each half. It is prepared for `camera`.
pub struct Embedded {
    pub gpu: Gpu,
    pub technique: Box<dyn Technique>,
    pub camera: Camera,
    pub halves: [Option<Camera>; 2],
}

struct Device {
    raw: ash::Device,
    cache: vk::PipelineCache,
}

impl Drop for Device {
    fn drop(&mut self) {
        // SAFETY: the engine has waited for it, and the layer reports whatever a technique has left.
        unsafe {
            self.raw.destroy_pipeline_cache(self.cache, None);
            self.raw.destroy_device(None);
        }
    }
}

pub struct Host<'a> {
    pub engine: Engine,
    pub counts: Arc<AllocationCounts>,
    pub target: Target,
    features: Features,
    budgets: GpuSettings,
    device: Device,
    /// Only its instance is used, which has the validation layer.
    validated: &'a Headless,
}

impl<'a> Host<'a> {
    pub fn new(validated: &'a Headless, subject: &Subject, setup: &Setup) -> Self {
        let (instance, physical, _) = validated.gpu().raw();
        let features = subject.requirements.choose(validated.adapter().features - setup.masked).unwrap();
        let extensions: Vec<_> = features.device_extensions().map(|name| name.as_ptr()).collect();
        let family = crate::engine::Vulkan::queue_family(instance, physical).unwrap();
        let queues = [vk::DeviceQueueCreateInfo::default().queue_family_index(family).queue_priorities(&[1.0])];
        let info = vk::DeviceCreateInfo::default().queue_create_infos(&queues).enabled_extension_names(&extensions);
        // SAFETY: only supported features are enabled, and the device drops after the engine.
        let (device, mut engine) = unsafe {
            subject.requirements.limits.check(&instance.get_physical_device_properties(physical).limits).unwrap();
            let raw = instance.create_device(physical, &features.device_features().chain(info), None).unwrap();
            let (size, format) = ([2 * HALF.x, HALF.y], (setup.format, setup.samples));
            let engine = Engine::with_format((instance, physical, &raw), size, setup.frames_in_flight, format).unwrap();
            (Device { cache: raw.create_pipeline_cache(&Default::default(), None).unwrap(), raw }, engine)
        };
        let mut target = Target::new(setup.format, DEPTH_FORMAT);
        (target.samples, target.depth, engine.far) = (setup.samples, setup.depth, setup.depth.far());
        Self { engine, counts: Arc::default(), target, features, budgets: setup.budgets, device, validated }
    }

    pub fn lend(&self) -> orogen::Result<Gpu> {
        let (instance, physical, _) = self.validated.gpu().raw();
        let device = driver::fallible(instance, &self.device.raw);
        let mut host = HostDevice::new(instance, physical, &device, self.engine.queue_family, self.features);
        host.allocator = Some(Box::new(CountingAllocator {
            inner: GpuAllocator::new(self.engine.allocator.clone()),
            counts: self.counts.clone(),
        }));
        host.pipeline_cache = self.device.cache;
        // SAFETY: that is this device, and each test finishes its frames before it drops a technique.
        unsafe { Gpu::new(host, &self.budgets) }
    }

    /// It draws in the left half.
    pub fn embed(&self, subject: &Subject, camera: Camera) -> orogen::Result<Embedded> {
        let gpu = self.lend()?;
        Ok(Embedded { technique: (subject.create)(&gpu, &self.target)?, gpu, camera, halves: [Some(camera), None] })
    }

    /// Records all the techniques into one command buffer, and submits it whatever happens.
    pub fn frame(&mut self, embedded: &mut [Embedded]) -> orogen::Result<()> {
        let (Self { engine, target, .. }, mut result) = (self, Ok(()));
        let (commands, completed) = engine.begin_frame().unwrap();
        let mut open = Vec::new();
        for Embedded { gpu, technique, camera, halves } in embedded {
            // SAFETY: the engine has waited for `completed`, and the commands are submitted below.
            match unsafe { gpu.begin_frame(commands, FrameNumbers { recording: engine.frame, completed }) } {
                Ok(mut frame) => {
                    result =
                        result.and(technique.prepare(&mut frame, &camera.view(HALF, target.depth), &Light::default()));
                    open.push((frame, technique, halves));
                }
                Err(error) => result = Err(error),
            }
        }
        // A frame goes on in another command buffer once it has submitted, so only the last technique may.
        let (last, attachments) = (open.len().saturating_sub(1), engine.attachments(vk::AttachmentLoadOp::LOAD));
        let drawn = engine.render(|| {
            for (number, (frame, technique, halves)) in open.iter_mut().enumerate() {
                for (half, camera) in (0..).zip(**halves).filter_map(|(half, camera)| Some((half, camera?))) {
                    let mut submit = |commands: &mut _, fence| engine.submit_part(commands, fence);
                    let (mut allowed, (image, view)) = (Interruptions::new(engine.scope(&attachments)), engine.depth());
                    allowed.depth = Some(DepthImage { image, view, layout: vk::ImageLayout::GENERAL });
                    if number == last {
                        allowed.submit = Some(&mut submit);
                    }
                    let offset = vk::Offset2D { x: half * HALF.x as i32, y: 0 };
                    let area = vk::Rect2D { offset, extent: vk::Extent2D { width: HALF.x, height: HALF.y } };
                    // SAFETY: this is the engine's scope, which has that target, and `allowed` describes it.
                    let mut pass = unsafe { frame.interruptible_pass(target, area, allowed) };
                    technique.draw(&mut pass, &camera.view(HALF, target.depth))?;
                }
            }
            Ok(())
        });
        open.into_iter().for_each(|(frame, ..)| _ = frame.finish());
        engine.submit().unwrap();
        result.and(drawn)
    }

    /// Draws until all is there and has been for a few frames, and returns the halves as sRGB.
    pub fn settle(&mut self, embedded: &mut [Embedded]) -> [Vec<[u8; 3]>; 2] {
        let is_complete = |_: &u32| {
            self.frame(embedded).unwrap();
            embedded.iter().all(|one| one.technique.is_complete())
        };
        assert!((0..400).filter(is_complete).nth(2).is_some(), "it never completed");
        let pixels: Vec<_> = match self.target.output {
            ColorOutput::Linear => self.engine.read_resolved().unwrap().into_iter().map(develop).collect(),
            _ => self
                .engine
                .read_resolved()
                .unwrap()
                .into_iter()
                .map(|[red, green, blue, _]| [red, green, blue])
                .collect(),
        };
        [0, 1].map(|half| pixels.chunks(HALF.x as usize).skip(half).step_by(2).flatten().copied().collect())
    }
}

/// A pixel of four half floats, through the tone curve of `glsl/common/output.glsl`.
fn develop(bytes: [u8; 8]) -> [u8; 3] {
    let float = |at: usize| {
        f32::from_bits(u32::from(u16::from_ne_bytes([bytes[at], bytes[at + 1]]) & 0x7fff) << 13) * 2_f32.powi(112)
    };
    let exposed = Vec3::from([0, 2, 4].map(float)) * Light::default().exposure;
    (exposed * (exposed + 0.04) / (exposed + 0.08)).to_array().map(|toed| {
        let linear = toed / toed.hypot(1.0);
        (255.0 * if linear < 0.0031308 { 12.92 * linear } else { 1.055 * linear.powf(1.0 / 2.4) - 0.055 }).round() as u8
    })
}
