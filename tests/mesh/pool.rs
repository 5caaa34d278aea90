//! The pool: few commands for any number of models, nodes culled on their own, and the same picture on every path.
//!
//! These also run on a driver with texture indexing and on one with no pool, so they ask what the device has.

use orogen::formats::model::{AlphaMode, Material, Model, Part, TextureMap};
use orogen::glam::{Affine2, Affine3A, DAffine3, DVec3, Vec2, Vec3};
use orogen::gpu::{Features, FrameStats};
use orogen::mesh::{BatchId, Batching, Instance, InstanceId, MeshSettings, Meshes};
use orogen::renderer::Renderer;
use orogen::shadow::{ShadowSettings, Shadows};
use orogen::standalone::{Headless, StandaloneSettings};
use orogen::view::{Light, View};
use orogen::visibility::{Culling, Occlusion, OcclusionSettings};

use crate::common::{Random, on_device_with};
use crate::models::{arm, ball, cube, map_of, picture, plain, quad};
use crate::support::*;
use crate::worlds::{boulder, boulder_field, level, paint};

const POOL: Features =
    Features::MULTI_DRAW_INDIRECT.union(Features::DRAW_INDIRECT_FIRST_INSTANCE).union(Features::DRAW_INDIRECT_COUNT);

pub fn masking<T>(features: Features, test: impl FnOnce(&mut Headless) -> T) -> T {
    let mut settings = StandaloneSettings::default();
    settings.masked_features = features;
    on_device_with(SIZE, settings, test)
}

/// With three cascades, and ground to show their shadows.
pub fn renderer(host: &Headless, settings: &MeshSettings, culling: Culling) -> Renderer {
    let (mut renderer, mut shadows) = (Renderer::default(), ShadowSettings::default());
    (shadows.size, shadows.distance) = (128, 60.0);
    renderer.shadows = Some(Shadows::new(host.gpu(), &shadows).unwrap());
    renderer.occlusion = Some(Occlusion::new(host.gpu(), host.target(), &OcclusionSettings::default()).unwrap());
    let ground =
        Instance::new(DAffine3::from_translation(DVec3::Y * -0.5) * DAffine3::from_scale([900.0, 1.0, 900.0].into()));
    fill(renderer.meshes.insert(empty(host, settings)), "ground", &plain(cube()), Batching::Auto, &[ground]);
    set_culling(&mut renderer, culling);
    renderer
}

pub fn meshes(renderer: &mut Renderer) -> &mut Meshes {
    renderer.meshes.as_mut().unwrap()
}

fn set_culling(renderer: &mut Renderer, culling: Culling) {
    let mut settings = OcclusionSettings::default();
    settings.culling = culling;
    renderer.occlusion.as_mut().unwrap().configure(&settings).unwrap();
    meshes(renderer).diagnostics_mut().no_culling = culling == Culling::None;
}

pub fn frame(host: &mut Headless, renderer: &mut Renderer, view: &View) -> Shot {
    let stats = host.render(|canvas| {
        renderer.prepare(canvas.frame(), view, &Light::default())?;
        canvas.draw(|pass| renderer.draw(pass, view))
    });
    assert!(renderer.is_complete());
    Shot::read(host, view, stats.unwrap())
}

/// Once occlusion culling has learnt what shows.
fn steady_frame(host: &mut Headless, renderer: &mut Renderer, view: &View) -> FrameStats {
    (0..8).map(|_| frame(host, renderer, view).stats).last().unwrap()
}

fn street() -> View {
    look([0.0, 2.0, 20.0], [3.0, 1.0, 0.0])
}

#[test]
fn a_frame_takes_the_same_few_commands_for_any_number_of_models_and_materials() {
    on_small_device(|host| {
        let features = host.gpu().features();
        let is_textured = features.contains(Features::TEXTURE_INDEXING);
        let [few, many] = [(4, 100), (200, 6)].map(|(models, each)| {
            let mut renderer = renderer(host, &MeshSettings::default(), Culling::Hiz);
            for (index, (model, instances)) in boulder_field(models, each, is_textured).enumerate() {
                fill(meshes(&mut renderer), &index.to_string(), &model, Batching::Auto, &instances);
            }
            let stats = steady_frame(host, &mut renderer, &street());
            assert!(stats.triangles > 10_000, "{stats:?}");
            stats.draws + stats.dispatches
        });
        // Four passes of culling twice, and two for the pyramid at most. Five passes draw the ground and the boulders.
        assert_eq!(few == many && many <= 2 * 4 + 2 + 5 * 2, features.contains(POOL), "{few} and {many}");
    });
}

#[test]
fn a_level_stores_each_mesh_once_and_its_wall_hides_its_own_nodes_under_every_method() {
    let (model, behind_the_wall) = (level(50, 2500, 10, 100.0), look([0.0, 2.0, 110.0], [0.0, 2.0, 0.0]));
    on_small_device(|host| {
        let has_pool = host.gpu().features().contains(POOL);
        let mut renderer = renderer(host, &MeshSettings::default(), Culling::None);
        renderer.shadows = None;
        frame(host, &mut renderer, &behind_the_wall);
        fill(meshes(&mut renderer), "level", &model, Batching::Auto, &[Instance::at(DVec3::ZERO)]);
        let whole = frame(host, &mut renderer, &behind_the_wall);
        assert_eq!(whole.stats.triangles, model.triangle_count() + 12);
        // A copy for each node would take over 8 MB.
        assert_eq!(whole.stats.uploaded_bytes < 500_000, has_pool, "{:?}", whole.stats);

        for culling in [Culling::StopAndWait, Culling::Chc, Culling::Predicated, Culling::Hiz] {
            set_culling(&mut renderer, culling);
            let stats = steady_frame(host, &mut renderer, &behind_the_wall);
            assert_eq!(20 * stats.triangles < whole.stats.triangles, has_pool, "{culling:?}: {stats:?}");
            assert!(frame(host, &mut renderer, &behind_the_wall).distances == whole.distances, "{culling:?}");
        }
    });
}

/// Boulders that have every kind of material between them, one of them in two parts.
fn assorted_models() -> Vec<Model> {
    let changes: [fn(&mut Material); 8] = [
        |_| {},
        |material| material.base_color_map = None,
        |material| (material.alpha, material.double_sided) = (AlphaMode::Mask(0.5), true),
        |material| {
            material.base_color_map.iter_mut().for_each(|map| map.transform = Affine2::from_scale(Vec2::splat(3.0)))
        },
        |material| (material.normal_map, material.normal_scale) = (map_of([220, 90, 200, 255]), 0.6),
        |material| (material.emissive, material.emissive_map) = (Vec3::X, map_of([200, 0, 0, 255])),
        |material| {
            (material.metallic_roughness_map, material.occlusion_map) = (map_of([0, 90, 255, 255]), map_of([40; 4]))
        },
        |material| material.unlit = true,
    ];
    let changed = |(seed, change): (usize, fn(&mut Material))| {
        let mut material = paint(seed, true);
        change(&mut material);
        Model::new(boulder(seed), material)
    };
    let mut models: Vec<_> = changes.into_iter().enumerate().map(changed).collect();
    models[2].materials[0].base_color_map =
        Some(TextureMap::new(picture(8, 8, |x, _| [200, 200, 200, 255 * (x / 4) as u8])));
    let mut glass = paint(9, false);
    (glass.alpha, glass.base_color.w) = (AlphaMode::Blend, 0.5);
    models[0].materials.push(glass);
    models[0].parts.push_mut(Part::new(quad(), 1)).transforms = vec![Affine3A::from_translation(Vec3::Y * 3.5)];
    models
}

fn standing(random: &mut Random, count: usize) -> Vec<Instance> {
    let mut instances = scatter(random, count, [25.0, 1.0, 25.0]);
    instances.iter_mut().for_each(|instance| instance.transform.translation.y += 1.0);
    instances
}

#[test]
fn every_material_looks_as_it_does_drawn_singly_whichever_feature_is_masked() {
    let picture_of = |host: &mut Headless, batching: Batching| {
        let (mut renderer, mut random) = (renderer(host, &MeshSettings::default(), Culling::Hiz), Random(1));
        for (index, model) in assorted_models().iter().enumerate() {
            fill(meshes(&mut renderer), &index.to_string(), model, batching, &standing(&mut random, 40));
        }
        let shot = frame(host, &mut renderer, &look([0.0, 14.0, 24.0], [0.0; 3]));
        let is_fallback = batching == Batching::Pooled && !host.gpu().features().contains(POOL);
        assert_eq!(meshes(&mut renderer).stats().fallbacks, 8 * u32::from(is_fallback));
        shot
    };
    let expected = on_small_device(|host| picture_of(host, Batching::Individual));
    for masked in [Features::empty(), Features::TEXTURE_INDEXING].into_iter().chain(POOL) {
        assert!(masking(masked, |host| picture_of(host, Batching::Pooled)).looks_like(&expected), "without {masked}");
    }
}

/// Adds, moves and removes instances, batches and models, and returns each frame. Shadows show in the colours.
fn play_edits(host: &mut Headless, settings: &MeshSettings, culling: Culling) -> Vec<Shot> {
    let (mut renderer, mut random) = (renderer(host, settings, culling), Random(2));
    let mut models = assorted_models()[..3].to_vec();
    models.extend([level(6, 36, 2, 9.0), plain(ball(12))]);
    let mut batches: Vec<(BatchId, Vec<InstanceId>)> = Vec::new();
    let edit = |step: usize| {
        let meshes = meshes(&mut renderer);
        if step.is_multiple_of(2) {
            let (model, count) = (&models[step / 2 % 5], if step / 2 % 5 == 3 { 2 } else { 150 });
            batches.push(fill(meshes, &step.to_string(), model, Batching::Auto, &standing(&mut random, count)));
        }
        if step % 5 == 4 {
            meshes.remove_batch(batches.remove(0).0).unwrap();
        }
        for (batch, ids) in &mut batches {
            for (number, instance) in standing(&mut random, ids.len() / 15).iter().enumerate() {
                let at = random.range(0.0, ids.len() as f64) as usize;
                match number % 3 {
                    0 => meshes.remove_instance(ids.swap_remove(at)).unwrap(),
                    1 => meshes.set_instance(ids[at], instance).unwrap(),
                    _ => ids.push(meshes.add_instance(*batch, instance).unwrap()),
                }
            }
        }
        let turn = 0.05 * step as f64 + 2.0 * (step / 6) as f64;
        frame(host, &mut renderer, &look([28.0 * turn.sin(), 5.0, 28.0 * turn.cos()], [0.0; 3]))
    };
    (0..14).map(edit).collect()
}

#[test]
fn through_seeded_edits_every_way_of_culling_gives_the_unculled_depths_and_shadows() {
    on_small_device(|host| {
        let settings = |on_gpu: bool| {
            let mut settings = settings_for(Method { batching: Batching::Auto, culls_on_gpu: on_gpu });
            settings.lod_levels = 3;
            settings
        };
        let expected = play_edits(host, &settings(false), Culling::None);
        let ways = [(true, Culling::None), (true, Culling::Frustum), (true, Culling::Hiz), (true, Culling::Chc)];
        for (on_gpu, culling) in ways.into_iter().chain([(false, Culling::Frustum), (false, Culling::Hiz)]) {
            let shots = play_edits(host, &settings(on_gpu), culling);
            for (step, (shot, expected)) in shots.iter().zip(&expected).enumerate() {
                assert!(shot.is_exactly(expected) && shot.covered() > 2000, "{culling:?}, GPU {on_gpu}, step {step}");
            }
            // Unculled, each of the four views draws everything. The nearest cascade covers next to none of it.
            let [drawn, all] =
                [&shots, &expected].map(|shots| shots.iter().map(|shot| shot.stats.triangles).sum::<u64>());
            assert!(if culling == Culling::None { drawn == all } else { 4 * drawn < 3 * all }, "{drawn} of {all}");
        }
    });
}

#[test]
fn a_declared_view_is_culled_as_closely_as_the_cpu_does_in_one_command_and_any_other_is_still_right() {
    let views: Vec<_> = (0..9).map(|at| look([0.0, 30.0, 9.0], [8.0 * f64::from(at - 4), 0.0, 0.0])).collect();
    on_small_device(|host| {
        let (has_pool, mut meshes) = (host.gpu().features().contains(POOL), empty(host, &MeshSettings::default()));
        for (index, (model, instances)) in boulder_field(60, 10, false).enumerate() {
            fill(&mut meshes, &index.to_string(), &model, Batching::Auto, &instances);
        }
        for (index, view) in views.iter().enumerate() {
            let undeclared = shoot_another(host, &mut meshes, &street(), view);
            views.iter().for_each(|view| meshes.declare_view(view));
            let declared = shoot_another(host, &mut meshes, &street(), view);
            assert!(declared.is_exactly(&undeclared) && declared.covered() > 300 && undeclared.stats.draws > 20);
            assert_eq!(declared.stats.draws == 1, has_pool && index < 7, "view {index}");
            assert!(declared.stats.triangles <= undeclared.stats.triangles && declared.stats.triangles < 300 * 144);
        }
    });
}

#[test]
fn a_pool_with_nothing_in_view_leaves_later_indirect_draws_alone() {
    let (behind, view) = ([Instance::at(DVec3::Z * 50.0)], look([1.0, 1.0, 2.0], [0.0; 3]));
    on_small_device(|host| {
        let (mut meshes, _) = filled(host, GPU_CULLED, &plain(cube()), &[Instance::at(DVec3::ZERO)]);
        let alone = shoot(host, &mut meshes, &view);
        fill(&mut meshes, "pooled", &plain(cube()), Batching::Pooled, &behind);
        assert!(shoot(host, &mut meshes, &view).is_exactly(&alone) && alone.covered() > 500);
    });
}

#[test]
fn models_that_come_and_go_reuse_the_room_of_those_before_them() {
    on_small_device(|host| {
        let (mut meshes, mut random) = (empty(host, &settings_for(Method::gpu_culled(Batching::Auto))), Random(3));
        let (mut batches, mut memory) = (std::collections::VecDeque::new(), Vec::new());
        // Ten times as many vertices pass through as the first slab holds.
        for step in 0..200 {
            let model = Model::new(ball(random.range(30.0, 50.0) as u32), paint(step, true));
            let instance = colored([f64::from(step as u32 % 8) - 3.5, 0.0, 0.0], [1.0; 4]);
            batches.push_back(fill(&mut meshes, &step.to_string(), &model, Batching::Auto, &[instance]).0);
            batches.drain(..batches.len().saturating_sub(8)).for_each(|batch| meshes.remove_batch(batch).unwrap());
            let view = look([0.0, 0.0, 7.0], [0.0, 0.0, if step % 50 == 49 { 0.0 } else { 99.0 }]);
            let shot = shoot(host, &mut meshes, &view);
            // Eight balls, each 3.7 pixels in radius.
            assert!(step % 50 != 49 || (320..400).contains(&shot.covered()), "{}", shot.covered());
            memory.push(shot.stats.gpu_memory_bytes);
        }
        let [early, late] = [&memory[10..50], &memory[50..]].map(|frames| *frames.iter().max().unwrap());
        assert!(late < early + 500_000, "{early} bytes and then {late}");
    });
}

#[test]
fn what_cannot_be_pooled_or_is_very_numerous_is_instanced() {
    on_small_device(|host| {
        let pooled = if host.gpu().features().contains(POOL) { Batching::Pooled } else { Batching::Instanced };
        let mut meshes = empty(host, &MeshSettings::default());
        let row: Vec<_> = (0..1 << 17).map(|x| Instance::at(DVec3::X * f64::from(x))).collect();
        let (animated, _) = fill(&mut meshes, "arm", &arm(1.0), Batching::Pooled, &row[..9]);
        let (growing, _) = fill(&mut meshes, "cube", &plain(cube()), Batching::Auto, &row[..9]);
        let view = look([4.0, 0.0, 3.0], [4.0, 0.0, 0.0]);
        let before = shoot(host, &mut meshes, &view);
        let method = |meshes: &Meshes, batch| meshes.batch_stats(batch).unwrap().method.unwrap();
        assert_eq!([method(&meshes, animated), method(&meshes, growing)], [Batching::Instanced, pooled]);

        row[9..].iter().for_each(|instance| _ = meshes.add_instance(growing, instance).unwrap());
        assert!(shoot(host, &mut meshes, &view).looks_like(&before));
        assert_eq!((method(&meshes, growing), meshes.stats().fallbacks), (Batching::Instanced, 1));
    });
}
