//! Orogen's geometry in a host's own G-buffer, through the host's own fragment shader.
//!
//! It takes a scene and `KEY=VALUE` overrides, and writes colors.ppm and normals.ppm.

mod engine;

use ash::vk;
use engine::{COLOR_FORMAT, DEPTH_FORMAT, Engine, Result, UniformSet};
use orogen::glam::UVec2;
use orogen::gpu::{FrameNumbers, Gpu, GpuSettings, HostDevice, Shading, Target};
use orogen::scene::{Description, Pace, Scene};
use orogen::standalone::{Headless, StandaloneSettings};

const SIZE: UVec2 = UVec2::new(240, 160);
/// Colour, normal and distance.
const FORMATS: [vk::Format; 3] = [COLOR_FORMAT, vk::Format::R8G8B8A8_UNORM, vk::Format::R32_SFLOAT];

fn main() -> Result {
    let arguments: Vec<String> = std::env::args().skip(1).collect();
    let (input, overrides) = arguments.split_at(arguments.len().min(1));
    let scene = Scene::load(&Description::read(input, overrides)?)?;
    let camera = scene.camera(0);

    // embed.rs shows how to make the device. Here the standalone host lends its own.
    let lender = Headless::new(UVec2::ONE, &StandaloneSettings::default())?;
    let handles @ (instance, physical_device, device) = lender.gpu().raw();
    // SAFETY: the device has the engine's features, is otherwise idle, and outlives it.
    let mut engine = unsafe { Engine::new(handles, SIZE.to_array(), 1) }?;
    let [normals, distances] = [engine.add_color_target(FORMATS[1])?, engine.add_color_target(FORMATS[2])?];
    let uniforms = UniformSet::new(&mut engine, bytemuck::bytes_of(&camera.forward().as_vec3().extend(0.0)))?;
    let host = HostDevice::new(instance, physical_device, device, engine.queue_family, lender.gpu().features());
    // SAFETY: `host` describes the lender's device, and each frame is waited for before anything drops.
    let mut gpu = unsafe { Gpu::new(host, &GpuSettings::default()) }?;

    // 1. Give Orogen the shader, the attachments that it writes and the layout of its set.
    let spirv =
        ash::util::read_spv(&mut std::io::Cursor::new(include_bytes!("../glsl/spv/examples/gbuffer.frag.spv")))?;
    // SAFETY: the shader reads the documented inputs and that set, and writes those formats.
    let mut shading = unsafe { Shading::new(&gpu, &spirv, &FORMATS, Some(uniforms.layout)) }?;
    // SAFETY: the set has that layout, and outlives the frames.
    unsafe { shading.use_set(uniforms.set) };

    // 2. Create the techniques for its target.
    let depth_only = Target::new(vk::Format::UNDEFINED, DEPTH_FORMAT);
    let target = shading.target(&depth_only);
    let (mut renderer, _) = scene.renderer(&gpu, &target, Pace::Offline)?;
    renderer.shadows = None;
    let view = camera.view(SIZE, target.depth);

    let stats = loop {
        let (commands, completed) = engine.begin_frame()?;
        // SAFETY: the engine has waited for `completed`, and `commands` is recording and is submitted below.
        let mut frame = unsafe { gpu.begin_frame(commands, FrameNumbers { recording: engine.frame, completed }) }?;
        let mut drawn = renderer.prepare(&mut frame, &view, scene.light());
        // 3. Draw depth first, which cuts out leaves and holes, and then the G-buffer.
        for (target, is_first) in [(&depth_only, true), (&target, false)] {
            (engine.depth_only, engine.keeps_depth) = (is_first, !is_first);
            if renderer.is_complete() {
                // SAFETY: this is the engine's rendering scope, whose attachments `target` describes.
                drawn = drawn
                    .and(engine.render(|| renderer.draw(&mut unsafe { frame.pass(target, engine.area()) }, &view)));
            }
        }
        let stats = frame.finish();
        engine.submit()?;
        engine.finish()?;
        drawn?;
        if renderer.is_complete() {
            break stats;
        }
    };

    let pixels = engine.read_target(distances)?.into_iter().map(f32::from_ne_bytes).zip(engine.read_depth()?);
    let errors: Vec<f32> =
        pixels.filter(|(_, depth)| *depth > 0.0).map(|(ours, depth)| ours / view.distance(depth) - 1.0).collect();
    let (filled, covered) = (errors.iter().filter(|error| error.abs() < 1e-3).count(), errors.len());
    println!(
        "{} triangles in {} draws fill {filled} of the {covered} pixels that have depth",
        stats.triangles, stats.draws
    );
    engine.write_ppm(0, "colors.ppm")?;
    engine.write_ppm(normals, "normals.ppm")
}
