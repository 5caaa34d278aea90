//! The cache of still casters, against shadows that are drawn afresh in every frame.

use std::cell::RefCell;

use orogen::formats::model::{AlphaMode, Model};
use orogen::glam::{DAffine3, DVec3, UVec2, Vec3};
use orogen::mesh::{BatchId, Batching, Instance, InstanceId, MapKind, Meshes};
use orogen::renderer::Renderer;
use orogen::shadow::{ShadowSettings, Shadows};
use orogen::standalone::{Headless, StandaloneSettings};
use orogen::view::{Camera, Depth, Light};

use crate::common::on_device_with;
use crate::host_image::HostImage;
use crate::models::{arm, cube, map_of, model_with, plain};
use crate::support::*;
use crate::worlds::{boulder, boulder_field, paint};

const PICTURE: UVec2 = UVec2::new(160, 120);

/// Boulders enough to be worth caching, on level ground, with what a script changes from frame to frame.
struct Field {
    renderer: Renderer,
    batches: Vec<(BatchId, Vec<InstanceId>)>,
    eye: DVec3,
    heading: f64,
    light: Light,
}

fn boulders(host: &Headless, method: Method, each: usize) -> (Meshes, Vec<(BatchId, Vec<InstanceId>)>) {
    let mut meshes = empty(host, &settings_for(method));
    let ground = DAffine3::from_translation(DVec3::Y * -0.5) * DAffine3::from_scale([900.0, 1.0, 900.0].into());
    fill(&mut meshes, "ground", &plain(cube()), method.batching, &[Instance::new(ground)]);
    let fields = boulder_field(4, each, false).enumerate();
    let batches =
        fields.map(|(at, (model, all))| fill(&mut meshes, &at.to_string(), &model, method.batching, &all)).collect();
    (meshes, batches)
}

impl Field {
    fn meshes(&mut self) -> &mut Meshes {
        self.renderer.meshes.as_mut().unwrap()
    }

    /// A slab in the air, whose shadow falls ahead of the camera.
    fn slab(&self, across: f64) -> Instance {
        let place = self.eye.with_y(0.0) + DVec3::new(across, 0.0, -14.0) + 25.0 * self.light.sun_direction.as_dvec3();
        Instance::new(DAffine3::from_translation(place) * DAffine3::from_scale([5.0, 0.2, 5.0].into()))
    }
}

/// Each frame of `script`, which is called before it. Frames that are not complete are drawn, but left out.
fn play(
    host: &mut Headless,
    method: Method,
    caches: bool,
    frames: usize,
    script: impl Fn(&mut Field, &Headless, usize),
) -> Vec<Shot> {
    let (mut renderer, mut settings) = (Renderer::default(), ShadowSettings::default());
    (settings.size, settings.distance, settings.caches_still_casters) = (250, 50.0, caches);
    let (meshes, batches) = boulders(host, method, 700);
    (renderer.meshes, renderer.shadows) = (Some(meshes), Some(Shadows::new(host.gpu(), &settings).unwrap()));
    let mut field =
        Field { renderer, batches, eye: DVec3::new(0.0, 12.0, 20.0), heading: 0.0, light: Light::default() };
    let shoot = |frame: usize| {
        script(&mut field, host, frame);
        let ahead = DVec3::new(field.heading.sin(), -1.0, -field.heading.cos());
        let view =
            Camera::look_at(field.eye, field.eye + ahead).view(PICTURE, Depth::Reversed).at_time(0.1 * frame as f64);
        loop {
            let stats = host.render(|canvas| {
                field.renderer.prepare(canvas.frame(), &view, &field.light)?;
                canvas.draw(|pass| field.renderer.draw(pass, &view))
            });
            let stats = stats.unwrap();
            if field.renderer.is_complete() {
                return Shot::read(host, &view, stats);
            }
        }
    };
    (0..frames).map(shoot).collect()
}

/// Returns the triangles of each frame, with the cache and without it.
fn compare(
    host: &mut Headless,
    method: Method,
    frames: usize,
    script: impl Fn(&mut Field, &Headless, usize),
) -> Vec<[u64; 2]> {
    let [cached, afresh] = [true, false].map(|caches| play(host, method, caches, frames, &script));
    let check = |(frame, (cached, afresh)): (usize, (&Shot, &Shot))| {
        // A kept texel was rasterised from another origin, which can round an edge across its centre. A missing or
        // stale shadow covers hundreds of pixels.
        let differing =
            cached.colors.iter().zip(&afresh.colors).filter(|(a, b)| color_difference(**a, **b) > 3).count();
        assert!(differing <= 3 && cached.covered() == cached.colors.len(), "{method:?}: {differing} in frame {frame}");
        [cached.stats.triangles, afresh.stats.triangles]
    };
    cached.iter().zip(&afresh).enumerate().map(check).collect()
}

const POOLED: [Method; 2] = [Method::gpu_culled(Batching::Pooled), Method::cpu_culled(Batching::Pooled)];

#[test]
fn a_walk_draws_only_the_casters_that_come_into_each_cascade() {
    on_device_with(PICTURE, StandaloneSettings::default(), |host| {
        for method in POOLED {
            let triangles = compare(host, method, 16, |field, _, frame| match frame {
                0..4 => {}
                12 => (field.eye, field.heading) = (DVec3::new(-60.0, 12.0, -70.0), 2.0),
                _ => (field.eye, field.heading) = (field.eye + DVec3::new(0.4, 0.0, -0.7), field.heading + 0.01),
            });
            // The first frame cannot know that the sun stands still, and the second fills the cache.
            assert!(triangles[0][0] == triangles[0][1] && triangles[1][0] >= triangles[1][1], "{triangles:?}");
            assert!(
                triangles[2..12].iter().chain(&triangles[13..]).all(|[cached, afresh]| 4 * cached < *afresh),
                "{triangles:?}"
            );
        }
    });
}

#[test]
fn a_new_cutout_or_new_vertices_change_a_cached_shadow() {
    on_device_with(PICTURE, StandaloneSettings::default(), |host| {
        compare(host, POOLED[0], 8, |field, _, frame| {
            let mut slab = model_with(cube(), |material| material.alpha = AlphaMode::Mask(0.5));
            let (place, meshes) = (field.slab(0.0), field.meshes());
            let Some(id) = meshes.find_model("slab") else {
                fill(meshes, "slab", &slab, Batching::Auto, &[place]);
                return;
            };
            match frame {
                3 => slab.materials[0].alpha = AlphaMode::Mask(2.0),
                5 => slab.materials[0].base_color.w = 0.2,
                7 => {
                    slab.parts[0].transforms[0].translation.x = 1.0;
                    meshes.replace_model(id, &slab).unwrap();
                }
                _ => {}
            }
            meshes.set_material_factors(id, 0, &slab.materials[0]).unwrap();
        });
    });
}

#[test]
fn a_shadow_follows_a_mask_that_the_host_repaints() {
    let (alpha, base_color_map) = (AlphaMode::Mask(0.5), map_of([255; 4]));
    let slab = model_with(cube(), |material| (material.alpha, material.base_color_map) = (alpha, base_color_map));
    on_device_with(PICTURE, StandaloneSettings::default(), |host| {
        let image = RefCell::new(HostImage::new(host));
        compare(host, POOLED[0], 6, |field, _, frame| {
            image.borrow_mut().paint([if frame == 4 { 0 } else { 255 }; 4]);
            let (place, meshes) = (field.slab(0.0), field.meshes());
            if frame == 0 {
                fill(meshes, "slab", &slab, Batching::Auto, &[place]);
            } else if frame == 2 {
                let (id, view) = (meshes.find_model("slab").unwrap(), image.borrow().view);
                // SAFETY: the image is ready to be sampled, and outlives the meshes.
                unsafe { meshes.set_map_view(id, 0, MapKind::BaseColor, Some(view)) }.unwrap();
            }
        });
    });
}

fn edits(field: &mut Field, host: &Headless, frame: usize) {
    let (left, right, id) = (field.slab(-5.0), field.slab(5.0), |field: &Field| field.batches.last().unwrap().1[0]);
    let add = |field: &mut Field, model: &Model, instance: Instance| {
        let batch = fill(field.meshes(), &format!("frame {frame}"), model, Batching::Auto, &[instance]);
        field.batches.push(batch);
    };
    field.eye.x += 0.2;
    match frame {
        3 | 7 => add(field, &plain(cube()), left),
        4 | 5 => {
            let id = id(field);
            field.meshes().set_instance(id, if frame == 4 { &right } else { &left }).unwrap();
        }
        6 | 8 => {
            let id = id(field);
            field.meshes().remove_instance(id).unwrap();
        }
        9 => {
            let (batch, _) = field.batches.remove(1);
            field.meshes().remove_batch(batch).unwrap();
        }
        10 => add(field, &arm(1.0), Instance::new(right.transform * DAffine3::from_scale([1.0, 9.0, 1.0].into()))),
        12 | 13 => field.light.sun_direction = (field.light.sun_direction + 0.2 * Vec3::X).normalize(),
        // Other meshes altogether, of which the cache knows nothing.
        16 => field.renderer.meshes = Some(boulders(host, POOLED[0], 740).0),
        18 => {
            let (model, load) = field.meshes().request_model("late").unwrap();
            let batch = field.meshes().add_batch(model, Batching::Auto).unwrap();
            field.meshes().add_instance(batch, &right).unwrap();
            load.unwrap().finish(&Model::new(boulder(1), paint(1, true)));
        }
        _ => {}
    }
}

#[test]
fn shadows_follow_casters_that_come_move_and_go_and_a_sun_that_moves() {
    on_device_with(PICTURE, StandaloneSettings::default(), |host| {
        for method in POOLED {
            let triangles = compare(host, method, 20, edits);
            // A caster that is known to move costs the cache nothing.
            assert!([5, 6, 11, 15, 19].iter().all(|at| 4 * triangles[*at][0] < triangles[*at][1]), "{triangles:?}");
        }
    });
}

#[test]
fn casters_that_take_several_frames_to_upload_are_not_cached_as_absent() {
    let mut settings = StandaloneSettings::default();
    (settings.gpu.staging_bytes, settings.gpu.burst_bytes) = (0, 0);
    on_device_with(PICTURE, settings, |host| {
        let triangles = compare(host, POOLED[0], 6, |field, _, frame| {
            if frame == 3 {
                let (model, slab) = (plain(crate::models::ball(90)), field.slab(0.0));
                fill(field.meshes(), "large", &model, Batching::Auto, &[slab]);
            }
        });
        assert!(4 * triangles[5][0] < triangles[5][1], "{triangles:?}");
    });
}
