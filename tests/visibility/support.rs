//! Plays one script under several methods of culling, and compares their frames.

use orogen::formats::model::Model;
use orogen::glam::{DAffine3, DQuat, DVec3, UVec2};
use orogen::gpu::FrameStats;
use orogen::mesh::{BatchId, Batching, Instance, InstanceId, MeshSettings, Meshes};
use orogen::renderer::Renderer;
use orogen::standalone::Headless;
use orogen::view::{Camera, Light};
use orogen::visibility::{Culling, Occlusion, OcclusionSettings, OcclusionStats};

pub const SIZE: UVec2 = UVec2::new(96, 64);
pub const METHODS: [Culling; 4] = [Culling::StopAndWait, Culling::Chc, Culling::Predicated, Culling::Hiz];

pub fn settings(culling: Culling, change: impl FnOnce(&mut OcclusionSettings)) -> OcclusionSettings {
    let mut settings = OcclusionSettings::default();
    settings.culling = culling;
    change(&mut settings);
    settings
}

pub fn block(centre: [f64; 3], size: [f64; 3]) -> Instance {
    Instance::new(DAffine3::from_scale_rotation_translation(size.into(), DQuat::IDENTITY, centre.into()))
}

pub fn look(eye: [f64; 3], target: [f64; 3]) -> Camera {
    Camera::look_at(DVec3::from(eye), DVec3::from(target))
}

pub struct Shot {
    pub depth: Vec<f32>,
    pub frame: FrameStats,
    pub culling: OcclusionStats,
}

/// A renderer that lasts through several runs, so that its pipelines are built once.
pub struct TestScene<'a> {
    pub host: &'a mut Headless,
    pub renderer: Renderer,
    pub size: UVec2,
    pub time: f64,
    batches: Vec<BatchId>,
    pub shots: Vec<Shot>,
}

impl<'a> TestScene<'a> {
    /// Instanced batches of at least `gpu_culling_from` are culled on the GPU.
    pub fn new(host: &'a mut Headless, gpu_culling_from: u32, lod_levels: u32) -> Self {
        let (mut renderer, mut meshes) = (Renderer::default(), MeshSettings::default());
        (meshes.gpu_culling_from, meshes.lod_levels) = (gpu_culling_from, lod_levels);
        renderer.meshes = Some(Meshes::new(host.gpu(), host.target(), &meshes).unwrap());
        renderer.occlusion = Some(Occlusion::new(host.gpu(), host.target(), &OcclusionSettings::default()).unwrap());
        Self { host, renderer, size: SIZE, time: 0.0, batches: Vec::new(), shots: Vec::new() }
    }

    pub fn meshes(&mut self) -> &mut Meshes {
        self.renderer.meshes.as_mut().unwrap()
    }

    pub fn add(
        &mut self,
        name: &str,
        model: &Model,
        batching: Batching,
        instances: &[Instance],
    ) -> (BatchId, Vec<InstanceId>) {
        let model = self.meshes().add_model(name, model).unwrap();
        let batch = self.meshes().add_batch(model, batching).unwrap();
        self.batches.push(batch);
        (batch, instances.iter().map(|instance| self.meshes().add_instance(batch, instance).unwrap()).collect())
    }

    pub fn resize(&mut self, size: UVec2) {
        self.size = size;
        self.host.resize(size).unwrap();
    }

    pub fn render(&mut self, camera: &Camera) -> FrameStats {
        let view = camera.view(self.size, self.host.target().depth).at_time(self.time);
        let frame = self.host.render(|canvas| {
            self.renderer.prepare(canvas.frame(), &view, &Light::default())?;
            canvas.draw(|pass| self.renderer.draw(pass, &view))
        });
        frame.unwrap()
    }

    /// With several samples a pixel, depth cannot be read, and colour stands in for it.
    pub fn shoot(&mut self, camera: &Camera) -> &Shot {
        let frame = self.render(camera);
        let colors = |host: &mut Headless| {
            let picture = host.read_color().unwrap();
            picture.pixels().iter().map(|pixel| (u32::from_le_bytes(*pixel) & 0xff_ffff) as f32).collect()
        };
        let depth =
            if self.host.target().samples.as_raw() == 1 { self.host.read_depth().unwrap() } else { colors(self.host) };
        self.shots.push_mut(Shot { depth, frame, culling: self.renderer.occlusion.as_ref().unwrap().stats() })
    }

    /// Plays `script` on an empty scene. What earlier runs taught the culling stays, as a guess that is wrong.
    pub fn run(&mut self, settings: OcclusionSettings, script: impl Fn(&mut Self)) -> Vec<Shot> {
        self.resize(SIZE);
        self.meshes().diagnostics_mut().no_culling = settings.culling == Culling::None;
        self.renderer.occlusion.as_mut().unwrap().configure(&settings).unwrap();
        script(self);
        while let Some(batch) = self.batches.pop() {
            self.meshes().remove_batch(batch).unwrap();
        }
        std::mem::take(&mut self.shots)
    }

    /// Checks that every frame of each run has the very depths of no culling. Returns that run, and then the others.
    pub fn compare(&mut self, runs: &[OcclusionSettings], script: impl Fn(&mut Self)) -> (Vec<Shot>, Vec<Vec<Shot>>) {
        let unculled = self.run(settings(Culling::None, |_| {}), &script);
        let far = self.host.target().depth.far();
        assert!(unculled.iter().any(|shot| shot.depth.iter().any(|depth| *depth != far)), "the script shows nothing");
        let check = |settings: &OcclusionSettings| {
            let shots = self.run(*settings, &script);
            for (frame, (shot, expected)) in shots.iter().zip(&unculled).enumerate() {
                let wrong = shot.depth.iter().zip(&expected.depth).filter(|(a, b)| a != b).count();
                assert_eq!(wrong, 0, "pixels differ in frame {frame} of {settings:?}");
                assert!(settings.culling == Culling::Auto || shot.culling.culling == settings.culling);
            }
            shots
        };
        let runs = runs.iter().map(check).collect();
        (unculled, runs)
    }
}

pub fn each_method(change: impl Fn(&mut OcclusionSettings)) -> [OcclusionSettings; 4] {
    METHODS.map(|culling| settings(culling, &change))
}

pub fn triangles(shots: &[Shot]) -> u64 {
    shots.iter().map(|shot| shot.frame.triangles).sum()
}
