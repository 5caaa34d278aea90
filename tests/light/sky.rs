use std::sync::Arc;

use orogen::formats::Picture;
use orogen::glam::{DVec3, UVec2};
use orogen::renderer::Renderer;
use orogen::sky::{Sky, SkySettings};
use orogen::standalone::Headless;
use orogen::view::{Camera, Light};

use crate::common::on_device;
use crate::shoot;

pub fn sky(host: &Headless, change: impl FnOnce(&mut SkySettings)) -> Renderer {
    let (mut renderer, mut settings) = (Renderer::default(), SkySettings::default());
    change(&mut settings);
    renderer.sky = Some(Sky::new(host.gpu(), host.target(), &settings).unwrap());
    renderer
}

#[test]
fn clouds_cover_about_the_share_asked_for_and_drift_with_the_wind() {
    on_device(48, 48, |host| {
        let overhead =
            |east: f64, south: f64| Camera::look_at(DVec3::new(east, 0.0, south), DVec3::new(east, 1.0, south));
        let light = Light::default();
        for clouds in [0.0, 0.25, 0.6] {
            let mut renderer = sky(host, |settings| (settings.clouds, settings.wind) = (clouds, [10.0, 0.0].into()));
            let places = (0..25).map(|place| overhead(3200.0 * f64::from(place % 5), 3200.0 * f64::from(place / 5)));
            let pictures: Vec<_> = places.map(|camera| shoot(host, &mut renderer, &camera, &light, 0.0).0).collect();
            let greyish = pictures
                .iter()
                .flat_map(Picture::pixels)
                .filter(|pixel| f32::from(pixel[0]) > 0.65 * f32::from(pixel[2]));
            let share = greyish.count() as f32 / (25.0 * 48.0 * 48.0);
            assert!((share - clouds).abs() < 0.08, "{share} for {clouds}");

            let carried = shoot(host, &mut renderer, &overhead(3200.0, 0.0), &light, 320.0).0;
            assert_eq!((carried == pictures[0], carried == pictures[1]), (true, clouds == 0.0));
        }
    });
}

#[test]
fn a_panorama_has_north_at_its_left_edge_and_the_zenith_at_its_top() {
    on_device(9, 9, |host| {
        let color = |x: u32, y: u32| match (y, (x + 4) % 32 / 8) {
            (0..4, _) => [255, 255, 255, 0],
            (_, quarter) => [[255, 0, 0, 0], [0, 255, 0, 0], [0, 0, 255, 0], [0; 4]][quarter as usize],
        };
        let picture = Picture::new(UVec2::new(32, 16), (0..512).map(|at| color(at % 32, at / 32)).collect());
        let mut renderer = sky(host, |settings| settings.picture = picture.map(Arc::new));
        let ways = [(DVec3::NEG_Z, 0b100), (DVec3::X, 0b010), (DVec3::Z, 0b001), (DVec3::NEG_X, 0), (DVec3::Y, 0b111)];
        for (direction, channels) in ways {
            let middle = shoot(host, &mut renderer, &Camera::look_at(DVec3::ZERO, direction), &Light::default(), 0.0)
                .0
                .pixels()[40];
            assert_eq!(middle[..3].iter().fold(0, |bits, byte| 2 * bits + byte / 128), channels, "{direction}");
        }
    });
}
