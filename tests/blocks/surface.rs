//! The surface is the file's, wherever it stands, and the CPU knows where it is drawn.

use std::sync::Arc;

use orogen::blocks::{BlockMap, BlockMapError, BlockMapSettings};
use orogen::glam::{DVec3, IVec2, UVec2};
use orogen::terrain::{HeightSource, Region, SourceError, Voids};
use orogen::view::Camera;

use crate::common::{Random, on_device};
use crate::reference::{cast, pixel_rays};
use crate::support::*;
use crate::terrain_support::{grid, hills, mountains, place, standing, terrain};

#[test]
fn depth_matches_a_ray_cast_for_any_size_with_holes_and_from_below() {
    let holed = |at: IVec2| {
        if at.x % 11 == 5 && at.y % 7 == 2 || at.cmpge([31, 15].into()).all() { f32::NAN } else { hills(at) }
    };
    type Height<'a> = &'a dyn Fn(IVec2) -> f32;
    let cases: [([u32; 2], Height<'_>); 5] =
        [([2, 2], &hills), ([17, 17], &hills), ([18, 35], &hills), ([50, 3], &hills), ([61, 37], &holed)];
    on_device(48, 36, |host| {
        for (size, height) in cases {
            let (spacing, span) =
                ([3.0, 5.0], DVec3::new(3.0 * f64::from(size[0] - 1), 0.0, 5.0 * f64::from(size[1] - 1)));
            let mut blocks = baked(host, &place(grid(size, Voids::Holes, height), spacing, |_| {}), false);
            let centre = 0.47 * span + DVec3::Y * f64::from(hills(UVec2::from(size).as_ivec2() / 2));
            for side in [DVec3::new(0.1, 0.5, 0.2), DVec3::new(-0.7, 0.2, 0.1), DVec3::new(0.2, -0.6, 0.3)] {
                let camera = Camera::look_at(centre + side * span.length(), centre);
                let shot = shoot(host, &mut blocks, &camera);
                let is_wrong = |(ray, drawn): &(DVec3, &f32)| {
                    let expected = cast(size, spacing, &height, camera.eye, *ray);
                    expected != f64::from(**drawn) && !(0.998..1.002).contains(&(f64::from(**drawn) / expected))
                };
                let wrong = pixel_rays(&camera, [48, 36]).into_iter().zip(&shot.depth).filter(is_wrong).count();
                assert!(wrong <= 4 && shot.sky_pixels() < 48 * 36 - 20, "{wrong} pixels of {size:?} from {side}");
            }
        }
    });
}

#[test]
fn the_height_query_matches_a_drawn_checkerboard_and_finds_no_ground_where_none_is_drawn() {
    let height = |at: IVec2| if at == IVec2::new(16, 9) { f32::NAN } else { ((at.x + at.y) % 2 * 2 - 1) as f32 };
    let board = place(grid([21, 19], Voids::Holes, height), [1.0; 2], |_| {});
    on_device(1, 1, |host| {
        let (mut blocks, mut random, mut without_ground) = (blocks(host, map(&board, false), |_| {}), Random(1), 0);
        for _ in 0..60 {
            let (x, z) = (random.range(14.0, 21.0), random.range(7.5, 10.5));
            let mut camera = Camera::look_at([x, 9.0, z].into(), [x, 0.0, z].into());
            camera.projection = orogen::view::Projection::Orthographic { height: 0.01, near: 1.0, far: 20.0 };
            let drawn = 9.0 - f64::from(shoot(host, &mut blocks, &camera).depth[0]);
            match blocks.drawn_height_at(x, z) {
                Some(height) => assert!((height - drawn).abs() < 0.01, "{height} and {drawn}"),
                None => without_ground += 1,
            }
            assert_eq!(blocks.drawn_height_at(x, z).is_none(), drawn.is_infinite());
        }
        assert!(without_ground > 8 && blocks.drawn_height_at(f64::NAN, 1.0).is_none());
    });
}

#[test]
fn synthesised_levels_and_windows_of_endless_terrain_have_the_terrains_own_heights() {
    let holed = grid([20, 14], Voids::Holes, |at| if at == IVec2::new(7, 6) { f32::NAN } else { hills(at) });
    let detailed = place(holed, [8.0; 2], |settings| (settings.detail_levels, settings.roughness) = (2, 1.0));
    let window = Region::new(IVec2::new(-37, 5), IVec2::new(30, 50));
    on_device(1, 1, |host| {
        for (terrain, region) in [(detailed, None), (mountains(2.0), Some(window))] {
            let mut settings = BlockMapSettings::default();
            settings.region = region;
            let blocks = blocks(host, Arc::new(BlockMap::new(&terrain, &settings).unwrap()), |_| {});
            let (mut random, west) = (Random(2), if region.is_some() { -74.0 } else { 0.0 });
            let mut on_ground = 0;
            for _ in 0..400 {
                let (x, z) = (west + random.range(0.0, 132.0), random.range(10.0, 98.0));
                let (drawn, expected) = (blocks.drawn_height_at(x, z), terrain.height_at(x, z).unwrap());
                assert!(drawn.zip(expected).map_or(drawn == expected, |(a, b)| (a - b).abs() < 1e-9), "{x}, {z}");
                on_ground += usize::from(drawn.is_some());
            }
            assert!(on_ground > 350, "{on_ground}");
            assert_eq!(blocks.drawn_height_at(west - 0.1, 20.0), None);
        }
    });
}

#[test]
fn five_million_metres_from_the_origin_the_frames_are_the_same() {
    let shift = DVec3::new(5e5, 0.0, 5e6);
    let places = [DVec3::ZERO, shift]
        .map(|origin| place(grid([70, 70], Voids::Fill, hills), [2.0; 2], |settings| settings.origin = origin));
    on_device(64, 48, |host| {
        let [mut near, mut far] = places.each_ref().map(|terrain| blocks(host, map(terrain, true), |_| {}));
        for step in 0..6 {
            let mut camera = standing(&places[0], [31.97 + 0.01 * f64::from(step), 40.0], 1.5, [1.0, -0.3, 0.4]);
            let expected = shoot(host, &mut near, &camera);
            assert!(expected.sky_pixels() < 64 * 48 / 2);
            camera.eye += shift;
            assert!(shoot(host, &mut far, &camera).differences(&expected, 1e-4, 2) <= 1);
        }
    });
}

#[test]
fn what_cannot_be_cut_into_blocks_is_refused_before_it_is_read() {
    struct Unreadable(UVec2);
    impl HeightSource for Unreadable {
        fn size(&self) -> Option<UVec2> {
            Some(self.0)
        }
        fn read(&self, _: u32, _: Region, _: &mut [f32]) -> Result<(), SourceError> {
            Err("tile 7 is damaged".into())
        }
        fn bounds(&self, _: Region) -> [f32; 2] {
            [0.0; 2]
        }
    }
    let refusal = |terrain| BlockMap::new(&terrain, &BlockMapSettings::default()).unwrap_err();
    let of_size = |size: [u32; 2]| refusal(place(Arc::new(Unreadable(size.into())), [1.0; 2], |_| {})).to_string();
    assert!(matches!(refusal(mountains(2.0)), BlockMapError::Endless));
    assert!(matches!(refusal(terrain([1, 9], 1.0, hills)), BlockMapError::Size(_)));
    assert!(of_size([5793, 5793]).contains("5793 x 5793") && of_size([16386, 2]).contains("16385"));
    assert_eq!(of_size([16385, 2]), "tile 7 is damaged");
}
