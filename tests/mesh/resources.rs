//! Handles, sharing, loading, and what a frame uploads and allocates.

use orogen::Error;
use orogen::formats::model::{AlphaMode, MeshData, Model};
use orogen::glam::{DAffine3, DVec3, Vec2, Vec3, Vec4};
use orogen::mesh::{Batching, Instance, MeshSettings, Meshes, ModelStatus};
use orogen::standalone::StandaloneSettings;
use orogen::view::Light;

use crate::common::{Random, allocations, on_device_with};
use crate::models::{arm, ball, cube, map_of, model_with, plain};
use crate::support::*;

fn one() -> Instance {
    Instance::at(DVec3::ZERO)
}

#[test]
fn a_stale_or_foreign_handle_is_an_error_even_once_its_place_is_reused() {
    on_small_device(|host| {
        let [mut meshes, mut other] = [(); 2].map(|()| empty(host, &MeshSettings::default()));
        let (batch, ids) = fill(&mut meshes, "cube", &plain(cube()), Batching::Auto, &[one()]);
        let model = meshes.find_model("cube").unwrap();
        fill(&mut other, "cube", &plain(cube()), Batching::Auto, &[one()]);
        assert!(matches!(other.set_instance(ids[0], &one()), Err(Error::StaleHandle("InstanceId"))));

        meshes.remove_instance(ids[0]).unwrap();
        let successor = meshes.add_instance(batch, &one()).unwrap();
        for result in
            [meshes.set_instance(ids[0], &one()), meshes.remove_instance(ids[0]), meshes.set_light_map(ids[0], None)]
        {
            assert!(matches!(result, Err(Error::StaleHandle("InstanceId"))));
        }
        meshes.set_instance(successor, &one()).unwrap();

        meshes.remove_batch(batch).unwrap();
        fill(&mut meshes, "cube", &plain(cube()), Batching::Auto, &[one()]);
        assert!(matches!(meshes.remove_instance(successor), Err(Error::StaleHandle("InstanceId"))));
        assert!(matches!(meshes.add_instance(batch, &one()), Err(Error::StaleHandle("BatchId"))));
        assert!(matches!(meshes.remove_batch(batch), Err(Error::StaleHandle("BatchId"))));
        assert!(matches!(meshes.add_batch(model, Batching::Auto), Err(Error::StaleHandle("ModelId"))));
    });
}

#[test]
fn a_model_is_shared_by_name_and_goes_with_its_last_user() {
    on_small_device(|host| {
        let mut meshes = empty(host, &MeshSettings::default());
        let [first, second] = [(); 2].map(|()| meshes.add_model("cube", &plain(cube())).unwrap());
        let batch = meshes.add_batch(first, Batching::Auto).unwrap();
        assert_eq!(first, second);
        meshes.release_model(first).unwrap();
        meshes.release_model(second).unwrap();
        assert!(matches!(meshes.release_model(first), Err(Error::Misuse(_))));
        assert_eq!(meshes.find_model("cube"), Some(first));
        meshes.remove_batch(batch).unwrap();
        assert_eq!(meshes.find_model("cube"), None);
    });
}

#[test]
fn a_model_loads_on_the_hosts_thread_while_frames_go_on() {
    let view = look([1.0, 1.0, 2.0], [0.0; 3]);
    on_small_device(|host| {
        let mut meshes = empty(host, &MeshSettings::default());
        let (model, load) = meshes.request_model("cube.glb").unwrap();
        assert!(matches!(meshes.request_model("cube.glb").unwrap(), (same, None) if same == model));
        let batch = meshes.add_batch(model, Batching::Instanced).unwrap();
        meshes.add_instance(batch, &one()).unwrap();
        assert_eq!((shoot(host, &mut meshes, &view).covered(), meshes.stats().complete), (0, false));
        assert!(matches!(meshes.model_status(model), Ok(ModelStatus::Loading)));

        let mut failure = |meshes: &mut Meshes| {
            assert_eq!((shoot(host, meshes, &view).covered(), meshes.stats().complete), (0, true));
            let Ok(ModelStatus::Failed(error)) = meshes.model_status(model) else { panic!("it has not failed") };
            error.to_string()
        };
        load.unwrap().fail("no such file");
        assert_eq!(failure(&mut meshes), "cube.glb: no such file");
        drop(meshes.request_model("cube.glb").unwrap());
        assert!(failure(&mut meshes).contains("dropped"));

        let load = meshes.request_model("cube.glb").unwrap().1.unwrap();
        std::thread::spawn(|| load.finish(&plain(cube()))).join().unwrap();
        assert!(shoot(host, &mut meshes, &view).looks_like(&shoot_model(
            host,
            INDIVIDUAL,
            &plain(cube()),
            &[one()],
            &view
        )));
        assert!(matches!(meshes.model_status(model), Ok(ModelStatus::Ready)) && meshes.stats().complete);
    });
}

#[test]
fn bad_input_is_named_and_leaves_the_scene_untouched() {
    let broken = |change: fn(&mut MeshData)| {
        let mut mesh = cube();
        change(&mut mesh);
        plain(mesh)
    };
    let too_wide = model_with(cube(), |material| {
        material.base_color_map =
            Some(orogen::formats::model::TextureMap::new(crate::models::picture(70_000, 1, |_, _| [0; 4])));
    });
    let cases = [
        (broken(|mesh| mesh.indices[7] = 24), "triangle 2"),
        (broken(|mesh| mesh.positions[5].x = f32::NAN), "vertex 5"),
        (broken(|mesh| mesh.positions[0] = Vec3::MAX), "too large"),
        (too_wide, "70000x1"),
    ];
    let view = look([1.0, 1.0, 2.0], [0.0; 3]);
    on_small_device(|host| {
        let (mut meshes, ids) = filled(host, GPU_CULLED, &plain(cube()), &[one()]);
        // What a frame retires is freed in the next, so each side of the comparison is a second frame.
        shoot(host, &mut meshes, &view);
        let before = shoot(host, &mut meshes, &view);
        for (model, element) in &cases {
            let message = meshes.add_model("bad.glb", model).unwrap_err().to_string();
            assert!(message.starts_with("bad.glb: ") && message.contains(element), "{message}");
        }
        for position in [f64::NAN, f64::INFINITY, 1e300] {
            assert!(matches!(
                meshes.set_instance(ids[0], &Instance::at(DVec3::splat(position))),
                Err(Error::Misuse(_))
            ));
        }
        shoot(host, &mut meshes, &view);
        let after = shoot(host, &mut meshes, &view);
        assert!(before.covered() > 100);
        assert!(after.is_exactly(&before) && after.stats.gpu_memory_bytes == before.stats.gpu_memory_bytes);
        assert_eq!((meshes.find_model("bad.glb"), meshes.stats().models), (None, 1));

        let mut settings = MeshSettings::default();
        settings.lod_levels = 9;
        assert!(matches!(Meshes::new(host.gpu(), host.target(), &settings), Err(Error::InvalidSetting(_))));
    });
}

#[test]
fn empty_models_and_degenerate_instances_hide_nothing_else() {
    let scaled = |scale: [f64; 3], x: f64| {
        Instance::new(DAffine3::from_translation(DVec3::X * x) * DAffine3::from_scale(scale.into()))
    };
    let odd =
        [one(), scaled([0.0; 3], 0.0), scaled([1.0, 0.0, 0.0], 0.0), scaled([1.0; 3], 1e12), scaled([1.0; 3], -1e30)];
    let view = look([1.0, 1.0, 2.0], [0.0; 3]);
    on_small_device(|host| {
        let expected = shoot_model(host, INDIVIDUAL, &plain(cube()), &[one()], &view);
        for method in METHODS {
            let (mut meshes, _) = filled(host, method, &plain(cube()), &odd);
            fill(&mut meshes, "nothing", &Model::default(), method.batching, &[one()]);
            assert!(shoot(host, &mut meshes, &view).looks_like(&expected) && meshes.stats().complete, "{method:?}");
        }
    });
}

#[test]
fn an_edit_between_prepare_and_draw_is_refused() {
    let view = look([1.0, 1.0, 2.0], [0.0; 3]);
    on_small_device(|host| {
        let (mut meshes, ids) = filled(host, GPU_CULLED, &plain(cube()), &[one()]);
        let drawn = host.render(|canvas| {
            meshes.prepare(canvas.frame(), &view, &Light::default())?;
            meshes.remove_instance(ids[0])?;
            canvas.draw(|pass| meshes.draw(pass, &view))
        });
        assert!(matches!(drawn, Err(Error::Misuse(_))));
    });
}

#[test]
fn streams_that_no_pass_reads_are_not_uploaded() {
    let bare = ball(20);
    let (vertices, mut rich) = (bare.positions.len(), bare.clone());
    (rich.uvs, rich.tangents) = (vec![Vec2::ZERO; vertices], vec![Vec4::ONE; vertices]);
    on_small_device(|host| {
        let (mut meshes, view) = (empty(host, &MeshSettings::default()), look([0.0, 0.0, 2.0], [0.0; 3]));
        shoot(host, &mut meshes, &view);
        let mut uploaded = |name: &str, model: Model| {
            meshes.add_model(name, &model).unwrap();
            shoot(host, &mut meshes, &view).stats.uploaded_bytes as usize
        };
        // Twenty bytes a vertex, two an index, and a material.
        let least = uploaded("bare", plain(bare.clone()));
        assert!(least - 20 * vertices - 2 * bare.indices.len() <= 256);
        assert_eq!(uploaded("rich", plain(rich.clone())), least);
        let textured = model_with(rich.clone(), |material| material.base_color_map = map_of([0; 4]));
        assert_eq!(uploaded("textured", textured), least + 8 * vertices + 4);
        let bumpy = model_with(rich, |material| material.normal_map = map_of([0; 4]));
        assert_eq!(uploaded("bumpy", bumpy), least + 12 * vertices + 4);
    });
}

#[test]
fn only_changed_instances_are_uploaded() {
    let (instances, view) = (scatter(&mut Random(1), 2000, [50.0; 3]), look([0.0; 3], [1.0; 3]));
    on_small_device(|host| {
        for method in METHODS.into_iter().filter(|method| *method != INDIVIDUAL) {
            let (mut meshes, ids) = filled(host, method, &plain(cube()), &instances);
            shoot(host, &mut meshes, &view);
            assert_eq!(meshes.stats().uploaded_instances, 2000);
            // When a pooled object first moves it leaves the still ones, and another of those fills its slot.
            let first_move = if method.batching == Batching::Pooled { 6 } else { 3 };
            for (metres, expected) in [(1.0, first_move), (2.0, 3)] {
                for (index, (id, mut instance)) in ids.iter().zip(instances.iter().copied()).enumerate() {
                    instance.transform.translation.y += metres * f64::from(index % 700 == 0);
                    meshes.set_instance(*id, &instance).unwrap();
                }
                let bytes = shoot(host, &mut meshes, &view).stats.uploaded_bytes;
                assert_eq!(meshes.stats().uploaded_instances, expected, "{method:?}");
                assert!(bytes <= 3 * 24 * 20, "{method:?}: {bytes}");
            }
            assert_eq!(shoot(host, &mut meshes, &view).stats.uploaded_bytes, 0);
        }
    });
}

#[test]
fn a_steady_frame_allocates_nothing_and_creates_no_object() {
    let glass = model_with(cube(), |material| material.alpha = AlphaMode::Blend);
    let instances = scatter(&mut Random(2), 150, [20.0; 3]);
    on_small_device(|host| {
        for method in METHODS {
            let (mut meshes, ids) = filled(host, method, &arm(1.0), &instances);
            fill(&mut meshes, "glass", &glass, method.batching, &instances[..9]);
            // The second lap of the same path is the steady one.
            for (frame, step) in (0..3).cycle().take(6).enumerate() {
                let view = look([f64::from(step), 0.0, 30.0], [0.0; 3]).at_time(frame as f64 * 0.1);
                let (stats, count) = allocations::counted(|| {
                    for (id, mut instance) in ids.iter().zip(instances.iter().copied()).step_by(3) {
                        instance.transform.translation.y += f64::from(step);
                        meshes.set_instance(*id, &instance).unwrap();
                    }
                    render(host, &mut meshes, &view, &view).unwrap()
                });
                assert!(stats.triangles > 0, "{method:?} in frame {frame}");
                assert!(frame < 3 || (count, stats.objects_created) == (0, 0), "{method:?}: {count} in frame {frame}");
            }
        }
    });
}

#[test]
fn small_budgets_only_delay_the_picture() {
    let (model, instances) = (arm(1.0), scatter(&mut Random(3), 4000, [60.0, 20.0, 20.0]));
    let view = look([0.0, 0.0, 40.0], [0.0; 3]);
    let expected = on_small_device(|host| shoot_model(host, GPU_CULLED, &model, &instances, &view.at_time(1.0)));
    let mut settings = StandaloneSettings::default();
    (settings.gpu.staging_bytes, settings.gpu.burst_bytes, settings.gpu.strictest_alignment) = (0, 0, true);
    on_device_with(SIZE, settings, |host| {
        for method in [GPU_CULLED, Method::cpu_culled(Batching::Constants), Method::cpu_culled(Batching::Dynamic)] {
            let (mut meshes, _) = filled(host, method, &model, &instances);
            // Time runs on for the first frames, and nothing is drawn until the last.
            let mut frames = 0;
            while frames < 4 || !meshes.stats().complete {
                host.render(|canvas| {
                    meshes.prepare(canvas.frame(), &view.at_time(f64::from(frames.min(2)) / 2.0), &Light::default())
                })
                .unwrap();
                assert!(frames < 200 && (frames > 0 || !meshes.stats().complete), "{method:?}");
                frames += 1;
            }
            assert!(shoot(host, &mut meshes, &view.at_time(1.0)).looks_like(&expected), "{method:?}");
        }
    });
}

#[test]
fn steady_turnover_stays_within_the_room_that_a_batch_has() {
    let (instances, view) = (scatter(&mut Random(4), 100, [9.0; 3]), look([0.0, 0.0, 20.0], [0.0; 3]));
    on_small_device(|host| {
        let (mut meshes, model) = (empty(host, &MeshSettings::default()), plain(cube()));
        let (batch, mut ids) = fill(&mut meshes, "cube", &model, Batching::Instanced, &instances);
        let first = shoot(host, &mut meshes, &view);
        for (id, instance) in ids.iter_mut().zip(&instances).take(50) {
            meshes.remove_instance(*id).unwrap();
            *id = meshes.add_instance(batch, instance).unwrap();
            assert_eq!(render(host, &mut meshes, &view, &view).unwrap().objects_created, 0);
        }
        assert!(shoot(host, &mut meshes, &view).looks_like(&first));
    });
}

#[test]
fn a_new_transform_keeps_the_rest_and_uploads_only_what_has_moved() {
    let (model, view) = (plain(cube()), look([1024.0, 0.0, 30.0], [1024.0, 0.0, 0.0]));
    let instances = scatter(&mut Random(5), 300, [9.0; 3]);
    on_small_device(|host| {
        for method in METHODS {
            let (mut meshes, ids) = filled(host, method, &model, &instances);
            shoot(host, &mut meshes, &view);
            // Into the next cell, and every other one mirrored.
            let carry = |at: usize| {
                let side = if at.is_multiple_of(2) { -1.0 } else { 1.0 };
                DAffine3::from_translation(DVec3::X * 1024.0) * DAffine3::from_scale(DVec3::new(side, 1.0, 1.0))
            };
            let mut moved = instances.clone();
            for (at, (id, instance)) in ids.iter().zip(&mut moved).enumerate() {
                instance.transform = carry(at) * instance.transform;
                meshes.set_transform(*id, instance.transform).unwrap();
            }
            assert!(shoot(host, &mut meshes, &view).looks_like(&shoot_model(host, method, &model, &moved, &view)));

            moved[7].transform.translation.y += 0.5;
            ids.iter().zip(&moved).for_each(|(id, instance)| meshes.set_transform(*id, instance.transform).unwrap());
            assert!(meshes.set_transform(ids[0], DAffine3::NAN).unwrap_err().to_string().contains("must be finite"));
            shoot(host, &mut meshes, &view);
            assert_eq!(meshes.stats().uploaded_instances, u64::from(method != INDIVIDUAL), "{method:?}");
        }
    });
}

#[test]
fn clear_air_takes_one_more_pipeline_and_gives_the_picture_of_the_thinnest_haze() {
    let (instances, view) = (scatter(&mut Random(6), 30, [4.0; 3]), look([0.0, 0.0, 12.0], [0.0; 3]));
    on_small_device(|host| {
        for unlit in [false, true] {
            let model = model_with(cube(), |material| material.unlit = unlit);
            let (mut meshes, _) = filled(host, GPU_CULLED, &model, &instances);
            let [(_, thick), (_, thin), (built, clear), (again, _)] =
                [5.0, 1e30, f32::INFINITY, f32::INFINITY].map(|metres| {
                    let mut light = Light::default();
                    light.haze_distance = metres;
                    let stats = host.render(|canvas| {
                        meshes.prepare(canvas.frame(), &view, &light)?;
                        canvas.draw(|pass| meshes.draw(pass, &view))
                    });
                    (stats.unwrap().objects_created, host.read_color().unwrap())
                });
            let differs = |other: &orogen::formats::Picture| {
                clear.pixels().iter().zip(other.pixels()).any(|(a, b)| color_difference(*a, *b) > 1)
            };
            // A pipeline comes with its two shader modules.
            assert!((built, again) == (3, 0) && differs(&thick) && !differs(&thin));
        }
    });
}
