//! Blocks look as the clipmap does, and shadow themselves where a ray says.

use std::sync::Arc;

use orogen::formats::Picture;
use orogen::glam::{DVec2, DVec3, IVec2, UVec2};
use orogen::terrain::Region;
use orogen::view::{Camera, Light, Projection};

use crate::common::on_device;
use crate::support::*;
use crate::terrain_support::{self, clipmap, hills, terrain};

#[test]
fn the_palette_and_a_drape_give_the_clipmaps_picture() {
    let terrain = terrain([40, 29], 10.0, hills);
    let corners = vec![[200, 0, 0, 255], [0, 200, 0, 255], [0, 0, 200, 255], [0; 4]];
    let camera = Camera::look_at([190.0, 720.0, 330.0].into(), [195.0, 500.0, 140.0].into());
    on_device(128, 96, |host| {
        let drape = Picture::new(UVec2::splat(2), corners).map(Arc::new);
        for (drape, unlit) in [(None, false), (drape.clone(), false), (drape, true)] {
            let mut rings =
                clipmap(host, &terrain, 255, |settings| (settings.drape, settings.unlit) = (drape.clone(), unlit));
            let mut blocks =
                blocks(host, map(&terrain, false), |settings| (settings.drape, settings.unlit) = (drape, unlit));
            (rings.palette_mut().tree_line, rings.palette_mut().snow_line) = (490.0, 530.0);
            *blocks.palette_mut() = *rings.palette_mut();
            let (expected, shot) =
                (terrain_support::shoot(host, &mut rings, &camera), shoot(host, &mut blocks, &camera));
            let (ground, different) = (128 * 96 - shot.sky_pixels(), shot.differences(&expected, 1e-4, 12));
            assert!(ground > 5000 && different < ground / 50, "{different} of {ground}");
            assert_eq!(shot.differences(&expected, 1e-4, 255), 0, "the depths differ");
        }
    });
}

#[test]
fn shadows_fall_where_a_ray_to_the_sun_is_blocked_as_the_sun_moves() {
    let terrain = terrain([61, 61], 2.0, |at| (30.0 - 2.5 * (at.as_vec2() - 30.0).length()).max(0.0));
    let mut above = Camera::look_at([60.0, 100.0, 60.0].into(), [60.0, 0.0, 60.0].into());
    above.projection = Projection::Orthographic { height: 120.0, near: 1.0, far: 200.0 };
    on_device(40, 40, |host| {
        let view = view(host, &above);
        let [mut shadowed, mut plain] =
            [true, false].map(|on| blocks(host, map(&terrain, false), |settings| settings.shadows = on));
        for azimuth in [0.0, 25.0, 70.0, 135.0, 200.0, 290.0] {
            let light = Light::daylight(azimuth, 25.0);
            let [with, without] =
                [&mut shadowed, &mut plain].map(|blocks| shoot_views(host, blocks, &view, &view, &light));
            let is_shaded = |at: DVec2| {
                terrain.raycast(DVec3::new(at.x, 0.01, at.y), light.sun_direction.as_dvec3(), 1e3).unwrap().is_some()
            };
            let (mut dark, mut on_the_edge) = (0, 0);
            for (pixel, (with, without)) in (0..).zip(with.picture.pixels().iter().zip(without.picture.pixels())) {
                let at = (UVec2::new(pixel % 40, pixel / 40).as_dvec2() + 0.5) * 3.0;
                // The plain round the cone.
                if at.distance([60.0; 2].into()) > 28.0 {
                    let is_dark = with[1] + 12 < without[1];
                    dark += usize::from(is_shaded(at));
                    if is_shaded(at) != is_dark {
                        // Shadows are kept at the samples, so an edge is true only to within a cell.
                        let mut around = Region::inclusive(IVec2::NEG_ONE, IVec2::ONE).samples();
                        assert!(
                            around.any(|cell| is_shaded(at + 2.0 * cell.as_dvec2()) == is_dark),
                            "{at} at {azimuth}"
                        );
                        on_the_edge += 1;
                    }
                }
            }
            assert!(dark > 50 && on_the_edge < dark / 10, "{on_the_edge} of {dark} at {azimuth}");
            assert_eq!(shoot_views(host, &mut shadowed, &view, &view, &light).stats.dispatches, 0);
        }
    });
}
