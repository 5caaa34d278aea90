//! Edits to a loaded model. After each, the picture is that of a fresh system given the edited model.

use orogen::Error;
use orogen::formats::model::{AlphaMode, Material, Model, Part, TextureMap};
use orogen::glam::{Affine2, Affine3A, DVec3, Vec2, Vec3, Vec4};
use orogen::gpu::Features;
use orogen::mesh::{Batching, Instance, MapKind, MeshSettings, Meshes, ModelStatus};
use orogen::standalone::{Headless, StandaloneSettings};
use orogen::view::View;
use orogen::visibility::Culling;

use crate::common::{Random, allocations, on_device_with};
use crate::depth_host::DepthHost;
use crate::host_image::HostImage;
use crate::models::{arm, ball, cube, map_of, model_with, picture, plain, quad};
use crate::pool::{frame, masking, meshes, renderer};
use crate::ray_cast::Expected;
use crate::support::*;
use crate::worlds::{level, paint};

/// A ball, a masked cube and a pane of glass. No part has material 0, and the parts take the others in reverse.
fn ornament() -> Model {
    let mut model = Model::default();
    model.materials = (0..4).map(|seed| paint(seed, false)).collect();
    (model.materials[1].alpha, model.materials[1].base_color.w) = (AlphaMode::Blend, 0.5);
    model.materials[2].alpha = AlphaMode::Mask(0.2);
    model.materials[2].base_color_map = Some(TextureMap::new(picture(8, 8, |x, _| [200, 200, 200, 36 * x as u8])));
    model.materials[2].normal_map = map_of([220, 90, 200, 255]);
    for (mesh, material) in [(ball(4), 3), (cube(), 2), (quad(), 1)] {
        let place = Affine3A::from_scale(Vec3::splat(2.0)) * Affine3A::from_translation(Vec3::X * material as f32);
        model.parts.push_mut(Part::new(mesh, material)).transforms = vec![place];
    }
    model
}

/// The camera sees only some of them.
fn instances() -> Vec<Instance> {
    let mut instances = scatter(&mut Random(1), 40, [14.0, 1.0, 8.0]);
    instances.iter_mut().for_each(|instance| instance.transform.translation.y += 3.0);
    instances
}

fn view() -> View {
    look([0.0, 9.0, 16.0], [0.0, 2.0, 0.0])
}

type Change = fn(&mut Material);

enum Edit {
    Factors(usize, Change),
    Contents(fn(&mut Model)),
}

const EDITS: [Edit; 9] = [
    Edit::Contents(|model| *model = ornament()),
    Edit::Factors(3, |ball| (ball.metallic, ball.roughness, ball.emissive) = (1.0, 0.4, 0.3 * Vec3::X)),
    Edit::Factors(2, |cube| (cube.alpha, cube.normal_scale) = (AlphaMode::Mask(0.7), 0.2)),
    Edit::Factors(1, |glass| glass.base_color = Vec4::new(0.0, 1.0, 0.0, 0.9)),
    Edit::Contents(|model| {
        (model.materials[1].alpha, model.materials[2].double_sided) = (AlphaMode::Opaque, true);
        model.materials[3].base_color_map = map_of([20, 20, 250, 255]);
        model.materials[2].base_color_map.as_mut().unwrap().transform = Affine2::from_scale(Vec2::splat(2.0));
    }),
    Edit::Factors(2, |cube| cube.base_color.w = 0.8),
    Edit::Contents(|model| *model = arm(1.0)),
    Edit::Factors(0, |skin| skin.base_color = Vec4::new(1.0, 0.1, 0.1, 1.0)),
    Edit::Contents(|model| *model = Model::default()),
];

/// The model has two batches, and stands on ground that is not edited and that shows its shadows.
fn check_edits(host: &mut Headless, method: Method, culling: Culling) {
    let build = |host: &Headless, model: &Model, culling: Culling| {
        let mut renderer = renderer(host, &settings_for(method), culling);
        for half in instances().chunks(20) {
            fill(meshes(&mut renderer), "edited", model, method.batching, half);
        }
        renderer
    };
    // It starts out of sight, so bounds that stayed behind would cull it.
    let mut model = ornament();
    model.parts.iter_mut().for_each(|part| part.transforms[0].translation *= 1000.0);
    let mut edited = build(host, &model, culling);
    let (id, mut before) = (meshes(&mut edited).find_model("edited").unwrap(), frame(host, &mut edited, &view()));
    for (step, edit) in EDITS.iter().enumerate() {
        match *edit {
            Edit::Factors(index, change) => {
                change(&mut model.materials[index]);
                meshes(&mut edited).set_material_factors(id, index, &model.materials[index]).unwrap();
            }
            Edit::Contents(change) => {
                change(&mut model);
                meshes(&mut edited).replace_model(id, &model).unwrap();
            }
        }
        let (shot, mut fresh) = (frame(host, &mut edited, &view()), build(host, &model, Culling::None));
        assert!(shot.is_exactly(&frame(host, &mut fresh, &view())), "{method:?}, {culling:?}, step {step}");
        assert!(shot.colors != before.colors, "step {step} shows nothing");
        before = shot;
    }
}

#[test]
fn each_edit_shows_in_the_next_frame_under_every_method() {
    on_small_device(|host| METHODS.into_iter().for_each(|method| check_edits(host, method, Culling::Frustum)));
}

#[test]
fn each_edit_shows_in_the_next_frame_under_occlusion_culling_and_without_texture_indexing() {
    masking(Features::TEXTURE_INDEXING, |host| {
        for method in [GPU_CULLED, Method::gpu_culled(Batching::Pooled)] {
            [Culling::Hiz, Culling::Chc].into_iter().for_each(|culling| check_edits(host, method, culling));
        }
    });
}

#[test]
fn the_bounds_of_clusters_follow_new_vertices() {
    // The instances face one way, so a whole cluster starts out of sight.
    let (row, mut far) = ([-2.0, 0.0, 2.0].map(|x| Instance::at(DVec3::X * x)), plain(cube()));
    far.parts[0].transforms[0].translation.x = 1000.0;
    let (near, view) = (plain(cube()), look([0.3, 1.0, 4.0], [0.0; 3]));
    on_small_device(|host| {
        for method in METHODS {
            let (mut meshes, _) = filled(host, method, &far, &row);
            assert_eq!(shoot(host, &mut meshes, &view).covered(), 0);
            meshes.replace_model(meshes.find_model("model").unwrap(), &near).unwrap();
            let shot = shoot(host, &mut meshes, &view);
            assert!(
                shot.is_exactly(&shoot_model(host, method, &near, &row, &view)) && shot.covered() > 100,
                "{method:?}"
            );
        }
    });
}

#[test]
fn edits_work_with_frames_in_flight() {
    let (instances, view) = (scatter(&mut Random(2), 30, [4.0; 3]), look([0.0, 0.0, 12.0], [0.0; 3]));
    on_small_device(|host| {
        for method in [GPU_CULLED, Method::cpu_culled(Batching::Static), Method::gpu_culled(Batching::Pooled)] {
            let mut own = DepthHost::new(host, SIZE).unwrap();
            let mut meshes = Meshes::new(&own.gpu, &own.target, &settings_for(method)).unwrap();
            fill(&mut meshes, "model", &plain(quad()), method.batching, &instances);
            let id = meshes.find_model("model").unwrap();
            for rings in 2..6 {
                let mut model = model_with(ball(rings), |material| material.alpha = AlphaMode::Mask(2.0));
                meshes.replace_model(id, &model).unwrap();
                own.render(&mut meshes, &[view]).unwrap();
                model.materials[0].alpha = AlphaMode::Mask(0.5);
                meshes.set_material_factors(id, 0, &model.materials[0]).unwrap();
                own.render(&mut meshes, &[view]).unwrap();
            }
            Expected::new(&plain(ball(5)), &instances, &view).check(&own.distances(&view), method);
        }
    });
}

#[test]
fn new_factors_upload_a_few_hundred_bytes_and_allocate_nothing() {
    on_small_device(|host| {
        for method in METHODS {
            let mut model = ornament();
            let (mut meshes, _) = filled(host, method, &model, &instances());
            let id = meshes.find_model("model").unwrap();
            for frame in 0..6 {
                model.materials[3].emissive.x = frame.min(4) as f32;
                let (stats, count) = allocations::counted(|| {
                    (0..4).for_each(|index| meshes.set_material_factors(id, index, &model.materials[index]).unwrap());
                    render(host, &mut meshes, &view(), &view()).unwrap()
                });
                assert!(frame < 3 || (count, stats.objects_created) == (0, 0), "{method:?}: {count} in frame {frame}");
                assert!(frame == 0 || stats.uploaded_bytes <= 2 * 208, "{method:?}: {stats:?}");
                assert_eq!(stats.uploaded_bytes == 0, frame == 5, "{method:?}");
            }
        }
    });
}

#[test]
fn small_budgets_only_delay_an_edit() {
    let (mut model, at) = (level(400, 400, 400, -60.0), [Instance::at(DVec3::ZERO)]);
    let mut settings = StandaloneSettings::default();
    (settings.gpu.staging_bytes, settings.gpu.burst_bytes, settings.gpu.strictest_alignment) = (0, 0, true);
    on_device_with(SIZE, settings, |host| {
        let arrive = |host: &mut Headless, meshes: &mut Meshes| {
            let is_whole = |_: &u32| render(host, meshes, &view(), &view()).is_ok() && meshes.stats().complete;
            assert!((0..500).find(is_whole).unwrap() > 0, "the budgets held it all");
            shoot(host, meshes, &view())
        };
        let (mut meshes, _) = filled(host, INDIVIDUAL, &plain(cube()), &at);
        let id = meshes.find_model("model").unwrap();
        shoot(host, &mut meshes, &view());
        meshes.replace_model(id, &model).unwrap();
        // These come before the model's first upload.
        for (index, material) in model.materials.iter_mut().enumerate() {
            material.emissive = 0.5 * Vec3::AXES[index % 3];
            meshes.set_material_factors(id, index, material).unwrap();
        }
        let (shot, (mut fresh, _)) = (arrive(host, &mut meshes), filled(host, INDIVIDUAL, &model, &at));
        assert!(shot.is_exactly(&arrive(host, &mut fresh)) && shot.covered() > 500);
    });
}

/// Two materials share their pictures, and only one of them is lent a view.
fn check_loans(host: &mut Headless, method: Method) {
    let (mut image, mut model, own) = (HostImage::new(host), ornament(), map_of([128, 128, 200, 255]));
    let material = &mut model.materials[3];
    (material.emissive, material.metallic) = (Vec3::splat(0.2), 0.5);
    let kinds =
        [MapKind::BaseColor, MapKind::Normal, MapKind::MetallicRoughness, MapKind::Emissive, MapKind::Occlusion];
    (0..kinds.len()).for_each(|slot| *maps_of(material)[slot] = own.clone());
    model.materials[2] = model.materials[3].clone();
    let (mut meshes, _) = filled(host, method, &model, &instances());
    let (id, mut before) = (meshes.find_model("model").unwrap(), shoot(host, &mut meshes, &view()));
    // The last two steps repaint the image, and end the first loan.
    let steps = (0..kinds.len()).map(|slot| (slot, true, [0, 255, 255, 255]));
    let mut lent = [false; 5];
    for (slot, lends, texel) in steps.chain([(0, true, [255, 0, 255, 255]), (0, false, [255, 0, 255, 255])]) {
        image.paint(texel);
        // SAFETY: the image is ready to be sampled, and drops after the meshes.
        unsafe { meshes.set_map_view(id, 2, kinds[slot], lends.then_some(image.view)) }.unwrap();
        lent[slot] = lends;
        for (map, is_lent) in maps_of(&mut model.materials[2]).into_iter().zip(lent) {
            *map = if is_lent { map_of(texel) } else { own.clone() };
        }
        let shot = shoot(host, &mut meshes, &view());
        assert!(shot.is_exactly(&shoot_model(host, method, &model, &instances(), &view())), "{method:?}, {lent:?}");
        assert!(shot.colors != before.colors, "{lent:?} shows nothing");
        before = shot;
    }
    // SAFETY: as above.
    let absent = unsafe { meshes.set_map_view(id, 1, MapKind::Normal, Some(image.view)) };
    assert!(matches!(absent, Err(Error::Misuse(_))));
}

fn maps_of(material: &mut Material) -> [&mut Option<TextureMap>; 5] {
    let Material { base_color_map, normal_map, metallic_roughness_map, emissive_map, occlusion_map, .. } = material;
    [base_color_map, normal_map, metallic_roughness_map, emissive_map, occlusion_map]
}

#[test]
fn a_lent_view_looks_like_a_picture_with_the_same_texels() {
    on_small_device(|host| METHODS.into_iter().for_each(|method| check_loans(host, method)));
    masking(Features::TEXTURE_INDEXING, |host| check_loans(host, Method::gpu_culled(Batching::Pooled)));
}

#[test]
fn a_refused_edit_changes_nothing() {
    on_small_device(|host| {
        let mut model = ornament();
        let (mut meshes, _) = filled(host, Method::gpu_culled(Batching::Auto), &model, &instances());
        let (id, before) = (meshes.find_model("model").unwrap(), shoot(host, &mut meshes, &view()));
        let faults: [(usize, Change); 5] = [
            (4, |_| {}),
            (3, |material| material.roughness = f32::NAN),
            (3, |material| material.alpha = AlphaMode::Mask(0.5)),
            (3, |material| material.double_sided = true),
            (3, |material| material.unlit = true),
        ];
        for (index, fault) in faults {
            let mut material = Material::default();
            fault(&mut material);
            assert!(matches!(meshes.set_material_factors(id, index, &material), Err(Error::Misuse(_))));
        }
        model.parts[0].material = 4;
        assert!(matches!(meshes.replace_model(id, &model), Err(Error::InvalidModel { name, .. }) if name == "model"));
        let after = shoot(host, &mut meshes, &view());
        assert!(after.is_exactly(&before) && after.stats.uploaded_bytes == 0 && after.covered() > 500);
    });
}

#[test]
fn a_replacement_overtakes_a_load_and_a_model_that_has_gone_takes_no_edits() {
    on_small_device(|host| {
        let (mut meshes, material) = (empty(host, &MeshSettings::default()), Material::default());
        let (id, load) = meshes.request_model("late").unwrap();
        assert!(matches!(meshes.set_material_factors(id, 0, &material), Err(Error::Misuse(_))));
        meshes.replace_model(id, &ornament()).unwrap();
        load.unwrap().fail("too late");
        shoot(host, &mut meshes, &view());
        assert!(matches!(meshes.model_status(id), Ok(ModelStatus::Ready)));

        meshes.release_model(id).unwrap();
        for result in [meshes.replace_model(id, &ornament()), meshes.set_material_factors(id, 0, &material)] {
            assert!(matches!(result, Err(Error::StaleHandle("ModelId"))));
        }
    });
}
