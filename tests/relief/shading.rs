//! Colours, normals and self-shadows.

use std::sync::Arc;

use orogen::formats::Picture;
use orogen::glam::{DVec2, DVec3, UVec2, Vec3};
use orogen::relief::ReliefSurface;
use orogen::standalone::Headless;
use orogen::view::{Light, View};

use crate::fields::{Field, pit};
use crate::ray_cast::{Ray, Slab, Subject};
use crate::support::*;

fn picture(side: u32, at: impl Fn(u32, u32) -> [u8; 4]) -> Arc<Picture> {
    Picture::new(UVec2::splat(side), (0..side * side).map(|index| at(index % side, index / side)).collect())
        .unwrap()
        .into()
}

/// The sun alone.
fn sunlight(azimuth: f32, elevation: f32) -> Light {
    let mut light = Light::daylight(azimuth, elevation);
    (light.zenith_color, light.horizon_color) = (Vec3::ZERO, Vec3::ZERO);
    light
}

/// The world position and the colour of each pixel that shows something.
fn shoot(host: &mut Headless, surface: &ReliefSurface, view: &View, light: &Light) -> Vec<(DVec3, [u8; 4])> {
    render(host, &mut reliefs_with(host, surface), view, light);
    let position = |(index, distance): (u32, f32)| {
        let ray = Ray::through(view, DVec2::new((index % SIZE.x).into(), (index / SIZE.x).into()) + 0.5);
        ray.origin + ray.direction * (f64::from(distance) - ray.near)
    };
    let positions = (0..).zip(read_distances(host, view)).map(position);
    positions.zip(host.read_color().unwrap().pixels().iter().copied()).filter(|(at, _)| at.is_finite()).collect()
}

#[test]
fn self_shadows_fall_where_a_ray_cast_puts_them() {
    let (field, light, view) = (pit(), sunlight(240.0, 25.0), look([1.7, 2.6, 2.5], [1.7, 0.0, 2.4]));
    let (mut surface, slab) = (quad(&field), Slab::quad(&field, 4.0, 0.25));
    surface.self_shadows = true;
    let pixels = on_small_device(|host| shoot(host, &surface, &view, &light));
    let direction = light.sun_direction.as_dvec3();
    let mut counts = [0; 2];
    for (position, color) in pixels.into_iter().filter(|(position, _)| position.y < -0.249) {
        let is_hidden =
            |lift: f64| slab.cast(&Ray { origin: position + lift * DVec3::Y, direction, near: 0.0 }, 0.05).is_some();
        let is_level = [DVec3::X, DVec3::Z, DVec3::NEG_X, DVec3::NEG_Z].into_iter().all(|aside| {
            let at = (position + 0.07 * aside) / 4.0;
            !field.is_solid(DVec3::new(at.x, at.z, 0.999))
        });
        if is_level && is_hidden(1e-3) == is_hidden(0.02) {
            assert_eq!(color[0] < 40, is_hidden(1e-3), "{position} {color:?}");
            counts[usize::from(color[0] < 40)] += 1;
        }
    }
    assert!(counts.iter().all(|count| *count > 60), "{counts:?}");
}

#[test]
fn colour_lies_at_the_hit_and_does_not_blur_where_hits_jump() {
    let mut surface = quad(&Field::heights([64, 64], |x, y| f64::from(u8::from(x % 16 < 2 && y % 16 < 2))));
    surface.depth = 2.0;
    surface.color_maps = vec![picture(256, |x, y| [255 * u8::from(x < 128), 255 * u8::from(y < 64), 0, 255])];
    let pixels =
        on_small_device(|host| shoot(host, &surface, &look([0.2, 1.6, 3.9], [1.6, -1.0, 2.2]), &Light::default()));
    let is_clear = |at: &DVec3| at.y < -1.99 && (at.x - 2.0).abs() > 0.2 && (at.z - 1.0).abs() > 0.2;
    let floor: Vec<_> = pixels.into_iter().filter(|(at, _)| is_clear(at)).collect();
    assert!(floor.len() > 200);
    for (at, [red, green, blue, _]) in floor {
        // Blue is the highlight alone, which a channel that is off shares.
        let is_on = [red, green].map(|channel| channel > blue.saturating_add(12));
        assert_eq!(is_on, [at.x < 2.0, at.z < 1.0], "{at} {red} {green} {blue}");
    }
}

#[test]
fn colour_layers_are_spread_through_the_depth() {
    let mut surface = quad(&pit());
    surface.color_maps = [[255, 0, 0, 255], [0, 255, 0, 255]].map(|color| picture(2, |_, _| color)).to_vec();
    let pixels =
        on_small_device(|host| shoot(host, &surface, &look([2.0, 3.0, 2.1], [2.0, 0.0, 2.0]), &Light::default()));
    let [top, bottom] =
        [0.0, -0.25].map(|y| pixels.iter().filter(|(at, _)| (at.y - y).abs() < 0.01).collect::<Vec<_>>());
    assert!(top.len() > 200 && top.iter().all(|(_, color)| color[0] / 2 > color[1]));
    assert!(bottom.len() > 200 && bottom.iter().all(|(_, color)| color[1] / 2 > color[0]));
}

#[test]
fn a_slope_is_lit_as_a_tilted_plane_from_heights_voxels_and_a_normal_map() {
    // It rises by a quarter along X and by an eighth along Z.
    let normal = Vec3::new(-0.25, 1.0, -0.125).normalize();
    let height = |x: u32, y: u32| (f64::from(x) + 0.5 * f64::from(y)) / 64.0;
    let mut heights = quad(&Field::heights([32, 32], height));
    let density = |[x, y, z]: [u32; 3]| (128.0 + 30.0 * (f64::from(z) - 16.0 * (1.0 - height(x, y)))) as u8;
    let mut voxels = quad(&Field::voxels([32, 32, 16], density));
    (heights.depth, voxels.depth) = (2.0, 2.0);
    let [mut mapped, mut tilted] = [(); 2].map(|()| quad(&Field::heights([1, 1], |_, _| 1.0)));
    let [red, green, blue] = [normal.x, -normal.z, normal.y].map(|part| (127.5 * (part + 1.0)).round() as u8);
    mapped.normal_map = Some(picture(1, |_, _| [red, green, blue, 255]));
    tilted.meshes[0].positions.iter_mut().for_each(|at| at.y = 0.25 * at.x + 0.125 * at.z - 1.0);
    let view = look([2.0, 1.0, 2.01], [2.0, -1.0, 2.0]);
    on_small_device(|host| {
        for light in [sunlight(90.0, 25.0), sunlight(180.0, 15.0)] {
            let middles = [&tilted, &heights, &voxels, &mapped].map(|surface| {
                let pixels = shoot(host, surface, &view, &light);
                pixels[(SIZE.y / 2 * SIZE.x + SIZE.x / 2) as usize].1[0]
            });
            assert!(middles.iter().all(|middle| *middle > 30 && middle.abs_diff(middles[0]) < 9), "{middles:?}");
        }
    });
}
