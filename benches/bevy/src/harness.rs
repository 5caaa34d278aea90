//! A Bevy app with no window, pipelined, and with everything that these scenes do not need turned off.

use std::sync::mpsc;
use std::time::{Duration, Instant};

use bevy::app::TaskPoolOptions;
use bevy::camera::RenderTarget;
use bevy::core_pipeline::prepass::DepthPrepass;
use bevy::core_pipeline::tonemapping::{DebandDither, Tonemapping};
use bevy::light::cluster::{ClusterConfig, GlobalClusterSettings};
use bevy::log::{Level, LogPlugin};
use bevy::pbr::PbrPlugin;
use bevy::prelude::*;
use bevy::render::RenderPlugin;
use bevy::render::occlusion_culling::OcclusionCulling;
use bevy::render::render_resource::TextureFormat;
use bevy::render::renderer::RenderAdapterInfo;
use bevy::render::settings::{Backends, InstanceFlags, WgpuSettings};
use bevy::render::view::NoIndirectDrawing;
use bevy::render::view::screenshot::{Screenshot, ScreenshotCaptured};
use bevy::window::ExitCondition;

use crate::cast::Cast;
use crate::motion::{self, Seconds};
use crate::settings::Settings;
use crate::shared::{Contestant, Outcome, Reader, Stage, Trial, thread_ids};
use crate::{material, pacing};

/// The most frames to wait for pipelines, or for a picture to come back.
const PATIENCE: usize = 200;

pub struct Harness {
    app: App,
    stage: Stage,
    camera: Entity,
    target: Handle<Image>,
    threads: Vec<u32>,
}

fn plugins(trial: &Trial) -> impl PluginGroup {
    let wgpu = WgpuSettings {
        backends: Some(Backends::VULKAN),
        adapter_name: trial.device.clone(),
        instance_flags: InstanceFlags::empty(),
        ..default()
    };
    DefaultPlugins
        .set(LogPlugin { level: Level::ERROR, filter: String::new(), ..default() })
        .set(WindowPlugin { primary_window: None, exit_condition: ExitCondition::DontExit, ..default() })
        .set(RenderPlugin { render_creation: wgpu.into(), synchronous_pipeline_compilation: true, ..default() })
        .set(PbrPlugin { add_default_deferred_lighting_plugin: false, ..default() })
}

fn spawn_camera(world: &mut World, stage: &Stage, target: &Handle<Image>, settings: &Settings, lit: bool) -> Entity {
    if lit {
        world.spawn((
            DirectionalLight::default(),
            Transform::IDENTITY.looking_to(-Vec3::from(stage.towards_sun), Vec3::Y),
        ));
    }
    let mut camera = world.spawn((
        Camera3d::default(),
        Camera { clear_color: Color::BLACK.into(), ..default() },
        RenderTarget::from(target.clone()),
        Projection::from(PerspectiveProjection {
            fov: stage.fov_y,
            near: stage.near,
            far: 1e7,
            near_clip_plane: Vec4::new(0.0, 0.0, -1.0, -stage.near),
            ..default()
        }),
        (Msaa::Off, DebandDither::Disabled, ClusterConfig::None),
        if lit { Tonemapping::default() } else { Tonemapping::None },
    ));
    if settings.direct {
        camera.insert(NoIndirectDrawing);
    }
    if settings.prepass {
        camera.insert(DepthPrepass);
    }
    if settings.occlusion {
        camera.insert(OcclusionCulling);
    }
    camera.id()
}

impl Contestant for Harness {
    fn start(trial: &Trial, stage: Stage, reader: &Reader) -> Outcome<(Self, Instant)> {
        let settings = Settings::parse(&trial.settings)?;
        // By default, half of the cores are kept for loading.
        let mut pools = TaskPoolOptions::default();
        pools.compute.min_threads = bevy::tasks::available_parallelism();
        pools.create_default_pools();
        let mut threads = thread_ids()?;

        let mut app = App::new();
        app.add_plugins((plugins(trial), motion::plugin));
        if !trial.lit && !settings.standard {
            app.add_plugins(material::plugin);
        }
        let first_finished = pacing::install(&mut app);
        app.finish();
        // The driver has now started its threads, and `cleanup` starts Bevy's render thread.
        let earlier = thread_ids()?;
        app.cleanup();
        threads.extend(thread_ids()?.into_iter().filter(|id| !earlier.contains(id)));

        let world = app.world_mut();
        // There are no point lights to cluster.
        world.resource_mut::<GlobalClusterSettings>().gpu_clustering = None;
        let target = Image::new_target_texture(stage.size[0], stage.size[1], TextureFormat::Rgba8UnormSrgb, None);
        let target = world.resource_mut::<Assets<Image>>().add(target);
        let camera = spawn_camera(world, &stage, &target, &settings, trial.lit);
        Cast::spawn(world, &stage, reader, &settings, trial)?;

        let mut harness = Self { app, stage, camera, target, threads };
        for _ in 0..PATIENCE {
            harness.frame(trial.first_frame)?;
            if let Some(finished) = first_finished.get() {
                return Ok((harness, *finished));
            }
        }
        Err("Bevy's pipelines were never ready".into())
    }

    fn frame(&mut self, frame: usize) -> Outcome {
        let (world, shot) = (self.app.world_mut(), self.stage.shot(frame));
        world.resource_mut::<Seconds>().0 = Stage::seconds(frame);
        let aimed = Transform::from_translation(shot.eye.into()).looking_at(shot.target.into(), Vec3::Y);
        world.entity_mut(self.camera).insert(aimed);
        self.app.update();
        self.app.should_exit().map_or(Ok(()), |_| Err("Bevy stopped after an error".into()))
    }

    fn picture(&mut self, frame: usize) -> Outcome<Vec<u8>> {
        let (sender, receiver) = mpsc::channel();
        let deliver = move |captured: On<ScreenshotCaptured>| drop(sender.send(captured.image.data.clone()));
        self.app.world_mut().spawn(Screenshot::image(self.target.clone())).observe(deliver);
        self.frame(frame)?;
        // The frames that bring it back need draw nothing.
        self.app.world_mut().get_mut::<Camera>(self.camera).ok_or("the camera is gone")?.is_active = false;
        for _ in 0..PATIENCE {
            self.frame(frame)?;
            if let Ok(Some(pixels)) = receiver.recv_timeout(Duration::from_millis(20)) {
                return Ok(pixels);
            }
        }
        Err("the picture never came back".into())
    }

    fn threads(&self) -> Vec<u32> {
        self.threads.clone()
    }

    fn facts(&self) -> serde_json::Value {
        serde_json::json!({"device": self.app.world().resource::<RenderAdapterInfo>().name})
    }
}
