//! Normals, shadows, colours and the drape.

use std::sync::Arc;

use orogen::clipmap::ClipmapSettings;
use orogen::formats::Picture;
use orogen::glam::{DVec3, IVec2, UVec2, Vec3};
use orogen::standalone::StandaloneSettings;
use orogen::terrain::Voids;
use orogen::view::{Camera, Light};

use crate::common::{on_device, on_device_with};
use crate::reference::pixel_rays;
use crate::support::{clipmap, draw, grid, hills, place, shoot, shoot_around, standing, terrain};

const SIZE: [u32; 2] = [96, 72];

/// Sun alone, through clear air.
fn bare_sun(azimuth: f32, elevation: f32) -> Light {
    let mut light = Light::daylight(azimuth, elevation);
    (light.zenith_color, light.horizon_color, light.haze_distance) = (Vec3::ZERO, Vec3::ZERO, f32::INFINITY);
    (light.sun_color, light.exposure) = (Vec3::ONE, 0.25);
    light
}

fn white(settings: &mut ClipmapSettings) {
    settings.drape = Picture::new(UVec2::ONE, vec![[255; 4]]).map(Arc::new);
}

#[test]
fn filled_voids_in_level_ground_look_like_level_ground_at_every_level() {
    let is_void = |at: IVec2| {
        at == IVec2::new(0, 32) || at == IVec2::splat(64) || (at - IVec2::new(40, 30)).length_squared() < 90
    };
    on_device(SIZE[0], SIZE[1], |host| {
        for height in [30.0, 4000.0, 9000.0] {
            let camera = Camera::look_at(DVec3::new(3000.0, 459.0 + height, 3000.0), DVec3::new(3500.0, 459.0, 2700.0));
            let [with, without] = [f32::NAN, 459.0].map(|void| {
                let source = grid([101, 101], Voids::Fill, |at| if is_void(at) { void } else { 459.0 });
                let terrain = place(source, [90.0; 2], |settings| settings.roughness = 1.0);
                shoot(host, &mut clipmap(host, &terrain, 31, |settings| settings.shadows = true), &camera)
            });
            assert!(with.differences(&without, 0.0, 0) == 0 && with.sky_pixels() < with.depth.len() / 2);
        }
    });
}

#[test]
fn a_tilted_plane_is_lit_by_the_cosine_in_linear_light() {
    let terrain = place(grid([200, 200], Voids::Fill, |at| 0.8 * at.x as f32 - 0.9 * at.y as f32), [2.0, 3.0], |_| {});
    let normal = Vec3::new(-0.4, 1.0, 0.3).normalize();
    on_device(SIZE[0], SIZE[1], |host| {
        // Snow is the one cover without bumps.
        let mut clipmap = clipmap(host, &terrain, 31, |settings| {
            (settings.palette.tree_line, settings.palette.snow_line, settings.palette.snow) = (-2e4, -1e4, Vec3::ONE);
        });
        let camera = standing(&terrain, [200.0, 300.0], 20.0, [1.0, -1.2, -0.5]);
        for light in [bare_sun(0.0, 90.0), bare_sun(270.0, 20.0), bare_sun(60.0, 40.0)] {
            let exposed = light.exposure * normal.dot(light.sun_direction);
            let exposed = exposed * (exposed + 0.04) / (exposed + 0.08);
            let expected = 255.0 * (1.055 * (exposed / exposed.hypot(1.0)).powf(1.0 / 2.4) - 0.055);
            let shot = shoot_around(host, &mut clipmap, &camera, &camera, &light);
            let worst =
                shot.picture.pixels().iter().map(|pixel| (f32::from(pixel[1]) - expected).abs()).fold(0.0, f32::max);
            assert!(worst < 2.5, "{worst} from {expected}");
        }
    });
}

#[test]
fn shadows_fall_where_a_ray_to_the_sun_meets_the_ground() {
    let ridge = |at: IVec2| 120.0 * (-(at.as_vec2() - 128.0).length_squared() / 600.0).exp();
    let terrain = terrain([257, 257], 4.0, ridge);
    on_device(SIZE[0], SIZE[1], |host| {
        let mut clipmap = clipmap(host, &terrain, 255, |settings| {
            white(settings);
            settings.shadows = true;
        });
        let camera = standing(&terrain, [512.0, 512.0], 330.0, [0.0, -1.0, 0.0]);
        for light in [bare_sun(250.0, 18.0), bare_sun(20.0, 22.0)] {
            let shot = shoot_around(host, &mut clipmap, &camera, &camera, &light);
            let (mut shadowed, mut wrong) = (0, 0);
            for ((ray, depth), pixel) in
                pixel_rays(&camera, SIZE).into_iter().zip(shot.depth).zip(shot.picture.pixels())
            {
                let point = camera.eye + ray * f64::from(depth);
                let is_blocked = |lift: f64| {
                    terrain.raycast(point + DVec3::Y * lift, light.sun_direction.as_dvec3(), 2e3).unwrap().is_some()
                };
                // The penumbra, within a few metres of the shadow's top, is not judged.
                shadowed += usize::from(is_blocked(5.0));
                wrong += usize::from(if pixel[1] > 10 { is_blocked(5.0) } else { point.y < 5.0 && !is_blocked(0.05) });
            }
            assert!(shadowed > 300 && wrong * 100 < shadowed, "{wrong} of {shadowed} are wrong");
        }
    });
}

#[test]
fn a_drape_lies_north_up_over_the_whole_map_even_through_a_small_upload_ring() {
    let colors = [[255, 0, 0, 255], [0, 255, 0, 255], [0, 0, 255, 255], [255, 255, 0, 255]];
    let pixels =
        (0..300 * 200).map(|at| colors[usize::from(at % 300 >= 150) + 2 * usize::from(at / 300 >= 100)]).collect();
    let drape = Picture::new(UVec2::new(300, 200), pixels).map(Arc::new);
    let terrain = place(grid([41, 21], Voids::Fill, |_| 7.0), [1.0, 2.0], |settings| settings.detail_levels = 1);
    let mut settings = StandaloneSettings::default();
    (settings.gpu.staging_bytes, settings.gpu.burst_bytes) = (0, 0);
    on_device_with(UVec2::splat(40), settings, |host| {
        let mut clipmap = clipmap(host, &terrain, 63, |settings| settings.drape = drape);
        let (camera, light) = (standing(&terrain, [20.0, 20.0], 34.0, [0.0, -1.0, 0.0]), bare_sun(0.0, 90.0));
        let frames = (1..20).find(|_| {
            draw(host, &mut clipmap, &camera, &camera, &light);
            clipmap.stats().complete
        });
        assert!(frames.is_some_and(|frames| frames > 2), "{frames:?}");
        let picture = host.read_color().unwrap();
        for (x, y) in [(1, 1), (38, 1), (1, 38), (38, 38), (18, 18), (21, 18), (18, 21), (21, 21)] {
            let expected = colors[usize::from(x >= 20) + 2 * usize::from(y >= 20)];
            assert_eq!(
                picture.pixels()[y * 40 + x].map(|byte| byte > 60),
                expected.map(|byte| byte > 60),
                "at {x}, {y}"
            );
        }
    });
}

#[test]
fn cover_follows_height_and_slope() {
    on_device(8, 8, |host| {
        let mut color = |height: f32, slope: f32| {
            let terrain = terrain([33, 33], 10.0, |at| height + slope * 10.0 * (at.x - 16) as f32);
            let camera = standing(&terrain, [160.0, 160.0], 40.0, [0.0, -1.0, 0.0]);
            let shot = shoot(host, &mut clipmap(host, &terrain, 15, |_| {}), &camera);
            shot.picture.pixels().iter().map(|&[r, g, b, _]| Vec3::new(r.into(), g.into(), b.into())).sum::<Vec3>()
                / 64.0
        };
        let (meadow, snow, cliff) = (color(500.0, 0.0), color(4000.0, 0.0), color(4000.0, 3.0));
        assert!(meadow.y > meadow.x && meadow.y > 1.2 * meadow.z, "{meadow}");
        assert!(snow.min_element() > 170.0, "{snow}");
        assert!(cliff.x > cliff.y && cliff.max_element() < 160.0, "{cliff}");
    });
}

#[test]
fn multisampling_and_the_diagnostic_modes_draw_cleanly() {
    let terrain = terrain([150, 150], 2.0, hills);
    let mut settings = StandaloneSettings::default();
    settings.samples = 4;
    on_device_with(SIZE.into(), settings, |host| {
        let mut clipmap = clipmap(host, &terrain, 15, |_| {});
        let camera = standing(&terrain, [150.0, 150.0], 8.0, [0.3, -1.0, 0.0]);
        let [plain, wireframe, levels] = [(false, false), (true, false), (false, true)].map(|modes| {
            let diagnostics = clipmap.diagnostics_mut();
            (diagnostics.wireframe, diagnostics.color_by_level) = modes;
            draw(host, &mut clipmap, &camera, &camera, &Light::default());
            host.read_color().unwrap()
        });
        let black = |picture: &Picture| picture.pixels().iter().filter(|pixel| **pixel == [0, 0, 0, 255]).count();
        let blacks = [&plain, &wireframe, &levels].map(black);
        assert!(matches!(blacks, [0, (1000..), 0]) && levels != plain, "{blacks:?}");
        assert!(host.read_depth().unwrap_err().to_string().contains("one sample a pixel"));
    });
}

#[test]
fn multisampling_changes_little_but_the_edges() {
    let terrain = crate::support::mountains(8.0);
    let camera = standing(&terrain, [5000.0, 7000.0], 1500.0, [1.0, -0.8, 0.3]);
    let [single, multiple] = [1, 4].map(|samples| {
        let mut settings = StandaloneSettings::default();
        settings.samples = samples;
        on_device_with(SIZE.into(), settings, |host| {
            let mut clipmap = clipmap(host, &terrain, 63, |_| {});
            draw(host, &mut clipmap, &camera, &camera, &Light::default());
            host.read_color().unwrap()
        })
    });
    let changed = single.pixels().iter().zip(multiple.pixels()).filter(|(a, b)| a[1].abs_diff(b[1]) > 12).count();
    assert!(single != multiple, "four samples changed nothing");
    assert!(changed < single.pixels().len() / 25, "{changed} of {}", single.pixels().len());
}
