use std::sync::Arc;

use orogen::formats::Picture;
use orogen::formats::model::{Material, MeshData, Model};
use orogen::glam::{DVec3, UVec2, Vec3, Vec4};
use orogen::mesh::{Batching, Instance, MeshSettings, Meshes};
use orogen::sky::GlowSettings;
use orogen::standalone::StandaloneSettings;
use orogen::view::{Camera, Light};

use crate::common::on_device_with;
use crate::shoot;
use crate::sky::sky;

/// Not a multiple of the blur's reduction.
const SIZE: UVec2 = UVec2::new(160, 101);

/// The middle row of a sky of one `color`, whose right half is hidden by an unlit wall of one `shade`.
fn row(glow: Option<GlowSettings>, samples: u32, color: [u8; 4], shade: f32) -> Vec<u8> {
    let mut settings = StandaloneSettings::default();
    (settings.glow, settings.samples) = (glow, samples);
    on_device_with(SIZE, settings, |host| {
        let picture = Picture::new(UVec2::ONE, vec![color]).map(Arc::new);
        let mut renderer = sky(host, |sky| (sky.picture, sky.feeds_glow) = (picture, glow.is_some()));
        let mut material = Material::default();
        (material.base_color, material.unlit) = (Vec4::new(shade, shade, shade, 1.0), true);
        let wall = MeshData::new(
            vec![Vec3::new(0.0, -9.0, 0.0), Vec3::new(9.0, 0.0, 0.0), Vec3::new(0.0, 9.0, 0.0)],
            vec![0, 1, 2],
        );
        let meshes = renderer.meshes.insert(Meshes::new(host.gpu(), host.target(), &MeshSettings::default()).unwrap());
        let model = meshes.add_model("wall", &Model::new(wall, material)).unwrap();
        let batch = meshes.add_batch(model, Batching::Auto).unwrap();
        meshes.add_instance(batch, &Instance::at(DVec3::ZERO)).unwrap();
        let camera = Camera::look_at(DVec3::Z, DVec3::ZERO);
        shoot(host, &mut renderer, &camera, &Light::default(), 0.0);
        let (picture, stats) = shoot(host, &mut renderer, &camera, &Light::default(), 0.0);
        assert_eq!(stats.objects_created, 0);
        picture.pixels()[(50 * SIZE.x) as usize..][..SIZE.x as usize].iter().map(|pixel| pixel[1]).collect()
    })
}

fn glow(strength: f32, gauze: f32) -> Option<GlowSettings> {
    let mut settings = GlowSettings::default();
    (settings.strength, settings.gauze, settings.radius) = (strength, gauze, 0.1);
    Some(settings)
}

/// The tone curve and sRGB, from docs/light.md.
fn displayed(light: f32) -> f32 {
    let exposed = light * Light::default().exposure;
    let exposed = exposed * (exposed + 0.04) / (exposed + 0.08);
    let toned = exposed / exposed.hypot(1.0);
    255.0 * if toned > 0.003_130_8 { 1.055 * toned.powf(1.0 / 2.4) - 0.055 } else { 12.92 * toned }
}

/// The share of a Gaussian about pixel `x` that lies in the picture's left half.
fn from_left(x: usize) -> f32 {
    let weight = |at: i32| (-0.5 * ((at as f32 - x as f32) / (0.1 * SIZE.y as f32)).powi(2)).exp();
    (-99..80).map(weight).sum::<f32>() / (-99..259).map(weight).sum::<f32>()
}

fn assert_row(row: &[u8], light: impl Fn(usize) -> f32) {
    for (x, found) in row.iter().enumerate() {
        let expected = displayed(light(x));
        assert!((f32::from(*found) - expected).abs() < 4.0, "pixel {x} is {found}, not {expected}");
    }
}

#[test]
fn the_sky_s_glow_spreads_over_what_stands_before_it_as_a_gaussian() {
    for samples in [1, 4] {
        assert_row(
            &row(glow(0.5, 0.0), samples, [255; 4], 0.05),
            |x| if x < 80 { 1.0 } else { 0.05 } + 0.5 * from_left(x),
        );
    }
}

#[test]
fn what_does_not_glow_looks_as_it_does_without_the_pass() {
    let [with, without] = [glow(0.5, 0.0), None].map(|glow| row(glow, 1, [200, 200, 200, 0], 0.9));
    assert!(with.iter().zip(&without).all(|(with, without)| with.abs_diff(*without) <= 1) && with[0] != with[159]);
}

#[test]
fn gauze_moves_light_from_any_surface_and_adds_none() {
    assert_row(&row(glow(0.0, 0.3), 1, [0; 4], 0.8)[60..], |x| {
        0.8 * (if x < 20 { 0.0 } else { 0.7 } + 0.3 * (1.0 - from_left(x + 60)))
    });
}
