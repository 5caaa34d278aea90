//! `orogen render`: frames with no display.

use std::path::{Path, PathBuf};
use std::time::{Duration, Instant};

use indicatif::ProgressBar;
use orogen::formats::elevation::write_npy_slice;
use orogen::gpu::{FrameStats, GpuTimes};
use orogen::renderer::Renderer;
use orogen::scene::Pace;
use orogen::standalone::{Headless, StandaloneSettings};
use orogen::view::{Light, View};
use serde_json::{Map, Value, json};

use crate::arguments::Render;
use crate::failure::{Failure, Outcome};
use crate::host::{SceneSetup, Shaders, check_validation};
use crate::interrupt;
use crate::outputs::{OutputName, write_json};
use crate::progress::Spinner;

struct Outputs {
    picture: Option<OutputName>,
    depth: Option<OutputName>,
    stats: Option<OutputName>,
}

pub fn run(arguments: &Render) -> Outcome {
    let description = SceneSetup::describe(&arguments.drawing)?;
    let name = |path: Option<&Path>, extension| {
        path.map(|path| OutputName::new(path, extension, description.files())).transpose()
    };
    let fallback = (arguments.depth.is_none() && arguments.stats.is_none()).then(|| PathBuf::from("orogen.png"));
    let outputs = Outputs {
        picture: name(arguments.output.as_deref().or(fallback.as_deref()), "png")?,
        depth: name(arguments.depth.as_deref(), "npy")?,
        stats: name(arguments.stats.as_deref(), "json")?,
    };
    let setup = SceneSetup::load(&arguments.drawing, &description)?;
    if outputs.depth.is_some() && setup.scene.samples() > 1 {
        return Err(Failure::Usage("--depth is taken at pixel centres; add --set render.samples=1".into()));
    }
    let settings = setup.device_settings(&arguments.drawing);
    interrupt::catch();
    render_frames(arguments, &setup, &settings, &outputs)?;
    check_validation(&settings)
}

fn render_frames(arguments: &Render, setup: &SceneSetup, settings: &StandaloneSettings, outputs: &Outputs) -> Outcome {
    let size = arguments.drawing.size;
    let spinner = Spinner::new();
    spinner.begin("preparing the device");
    let mut host = Headless::new(size, settings)?;
    Shaders::watch(host.gpu(), &arguments.drawing).reload()?;
    let (mut renderer, animator) = setup.scene.renderer(host.gpu(), host.target(), Pace::Offline)?;

    let count = arguments.drawing.frames.unwrap_or(setup.frames());
    spinner.begin("drawing the first frame");
    let mut spinner = Some(spinner);
    let progress = if count > 1 { ProgressBar::new(count) } else { ProgressBar::hidden() };
    let mut reports = Vec::new();
    for frame in 0..count {
        if interrupt::requested() {
            return Err(Failure::Run(format!("interrupted after {frame} of {count} frames")));
        }
        let (camera, depth) = (setup.camera(frame), host.target().depth);
        let view = camera.view(size, depth).at_time(setup.time(frame));
        let observer =
            setup.scene.observer_offset().map(|offset| setup.scene.observer(&camera, offset).view(size, depth));
        let started = Instant::now();
        animator.advance(&mut renderer, view.time())?;
        let stats = render_complete(&mut host, &mut renderer, &view, observer.as_ref(), setup.scene.light())?;
        drop(spinner.take());
        if outputs.stats.is_some() {
            reports.push(report(started.elapsed(), &stats, host.gpu().gpu_times(), &renderer));
        }
        check_validation(settings)?;

        let due = |name: &Option<OutputName>| {
            name.as_ref().filter(|name| name.is_per_frame() || frame + 1 == count).map(|name| name.of_frame(frame))
        };
        if let Some(path) = due(&outputs.picture) {
            host.read_color()?.write_png(path)?;
        }
        if let Some(path) = due(&outputs.depth) {
            let metres: Vec<f32> = host.read_depth()?.into_iter().map(|depth| view.distance(depth)).collect();
            write_npy_slice(path, size.to_array(), &metres)?;
        }
        if let Some(path) = due(&outputs.stats) {
            write_json(&path, &json!({ "device": host.adapter().name, "frames": std::mem::take(&mut reports) }))?;
        }
        progress.inc(1);
    }
    progress.finish_and_clear();
    Ok(())
}

/// Prepares until nothing is held back, and only then draws. That takes one frame, unless there is much to load
/// or generate.
fn render_complete(
    host: &mut Headless,
    renderer: &mut Renderer,
    view: &View,
    observer: Option<&View>,
    light: &Light,
) -> Outcome<FrameStats> {
    loop {
        let stats = host.render(|canvas| {
            if !renderer.prepare_complete(canvas.frame(), view, light)? {
                return Ok(());
            }
            canvas.draw(|pass| match observer {
                Some(observer) => renderer.draw_observed(pass, view, observer),
                None => renderer.draw(pass, view),
            })
        })?;
        if let Some(error) = renderer.take_source_error() {
            return Err(error.into());
        }
        if renderer.is_complete() {
            return Ok(stats);
        }
    }
}

fn report(wall_time: Duration, stats: &FrameStats, gpu: &GpuTimes, renderer: &Renderer) -> Value {
    let milliseconds = |time: Duration| time.as_nanos() as f64 / 1e6;
    let passes: Map<_, _> =
        gpu.passes.iter().map(|pass| (pass.name.to_owned(), milliseconds(pass.time).into())).collect();
    let clipmap = renderer.clipmap.as_ref().map(|clipmap| clipmap.stats()).unwrap_or_default();
    let meshes = renderer.meshes.as_ref().map(|meshes| meshes.stats()).unwrap_or_default();
    let blocks = renderer.blocks.as_ref().map(|blocks| blocks.stats()).unwrap_or_default();
    let occlusion = renderer.occlusion.as_ref().map(|occlusion| occlusion.stats());
    let voxels = renderer.voxels.as_ref().map(|voxels| voxels.stats()).unwrap_or_default();
    let surfaces = renderer.subdivision.as_ref().map(|subdivision| subdivision.stats()).unwrap_or_default();
    let flora = renderer.flora.as_ref().map(|flora| flora.stats()).unwrap_or_default();
    json!({
        "frame_ms": milliseconds(wall_time),
        "cpu_ms": milliseconds(stats.cpu_time),
        "gpu_ms": passes,
        "draws": stats.draws,
        "triangles": stats.triangles,
        "dispatches": stats.dispatches,
        "queries": stats.queries,
        "query_waits": stats.query_waits,
        "submits": stats.submits,
        "culling": occlusion.map(|occlusion| occlusion.culling.to_string()),
        "query_overflows": occlusion.map_or(0, |occlusion| occlusion.overflows),
        "uploaded_bytes": stats.uploaded_bytes,
        "constant_bytes": stats.constant_bytes,
        "gpu_memory_bytes": stats.gpu_memory_bytes,
        "levels": clipmap.levels,
        "active_levels": clipmap.active_levels,
        "texels": clipmap.texels,
        "updated_texels": clipmap.updated_texels,
        "drawn_blocks": blocks.drawn_blocks.iter().sum::<u32>(),
        "hidden_blocks": blocks.hidden_blocks,
        "back_facing_blocks": blocks.back_facing_blocks,
        "instances": meshes.instances,
        "uploaded_instances": meshes.uploaded_instances,
        "batching_fallbacks": meshes.fallbacks,
        "voxel_blocks": voxels.shown_blocks,
        "voxel_pool_full": voxels.pool_full,
        "surface_triangles": surfaces.triangles,
        "surfaces_over_budget": surfaces.over_budget,
        "plants": flora.plants,
        "dropped_plants": flora.dropped,
    })
}
