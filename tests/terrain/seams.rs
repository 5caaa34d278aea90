//! No crack, no pop, and no pixel changed by culling.

use std::sync::Arc;

use orogen::glam::{DVec3, IVec2, UVec2};
use orogen::terrain::{HeightSource, Region, SourceError, Terrain};
use orogen::view::{Camera, Light, Projection};

use crate::common::{Random, on_device};
use crate::support::{clipmap, hills, mountains, place, shoot, shoot_around, standing, terrain};

/// Endless blocks, 1000 metres high, with edges at odd and even samples.
struct Cliffs;

impl HeightSource for Cliffs {
    fn size(&self) -> Option<UVec2> {
        None
    }

    fn read(&self, level: u32, region: Region, heights: &mut [f32]) -> Result<(), SourceError> {
        for (sample, height) in region.samples().zip(heights) {
            let block = (sample << level).div_euclid(IVec2::new(7, 11));
            *height = if (block.x + block.y).rem_euclid(3) == 0 { 1000.0 } else { 0.0 };
        }
        Ok(())
    }

    fn bounds(&self, _: Region) -> [f32; 2] {
        [0.0, 1000.0]
    }
}

fn cliffs() -> Terrain {
    place(Arc::new(Cliffs), [100.0; 2], |_| {})
}

fn at(x: f64, height: f64, z: f64) -> Camera {
    Camera::look_at(DVec3::new(x, height, z), DVec3::new(x + 1.0, height - 1.0, z + 0.6))
}

#[test]
fn no_sky_shows_through_cliffs_at_any_ring_offset() {
    on_device(160, 120, |host| {
        let mut clipmap = clipmap(host, &cliffs(), 15, |settings| settings.levels = Some(6));
        // Every offset of the two finest rings, on both sides of zero.
        for cell in Region::new(IVec2::splat(-4), IVec2::splat(4)).samples() {
            let camera = at(200.0 * f64::from(cell.x) + 37.0, 1050.0, 200.0 * f64::from(cell.y) - 11.0);
            assert_eq!(shoot(host, &mut clipmap, &camera).sky_pixels(), 0, "at {cell}");
        }
    });
}

#[test]
fn no_pinhole_opens_where_a_seam_is_clipped_at_a_grazing_angle() {
    let rolling = |at: IVec2| (100.0 + 9.0 * (f64::from(at.x) / 31.0).sin() * (f64::from(at.y) / 23.0).cos()) as f32;
    on_device(1024, 768, |host| {
        // With its seams' back faces culled, lavapipe shows the sky through one pixel of this view.
        let mut clipmap = clipmap(host, &terrain([1025; 2], 1.0, rolling), 255, |settings| settings.unlit = true);
        let camera = Camera::look_at(DVec3::new(398.0, 140.0, 442.0), DVec3::new(700.0, 0.0, 760.0));
        let depth = shoot(host, &mut clipmap, &camera).depth;
        let is_pinhole = |at: &usize| {
            depth[*at].is_infinite() && [at - 1024, at - 1, at + 1, at + 1024].iter().all(|by| depth[*by].is_finite())
        };
        assert!(depth[255 * 1024..].iter().filter(|metres| metres.is_finite()).count() > 500 * 1024);
        assert_eq!((1024..767 * 1024).find(is_pinhole), None);
    });
}

#[test]
fn nothing_jumps_when_rings_snap() {
    on_device(160, 120, |host| {
        for (terrain, size, cell, height) in
            [(cliffs(), 15, 100.0, 1050.0), (cliffs(), 63, 100.0, 1050.0), (mountains(64.0), 31, 64.0, 2600.0)]
        {
            let mut clipmap =
                clipmap(host, &terrain, size, |settings| (settings.levels, settings.shadows) = (Some(6), true));
            // The camera stands still while the rings' centre crosses lines at which one, or all, of them snap.
            for (line, axis) in
                [(0, DVec3::X), (0, DVec3::Z), (2, DVec3::X), (-2, DVec3::Z), (-4, DVec3::X), (-8, DVec3::Z)]
            {
                let on_line =
                    axis * cell * f64::from(line) + (1.0 - axis) * DVec3::new(-0.3 * cell, height, 0.7 * cell);
                let camera =
                    Camera::look_at(on_line + DVec3::Y * 20.0 * cell, on_line + DVec3::new(9.0, 0.0, 5.0) * cell);
                let [before, after, onward] = [-1e-4, 1e-4, 1.9 * cell].map(|nudge| {
                    let centre = on_line + axis * nudge;
                    let shot =
                        shoot_around(host, &mut clipmap, &at(centre.x, centre.y, centre.z), &camera, &Light::default());
                    (shot, clipmap.stats().updated_texels)
                });
                assert!(after.1 > 0, "no ring moved");
                // The rasteriser's rounding moves a few silhouette pixels; the real change comes between the snaps.
                let [jumped, blended] = [&before, &onward].map(|(shot, _)| shot.differences(&after.0, 1e-3, 3));
                assert!(
                    jumped < 40 && jumped * 40 < blended,
                    "n = {size}, line {line} of {axis}: {jumped}, then {blended}"
                );
            }
        }
    });
}

#[test]
fn nothing_jumps_when_a_level_is_dropped_even_at_the_maps_edge() {
    let terrain = terrain([44, 38], 4.0, hills);
    on_device(160, 120, |host| {
        let mut clipmap = clipmap(host, &terrain, 31, |_| {});
        let camera = standing(&terrain, [120.0, 100.0], 90.0, [0.5, -1.0, 0.4]);
        let mut shoot_from = |height: f64| {
            let shot = shoot_around(host, &mut clipmap, &at(150.0, height, 130.0), &camera, &Light::default());
            (shot, clipmap.stats().active_levels)
        };
        let (mut low, mut high) = (530.0, 630.0);
        let (lowest, most_levels) = shoot_from(low);
        while high - low > 1e-4 {
            let middle = 0.5 * (low + high);
            *if shoot_from(middle).1 == most_levels { &mut low } else { &mut high } = middle;
        }
        let (below, above) = (shoot_from(low), shoot_from(high));
        assert_eq!((below.1, above.1), (most_levels, most_levels - 1));
        assert!(below.0.differences(&above.0, 1e-3, 3) <= 6);
        assert!(lowest.differences(&above.0, 1e-3, 3) > 500, "the dropped level was never in view");
    });
}

#[test]
fn culling_never_changes_a_pixel() {
    let detailed = place(crate::support::grid([75, 90], Default::default(), hills), [16.0; 2], |settings| {
        (settings.detail_levels, settings.roughness) = (3, 2.0)
    });
    let mut random = Random(2);
    on_device(4, 4, |host| {
        for (terrain, size) in [(terrain([600, 700], 2.0, hills), 127), (detailed, 31), (mountains(16.0), 15)] {
            let mut clipmap = clipmap(host, &terrain, size, |settings| settings.levels = (size == 15).then_some(8));
            let (mut triangles, mut ground_pixels) = ([0, 0], 0);
            for (step, size) in [[1, 1], [3, 5], [127, 65], [64, 48]].into_iter().cycle().take(12).enumerate() {
                host.resize(size.into()).unwrap();
                let (place, height) =
                    ([random.range(0.0, 1180.0), random.range(0.0, 1390.0)], random.range(0.0, 7.0).powi(3));
                let mut camera = standing(&terrain, place, height, [(); 3].map(|()| random.range(-1.0, 0.8)));
                if step % 5 == 2 {
                    camera.projection = Projection::Orthographic { height: 300.0, near: 0.0, far: 900.0 };
                }
                let [culled, whole] = [false, true].map(|no_culling| {
                    clipmap.diagnostics_mut().no_culling = no_culling;
                    shoot(host, &mut clipmap, &camera)
                });
                assert_eq!(culled.differences(&whole, 0.0, 0), 0, "step {step}");
                ground_pixels += whole.depth.len() - whole.sky_pixels();
                triangles = [triangles[0] + culled.stats.triangles, triangles[1] + whole.stats.triangles];
            }
            assert!(2 * triangles[0] < triangles[1] && ground_pixels > 5000, "{triangles:?} {ground_pixels}");
        }
    });
}
