//! Orogen inside someone else's engine. The host owns the instance, the device, the allocator, the command buffers
//! and three frames in flight, and draws its own triangle and Orogen's terrain into one depth buffer.
//!
//! All that involves Orogen is in this file; `engine/` is ordinary Vulkan. It writes embed.ppm.

mod engine;

use std::sync::Arc;

use ash::vk;
use engine::{COLOR_FORMAT, DEPTH_FORMAT, Engine, Pipeline, Result, Vulkan};
use orogen::clipmap::{Clipmap, ClipmapSettings};
use orogen::glam::{DVec2, DVec3, UVec2};
use orogen::gpu::{Features, FrameNumbers, Gpu, GpuAllocator, GpuSettings, HostDevice, Target};
use orogen::sky::{Sky, SkySettings};
use orogen::terrain::{HeightSource, Region, SourceError, Terrain, TerrainSettings};
use orogen::view::{Camera, Light};

const SIZE: UVec2 = UVec2::new(480, 320);
const FRAMES_IN_FLIGHT: u32 = 3;

/// The host's own heights: endless hills, with a summit at the origin.
struct Hills;

impl HeightSource for Hills {
    fn size(&self) -> Option<UVec2> {
        None
    }

    fn read(&self, level: u32, region: Region, heights: &mut [f32]) -> std::result::Result<(), SourceError> {
        for (sample, height) in region.samples().zip(heights) {
            let at = (sample << level).as_dvec2() / 9.0;
            *height = (400.0 * at.x.cos() * at.y.cos()) as f32;
        }
        Ok(())
    }

    fn bounds(&self, _: Region) -> [f32; 2] {
        [-400.0, 400.0]
    }
}

fn main() -> Result {
    // 1. Before the device exists, ask what the techniques need and can use, and enable that.
    let mut vulkan = Vulkan::new()?;
    let (instance, physical_device) = (vulkan.instance.clone(), vulkan.physical_device);
    let requirements = Clipmap::REQUIREMENTS.and(Sky::REQUIREMENTS);
    // SAFETY: the instance is for Vulkan 1.3, and the physical device is its own.
    let features = requirements.choose(unsafe { Features::supported(&instance, physical_device) }?)?;
    let mut structures = features.device_features();
    let extensions: Vec<_> = features.device_extensions().map(|name| name.as_ptr()).collect();
    let queue =
        vk::DeviceQueueCreateInfo::default().queue_family_index(Vulkan::queue_family(&instance, physical_device)?);
    let queues = [queue.queue_priorities(&[1.0])];
    let info = vk::DeviceCreateInfo::default().queue_create_infos(&queues).enabled_extension_names(&extensions);
    // SAFETY: only supported features are enabled.
    let device =
        &*vulkan.device.insert(unsafe { instance.create_device(physical_device, &structures.chain(info), None) }?);
    // SAFETY: Orogen requires the two features that the engine does, and `vulkan` drops last.
    let mut engine = unsafe { Engine::new((&instance, physical_device, device), SIZE.to_array(), FRAMES_IN_FLIGHT) }?;

    // 2. Lend the device and the allocator, and create the techniques.
    let mut host = HostDevice::new(&instance, physical_device, device, engine.queue_family, features);
    host.allocator = Some(Box::new(GpuAllocator::new(engine.allocator.clone())));
    // SAFETY: `host` describes the device above, which outlives `gpu`. `triangle` drops first, and waits for it.
    let mut gpu = unsafe { Gpu::new(host, &GpuSettings::default()) }?;
    let target = Target::new(COLOR_FORMAT, DEPTH_FORMAT);
    let mut placement = TerrainSettings::default();
    (placement.spacing, placement.detail_levels) = (DVec2::splat(80.0), 3);
    let mut settings = ClipmapSettings::default();
    (settings.size, settings.levels, settings.palette.tree_line, settings.palette.snow_line) =
        (127, Some(7), 50.0, 330.0);
    let mut terrain = Clipmap::new(&gpu, &target, Terrain::new(Arc::new(Hills), &placement)?, &settings)?;
    let mut sky = Sky::new(&gpu, &target, &SkySettings::default())?;
    let triangle =
        Pipeline::new(&engine, include_bytes!("../glsl/spv/examples/triangle.vert.spv"), &Default::default())?;

    for step in 0..12 {
        let eye = DVec3::new(25.0 * f64::from(step) - 275.0, 700.0, 1500.0);
        let (view, light) = (Camera::look_at(eye, DVec3::Y * 400.0).view(SIZE, target.depth), Light::default());

        // 3. Say which frame this is and which has completed, and prepare outside rendering.
        let (commands, completed) = engine.begin_frame()?;
        // SAFETY: the engine has waited for `completed`, and `commands` is recording and is submitted below.
        let mut frame = unsafe { gpu.begin_frame(commands, FrameNumbers { recording: engine.frame, completed }) }?;
        terrain.prepare(&mut frame, &view, &light)?;
        sky.prepare(&mut frame, &view, &light)?;

        // 4. Draw inside the host's rendering scope, among its own draws.
        engine.render(|| -> Result {
            // Its point is buried in the summit.
            let corners = [DVec3::new(0.0, 100.0, 0.0), DVec3::new(400.0, 900.0, 0.0), DVec3::new(-400.0, 900.0, 0.0)];
            let corners = corners.map(|corner| view.clip_from_relative() * (corner - eye).as_vec3().extend(1.0));
            // SAFETY: this is the engine's rendering scope, whose attachments `target` describes.
            let mut pass = unsafe {
                triangle.bind(commands, bytemuck::bytes_of(&corners));
                device.cmd_draw(commands, 3, 1, 0, 0);
                frame.pass(&target, engine.area())
            };
            terrain.draw(&mut pass, &view)?;
            Ok(sky.draw(&mut pass, &view)?)
        })?;
        let stats = frame.finish();
        engine.submit()?;
        println!(
            "frame {step}: {} triangles in {} draws, {} bytes uploaded",
            stats.triangles, stats.draws, stats.uploaded_bytes
        );
    }

    engine.write_ppm(0, "embed.ppm")
}
