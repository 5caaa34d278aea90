//! Coarser levels keep their error on the screen, and their skirts close every seam.

use orogen::glam::{DVec3, IVec2, UVec2};
use orogen::terrain::Voids;
use orogen::view::{Camera, Light, Projection};

use crate::common::{Random, on_device};
use crate::support::*;
use crate::terrain_support::{grid, hills, place, standing, terrain};

#[test]
fn all_four_levels_are_used_within_the_error_asked_for_and_none_by_default() {
    let terrain = terrain([385, 65], 4.0, hills);
    on_device(64, 48, |host| {
        let camera = standing(&terrain, [5.0, 130.0], 40.0, [1.0, -0.2, 0.0]);
        let mut plain = blocks(host, map(&terrain, false), |_| {});
        let full = shoot(host, &mut plain, &camera);
        assert_eq!(plain.stats().drawn_blocks[1..], [0; 3]);

        let mut blocks = blocks(host, map(&terrain, true), |settings| settings.lod_pixels = 0.5);
        let coarse = shoot(host, &mut blocks, &camera);
        assert!(blocks.stats().drawn_blocks.iter().all(|count| *count > 0), "{:?}", blocks.stats());
        assert!(2 * coarse.stats.triangles < full.stats.triangles);
        let (mut random, pixels_per_metre) = (Random(1), 24.0 / 30_f64.to_radians().tan());
        let errors = (0..4000).map(|_| {
            let point = anywhere(&terrain, &mut random, 0.0);
            (blocks.drawn_height_at(point.x, point.z).unwrap() - point.y).abs() / point.distance(camera.eye)
                * pixels_per_metre
        });
        let worst = errors.fold(0.0, f64::max);
        assert!((0.2..=0.5).contains(&worst), "{worst}");
    });
}

#[test]
fn another_view_draws_the_prepared_levels_where_the_height_query_says() {
    let terrain = terrain([129, 129], 4.0, hills);
    on_device(50, 50, |host| {
        let mut blocks = blocks(host, map(&terrain, true), |settings| settings.lod_pixels = 1.5);
        let walker = view(host, &standing(&terrain, [30.0, 40.0], 2.0, [-1.0, 0.0, 0.0]));
        let mut above = Camera::look_at([256.3, 700.0, 256.1].into(), [256.3, 0.0, 256.1].into());
        above.projection = Projection::Orthographic { height: 500.0, near: 1.0, far: 400.0 };
        let above = view(host, &above);
        let shot = shoot_views(host, &mut blocks, &walker, &above, &Light::default());
        assert!(blocks.stats().drawn_blocks[0] > 0 && blocks.stats().drawn_blocks[3] > 0);
        for (pixel, depth) in (0..).zip(&shot.depth) {
            let at = (UVec2::new(pixel % 50, pixel / 50).as_dvec2() - 24.5) * 10.0;
            let height = blocks.drawn_height_at(256.3 + at.x, 256.1 + at.y).unwrap();
            assert!((700.0 - f64::from(*depth) - height).abs() < 0.1, "pixel {pixel}");
        }
    });
}

#[test]
fn no_sky_shows_through_cliffs_or_between_levels_at_negative_coordinates() {
    // A bowl, so that a ray which slips through a seam meets no more ground.
    let height = |at: IVec2| {
        let cliff = if (at.x + at.y / 3) % 97 < 9 { 1000.0 } else { 0.0 };
        cliff + hills(at) * 3.0 + 0.02 * (at - 96).length_squared() as f32
    };
    let terrain =
        place(grid([193, 185], Voids::Fill, height), [30.0; 2], |settings| settings.origin = DVec3::splat(-9000.0));
    on_device(128, 96, |host| {
        let mut blocks = blocks(host, map(&terrain, true), |settings| settings.lod_pixels = 4.0);
        let (mut random, mut mixed) = (Random(3), 0);
        for _ in 0..16 {
            let eye = DVec3::new(
                random.range(-6400.0, -5900.0),
                random.range(-6300.0, -5300.0),
                random.range(-6500.0, -6000.0),
            );
            let down = DVec3::new(random.range(-0.1, 0.1), -1.0, random.range(-0.1, 0.1));
            assert_eq!(shoot(host, &mut blocks, &Camera::look_at(eye, eye + down)).sky_pixels(), 0, "from {eye}");
            mixed += usize::from(blocks.stats().drawn_blocks.iter().filter(|count| **count > 0).count() > 1);
        }
        assert!(mixed > 12);
    });
}
