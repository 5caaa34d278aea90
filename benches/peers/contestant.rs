//! Orogen, through its public interface and its standalone host, which waits for every frame.

use std::sync::Arc;
use std::time::Instant;

use orogen::clipmap::{Clipmap, ClipmapSettings};
use orogen::formats::Picture;
use orogen::glam::{UVec2, Vec2};
use orogen::gpu::{ColorOutput, FrameStats};
use orogen::mesh::{Batching, InstanceId, MeshSettings, Meshes};
use orogen::renderer::Renderer;
use orogen::standalone::{Headless, StandaloneSettings};
use orogen::terrain::{HeightGrid, Terrain, TerrainSettings, Voids};
use orogen::view::Light;
use orogen::visibility::{Culling, Occlusion, OcclusionSettings};
use serde_json::json;

use crate::convert;
use crate::shared::{Contestant, Map, Outcome, Placement, Reader, Stage, Trial};

/// What the staging ring needs for each instance that moves: its record, and room for the ring to wrap.
const STAGED_BYTES: usize = 80;

/// The setting that keeps frustum culling off the device. Any other names a method of occlusion culling.
const CPU_CULLING: &str = "cpu-culling";

pub struct Orogen {
    renderer: Renderer,
    host: Headless,
    stage: Stage,
    light: Light,
    hopping: Vec<(InstanceId, Placement)>,
    stats: FrameStats,
}

impl Orogen {
    fn add_meshes(&mut self, reader: &Reader, trial: &Trial) -> Outcome {
        let (mut settings, lit) = (MeshSettings::default(), trial.lit);
        if trial.settings.iter().any(|word| word == CPU_CULLING) {
            settings.gpu_culling_from = u32::MAX;
        }
        let meshes = Meshes::new(self.host.gpu(), self.host.target(), &settings)?;
        let meshes = self.renderer.meshes.insert(meshes);
        for (index, group) in self.stage.groups.iter().enumerate() {
            let model =
                meshes.add_model(&index.to_string(), &convert::model(group, reader.mesh(&group.mesh)?, lit)?)?;
            let batch = meshes.add_batch(model, Batching::Auto)?;
            for piece in reader.pieces(&group.placements) {
                for placement in piece? {
                    let id = meshes.add_instance(batch, &convert::instance(&placement))?;
                    self.hopping.extend(group.hops.then_some((id, placement)));
                }
            }
        }
        Ok(())
    }

    /// Returns whether the frame is whole.
    fn draw(&mut self, frame: usize) -> Outcome<bool> {
        let (view, renderer) = (convert::view(&self.stage, frame), &mut self.renderer);
        if let Some(meshes) = &mut renderer.meshes {
            for (id, placement) in &self.hopping {
                let mut transform = convert::transform(placement).as_daffine3();
                transform.translation.y = placement.hopped(view.time()).into();
                meshes.set_transform(*id, transform)?;
            }
        }
        self.stats = self.host.render(|canvas| {
            renderer.prepare(canvas.frame(), &view, &self.light)?;
            canvas.draw(|pass| renderer.draw(pass, &view))
        })?;
        Ok(renderer.is_complete())
    }
}

fn clipmap(host: &Headless, map: &Map, heights: Vec<f32>, trial: &Trial) -> Outcome<Clipmap> {
    let size = UVec2::from(map.size.map(|samples| samples as u32));
    let (mut placement, mut settings) = (TerrainSettings::default(), ClipmapSettings::default());
    placement.spacing = Vec2::from(map.spacing).as_dvec2();
    if !trial.lit {
        (settings.unlit, settings.palette.grass) = (true, convert::unpack(Map::PLAIN).truncate());
    }
    if trial.banded {
        let encode =
            |linear: f32| if linear < 0.0031308 { 12.92 * linear } else { 1.055 * linear.powf(1.0 / 2.4) - 0.055 };
        let srgb: [u8; 256] = std::array::from_fn(|linear| (255.0 * encode(linear as f32 / 255.0)).round() as u8);
        let texels = heights.iter().map(|height| Map::color(*height).map(|channel| srgb[usize::from(channel)]));
        settings.drape = Picture::new(size, texels.collect()).map(Arc::new);
    }
    let terrain = Terrain::new(Arc::new(HeightGrid::new(size, heights, Voids::Fill)?), &placement)?;
    Ok(Clipmap::new(host.gpu(), host.target(), terrain, &settings)?)
}

fn occlusion(host: &Headless, method: &str) -> Outcome<Occlusion> {
    let mut settings = OcclusionSettings::default();
    let known = [Culling::Chc, Culling::Predicated, Culling::Hiz].into_iter().find(|known| known.to_string() == method);
    settings.culling = known.ok_or_else(|| format!("there is no setting '{method}'"))?;
    Ok(Occlusion::new(host.gpu(), host.target(), &settings)?)
}

impl Contestant for Orogen {
    fn start(trial: &Trial, stage: Stage, reader: &Reader) -> Outcome<(Self, Instant)> {
        let (mut settings, mut light) = (StandaloneSettings::default(), Light::default());
        let hopping: usize = stage.groups.iter().filter(|group| group.hops).map(|group| group.placements.count).sum();
        settings.gpu.staging_bytes += (STAGED_BYTES * hopping) as u32;
        (settings.device, light.sun_direction) = (trial.device.clone(), stage.towards_sun.into());
        if !trial.lit {
            (settings.color_output, light.haze_distance) = (Some(ColorOutput::Linear), f32::INFINITY);
        }
        let host = Headless::new(stage.size.into(), &settings)?;
        let mut renderer = Renderer::default();
        let method = trial.settings.iter().find(|word| *word != CPU_CULLING);
        renderer.occlusion = method.map(|method| occlusion(&host, method)).transpose()?;
        if let Some(map) = &stage.map {
            renderer.clipmap = Some(clipmap(&host, map, reader.array(&map.heights)?, trial)?);
        }
        let mut orogen = Self { renderer, host, stage, light, hopping: Vec::new(), stats: FrameStats::default() };
        if !orogen.stage.groups.is_empty() {
            orogen.add_meshes(reader, trial)?;
        }
        while !orogen.draw(trial.first_frame)? {}
        Ok((orogen, Instant::now()))
    }

    fn frame(&mut self, frame: usize) -> Outcome {
        if self.draw(frame)? { Ok(()) } else { Err("something was put off, so the frame is not whole".into()) }
    }

    fn picture(&mut self, frame: usize) -> Outcome<Vec<u8>> {
        self.frame(frame)?;
        Ok(self.host.read_color()?.pixels().as_flattened().to_vec())
    }

    fn facts(&self) -> serde_json::Value {
        let (adapter, FrameStats { draws, triangles, .. }) = (self.host.adapter(), self.stats);
        let passes = self.host.gpu().gpu_times().passes.iter();
        let passes: serde_json::Map<_, _> =
            passes.map(|pass| (pass.name.to_owned(), json!(1e3 * pass.time.as_secs_f64()))).collect();
        json!({"device": adapter.name, "driver": adapter.driver, "draws": draws, "triangles": triangles, "pass_ms": passes})
    }
}
