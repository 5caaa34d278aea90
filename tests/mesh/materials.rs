//! Each map against the plain factors or geometry that it stands for.

use orogen::formats::model::{AlphaMode, Material, MeshData, Model, TextureMap, Wrap};
use orogen::glam::{Affine2, DAffine3, DVec3, Vec2, Vec3, Vec4};
use orogen::mesh::{Batching, Instance, MeshSettings};
use orogen::renderer::Renderer;
use orogen::standalone::Headless;
use orogen::view::{Light, View};

use crate::common::Random;
use crate::models::{cube, map_of, model_with, picture, plain, quad};
use crate::support::*;

/// The sRGB byte 188, as linear light.
const HALF: f32 = 0.503;

fn head_on() -> View {
    look([0.0, 0.0, 1.0], [0.0; 3])
}

fn show(host: &mut Headless, model: &Model) -> Shot {
    shoot_model(host, INDIVIDUAL, model, &[Instance::at(DVec3::ZERO)], &head_on())
}

fn show_quad(host: &mut Headless, change: impl FnOnce(&mut Material)) -> Shot {
    show(host, &model_with(quad(), change))
}

#[test]
fn colour_maps_are_srgb_and_data_maps_are_linear() {
    on_small_device(|host| {
        let mapped = show_quad(host, |material| {
            material.base_color_map = map_of([188, 255, 0, 0]);
            (material.metallic, material.metallic_roughness_map) = (1.0, map_of([0, 102, 153, 0]));
            (material.emissive, material.emissive_map) = (Vec3::splat(0.2), map_of([0, 0, 188, 0]));
        });
        let factors = show_quad(host, |material| {
            material.base_color = Vec4::new(HALF, 1.0, 0.0, 1.0);
            (material.metallic, material.roughness, material.emissive) = (0.6, 0.4, Vec3::Z * 0.2 * HALF);
        });
        assert!(mapped.looks_like(&factors) && !mapped.looks_like(&show_quad(host, |_| ())));
    });
}

#[test]
fn mipmaps_average_light_even_where_an_opaque_material_has_no_alpha() {
    let checks = picture(512, 512, |x, y| if (x + y) % 2 == 0 { [255, 255, 255, 0] } else { [0; 4] });
    on_small_device(|host| {
        let mapped = show_quad(host, |material| material.base_color_map = Some(TextureMap::new(checks)));
        assert!(mapped.looks_like(&show_quad(host, |material| material.base_color = Vec4::splat(HALF))));
    });
}

#[test]
fn a_map_lies_top_left_first_and_follows_its_transform_and_wrap() {
    let corners = [[255, 0, 0, 255], [0, 255, 0, 255], [0, 0, 255, 255], [0, 0, 0, 255]];
    on_small_device(|host| {
        let mut strongest_channels = |transform: Affine2, wrap: Wrap| {
            let mut map = TextureMap::new(picture(2, 2, |x, y| corners[(2 * y + x) as usize]));
            (map.transform, map.wrap, map.nearest) = (transform, [wrap; 2], true);
            let shot = show_quad(host, |material| (material.base_color_map, material.unlit) = (Some(map), true));
            [(0.47, 0.47), (0.53, 0.47), (0.47, 0.53)].map(|(x, y)| shot.at(x, y).iter().position(|value| *value > 5))
        };
        assert_eq!(strongest_channels(Affine2::IDENTITY, Wrap::Repeat), [0, 1, 2].map(Some));
        let quarter_turn = Affine2::from_cols(Vec2::Y, -Vec2::X, Vec2::X);
        assert_eq!(strongest_channels(quarter_turn, Wrap::Repeat), [1, 3, 0].map(Some));
        for (wrap, expected) in [(Wrap::Repeat, [0, 1, 2]), (Wrap::Mirror, [1, 0, 3]), (Wrap::Clamp, [1, 1, 3])] {
            assert_eq!(strongest_channels(Affine2::from_translation(Vec2::X), wrap), expected.map(Some), "{wrap:?}");
        }
    });
}

#[test]
fn a_normal_map_tilts_as_normals_would_with_or_without_tangents_and_mirrored() {
    let texel = [60, 190, 215, 255];
    let mut tilted = quad();
    tilted.normals.fill(Vec3::from([0, 1, 2].map(|axis| f32::from(texel[axis]) / 127.5 - 1.0)).normalize());
    let mut without_tangents = quad();
    without_tangents.tangents.clear();
    let instances = [1.0, -1.0].map(|side| {
        Instance::new(DAffine3::from_scale(DVec3::new(side, 1.0, 1.0)) * DAffine3::from_translation(DVec3::X * 0.5))
    });
    on_small_device(|host| {
        let expected = shoot_model(host, INDIVIDUAL, &plain(tilted), &instances, &head_on());
        assert!(color_difference(expected.at(0.3, 0.5), expected.at(0.7, 0.5)) > 30);
        for (mesh, batching) in
            [(quad(), Batching::Instanced), (quad(), Batching::Static), (without_tangents, Batching::Instanced)]
        {
            let model = model_with(mesh, |material| material.normal_map = map_of(texel));
            assert!(
                shoot_model(host, Method::cpu_culled(batching), &model, &instances, &head_on()).looks_like(&expected),
                "{batching:?}"
            );
        }
    });
}

#[test]
fn bare_positions_are_shaded_flat_and_the_sunny_side_is_brighter() {
    let bare = MeshData::new(cube().positions, cube().indices);
    let (instances, view) = (scatter(&mut Random(1), 10, [2.0; 3]), look([0.0, 1.0, 5.0], [0.0; 3]));
    on_small_device(|host| {
        let expected = shoot_model(host, INDIVIDUAL, &plain(cube()), &instances, &view);
        assert!(shoot_model(host, GPU_CULLED, &plain(bare), &instances, &view).looks_like(&expected));
        let [sunny, shaded] = [3.0, -3.0].map(|side| {
            let view = look((Light::default().sun_direction * side).as_dvec3().into(), [0.0; 3]);
            shoot_model(host, INDIVIDUAL, &plain(cube()), &[Instance::at(DVec3::ZERO)], &view).at(0.5, 0.5)[0]
        });
        assert!(sunny > shaded + 60 && shaded > 20, "{sunny} and {shaded}");
    });
}

#[test]
fn a_smooth_metal_mirrors_the_sky_above_and_the_ground_below() {
    let model = model_with(quad(), |material| (material.metallic, material.roughness) = (1.0, 0.0));
    on_small_device(|host| {
        let shot = show(host, &model);
        let ([sky_red, _, sky_blue, _], [_, _, ground_blue, _]) = (shot.at(0.5, 0.2), shot.at(0.5, 0.8));
        assert!(sky_blue > sky_red + 20 && sky_blue > ground_blue + 20);
    });
}

#[test]
fn a_back_face_shows_only_if_double_sided_and_is_lit_from_its_own_side() {
    let turned = [Instance::new(DAffine3::from_rotation_y(std::f64::consts::PI))];
    on_small_device(|host| {
        assert_eq!(shoot_model(host, INDIVIDUAL, &plain(quad()), &turned, &head_on()).covered(), 0);
        let both = model_with(quad(), |material| material.double_sided = true);
        assert!(shoot_model(host, INDIVIDUAL, &both, &turned, &head_on()).looks_like(&show(host, &both)));
    });
}

#[test]
fn a_mask_cuts_colour_and_depth() {
    let left_half = TextureMap::new(picture(64, 1, |x, _| [255, 255, 255, if x < 32 { 200 } else { 100 }]));
    on_small_device(|host| {
        let whole = show_quad(host, |_| ());
        let cut = show_quad(host, |material| {
            (material.base_color_map, material.alpha) = (Some(left_half), AlphaMode::Mask(0.59))
        });
        assert_eq!((cut.at(0.4, 0.5), &cut.at(0.6, 0.5)[..3]), (whole.at(0.4, 0.5), &[0; 3][..]));
        assert!(cut.covered().abs_diff(whole.covered() / 2) <= SIZE.y as usize);
    });
}

#[test]
fn blended_surfaces_go_back_to_front_across_batches_and_over_the_sky() {
    let glass = model_with(quad(), |material| (material.alpha, material.unlit) = (AlphaMode::Blend, true));
    let panes = [colored([0.0, 0.0, 1.0], [1.0, 0.0, 0.0, 0.5]), colored([0.0, 0.0, -1.0], [0.0, 0.0, 1.0, 0.5])];
    on_small_device(|host| {
        let mut meshes = empty(host, &MeshSettings::default());
        fill(&mut meshes, "glass", &glass, Batching::Static, &panes);
        fill(&mut meshes, "glass", &glass, Batching::Instanced, &[colored([0.0; 3], [0.0, 1.0, 0.0, 0.5])]);
        let shot = shoot(host, &mut meshes, &look([0.0, 0.0, 3.0], [0.0; 3]));
        let [red, green, blue, _] = shot.at(0.5, 0.5);
        assert!(red > green + 20 && green > blue + 20 && blue > 20 && shot.covered() == 0);

        // Looking up a little, so that the sky is behind them.
        let view = look([0.0, -0.3, 3.0], [0.0; 3]);
        let mut renderer = Renderer::new(host.gpu(), host.target()).unwrap();
        let [sky, tinted] = [None, Some(meshes)].map(|meshes| {
            renderer.meshes = meshes;
            host.render(|canvas| {
                renderer.prepare(canvas.frame(), &view, &Light::default())?;
                canvas.draw(|pass| renderer.draw(pass, &view))
            })
            .unwrap();
            host.read_color().unwrap().pixels()[(SIZE.x * SIZE.y / 2 + SIZE.x / 2) as usize]
        });
        assert!(tinted[2] + 20 < sky[2] && tinted[2] > blue + 10, "{tinted:?} over {sky:?}");
    });
}

#[test]
fn draws_are_sorted_by_pipeline_and_then_by_material() {
    let models =
        [plain(cube()), model_with(cube(), |material| material.base_color_map = map_of([9; 4])), plain(quad())];
    on_small_device(|host| {
        let mut meshes = empty(host, &MeshSettings::default());
        for index in (0..3).cycle().take(12) {
            fill(&mut meshes, &index.to_string(), &models[index], Batching::Instanced, &[Instance::at(DVec3::ZERO)]);
        }
        let draws = shoot(host, &mut meshes, &head_on()).stats.draws;
        assert_eq!((draws, meshes.stats().pipeline_binds, meshes.stats().material_binds), (12, 2, 3));
    });
}
