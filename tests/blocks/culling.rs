//! Culling never changes the picture, and does leave out what is hidden.

use std::sync::Arc;

use orogen::blocks::BlockMap;
use orogen::glam::{DQuat, DVec3, IVec2, Mat4, UVec2, Vec3};
use orogen::standalone::{Headless, StandaloneSettings};
use orogen::terrain::{Terrain, Voids};
use orogen::view::{Camera, Depth, Light, Projection, View};

use crate::common::{Random, on_device, on_device_with};
use crate::ideal;
use crate::support::*;
use crate::terrain_support::{grid, place, standing, terrain};

/// Sums over the frames of a path.
#[derive(Debug, Default)]
struct Totals {
    triangles: u64,
    /// With the frustum alone.
    frustum_triangles: u64,
    hidden_blocks: u32,
    /// With perfect sets for the same squares and bands.
    ideally_hidden_blocks: u32,
}

/// Walks and teleports, from the ground to above every band.
fn path(terrain: &Terrain, seed: u64, frames: usize) -> Vec<Camera> {
    let (mut random, mut eye) = (Random(seed), DVec3::ZERO);
    let camera = |frame: usize| {
        let height = [0.3, 2.0, 2.0, 6.0, 30.0, 2.0, 90.0, 400.0][frame / 2 % 8];
        let step = DVec3::new(random.range(-6.0, 6.0), 0.5, random.range(-6.0, 6.0));
        eye = if frame.is_multiple_of(2) { anywhere(terrain, &mut random, height) } else { eye + step };
        looking_around(eye, &mut random)
    };
    (0..frames).map(camera).collect()
}

/// Checks that each frame of `path` is the unculled one, with sets for squares of `square_cells`.
fn follow(host: &mut Headless, map: &Arc<BlockMap>, square_cells: u32, path: &[Camera]) -> Totals {
    let sets = bake(map, square_cells);
    let mut blocks = blocks(host, map.clone(), |settings| settings.visible_sets = Some(sets.clone()));
    let (mut totals, mut ground_pixels, mut all_pixels) = (Totals::default(), 0, 0);
    for camera in path {
        let [auto, frustum, _] = compare_modes(host, &mut blocks, camera);
        totals.triangles += auto.stats.triangles;
        totals.frustum_triangles += frustum.stats.triangles;
        ground_pixels += auto.picture.pixels().iter().filter(|pixel| pixel[..3] != [0; 3]).count();
        all_pixels += auto.picture.pixels().len();

        shoot(host, &mut blocks, camera);
        if let Some(ideal) = ideal::hidden_blocks(map.terrain(), &sets.settings(), &view(host, camera)) {
            totals.hidden_blocks += blocks.stats().hidden_blocks;
            totals.ideally_hidden_blocks += ideal;
        }
    }
    assert!(3 * ground_pixels > all_pixels, "only {ground_pixels} of {all_pixels} pixels show the ground");
    totals
}

/// The sets are conservative, so they hide fewer blocks than perfect ones would. They lose most by shrinking each ridge
/// by half a square, so wider squares than the default are held to less.
#[track_caller]
fn assert_culls(host: &mut Headless, map: &Arc<BlockMap>, path: &[Camera]) {
    let [default, wide] = [2, 4].map(|square_cells| follow(host, map, square_cells, path));
    assert!(10 * default.triangles < 7 * default.frustum_triangles, "{default:?}");
    for (totals, least) in [(default, 2.0 / 3.0), (wide, 2.0 / 5.0)] {
        let share = f64::from(totals.hidden_blocks) / f64::from(totals.ideally_hidden_blocks);
        assert!((least..=1.0).contains(&share), "{totals:?}");
    }
}

#[test]
fn seeded_paths_give_the_unculled_frames_from_far_fewer_triangles() {
    on_device(96, 54, |host| assert_culls(host, &map(&alpine(), false), &path(&alpine(), 1, 32)));
}

#[test]
fn so_do_seeded_paths_over_coarser_levels() {
    on_device(96, 54, |host| assert_culls(host, &map(&alpine(), true), &path(&alpine(), 2, 32)));
}

#[test]
fn so_do_forward_depth_and_four_samples_far_from_the_origin() {
    let far =
        place(grid(ALPS_SIZE, Voids::Fill, alps), [7.0, 13.0], |settings| settings.origin = [-5e5, -900.0, 5e6].into());
    for (depth, samples) in [(Depth::Forward, 1), (Depth::Reversed, 4)] {
        let mut settings = StandaloneSettings::default();
        (settings.depth, settings.samples) = (depth, samples);
        on_device_with(UVec2::new(48, 36), settings, |host| assert_culls(host, &map(&far, false), &path(&far, 3, 8)));
    }
}

#[test]
fn cones_alone_drop_a_slope_that_faces_away() {
    let roof = terrain([97, 49], 1.0, |at| 40.0 - 0.7 * (at.x - 32).abs() as f32 + 0.05 * (at.x * at.y % 3) as f32);
    on_device(64, 48, |host| {
        let mut blocks = blocks(host, map(&roof, false), |_| {});
        let camera = standing(&roof, [2.0, 24.0], 3.0, [1.0, 0.1, 0.0]);
        let [_, _, none] = compare_modes(host, &mut blocks, &camera);
        assert_eq!(none.stats.triangles, 18 * 512);
        shoot(host, &mut blocks, &camera);
        assert_eq!((blocks.stats().back_facing_blocks, blocks.stats().hidden_blocks), (12, 0));
    });
}

/// A plain that a wall crosses, with a hill behind it.
fn walled(at: IVec2) -> f32 {
    match at.x {
        20..=28 => 60.0,
        70.. => (at.x - 70) as f32,
        _ => 0.0,
    }
}

#[test]
fn a_one_pixel_gap_at_the_edge_of_any_picture_shows_what_is_behind_it() {
    // The slot is one sample wide, and its floor is the plain.
    let slotted = terrain([113, 65], 1.0, |at| if at.y == 32 && at.x < 70 { 0.0 } else { walled(at) });
    on_device(8, 8, |host| {
        let mut blocks = baked(host, &slotted, false);
        for size in [[1, 1], [3, 5], [127, 65], [1366, 768]].map(UVec2::from) {
            host.resize(size).unwrap();
            // Turned until the ray through the last pixel runs east along the slot.
            let corner = (size.as_dvec2() - 1.0) / f64::from(size.y) * 30_f64.to_radians().tan();
            let turn = DQuat::from_rotation_arc(DVec3::new(corner.x, -corner.y, -1.0).normalize(), DVec3::X);
            let mut camera = standing(&slotted, [3.0, 32.0], 2.0, [1.0, 0.0, 0.0]);
            camera.orientation = turn;
            let [auto, ..] = compare_modes(host, &mut blocks, &camera);
            let along_ray = f64::from(*auto.depth.last().unwrap()) * corner.extend(1.0).length();
            assert!((along_ray - 69.0).abs() < 0.5, "{along_ray} at {size}");
        }
    });
}

#[test]
fn rays_that_get_under_the_ground_see_all_that_they_would() {
    let plain = terrain([113, 65], 1.0, walled);
    on_device(64, 48, |host| {
        let mut blocks = baked(host, &plain, false);
        let facing_wall = standing(&plain, [17.0, 32.0], 2.0, [1.0, 0.0, 0.0]);
        shoot(host, &mut blocks, &facing_wall);
        assert!(blocks.stats().used_visible_set && blocks.stats().hidden_blocks >= 10);

        let with = |projection| {
            let mut camera = facing_wall;
            camera.projection = projection;
            camera
        };
        let cameras = [
            with(Projection::Perspective { fov_y: 1.0, near: 14.0 }),
            with(Projection::Orthographic { height: 90.0, near: 14.0, far: 200.0 }),
            Camera::look_at([24.0, 30.0, 32.0].into(), [90.0, 10.0, 32.0].into()),
            Camera::look_at([-9.0, -4.0, 32.0].into(), [90.0, 10.0, 32.0].into()),
        ];
        for camera in cameras {
            let [auto, ..] = compare_modes(host, &mut blocks, &camera);
            shoot(host, &mut blocks, &camera);
            assert!(!blocks.stats().used_visible_set && auto.sky_pixels() < 64 * 48, "{camera:?}");
        }

        // A host's projection that has moved the centre of its rays to behind the wall.
        let lens = Mat4::from_cols_array(&[1.0, 0., 0., 0., 0., -1.0, 0., 0., 0., 0., 0., -1.0, 0., 0., 0.05, 0.]);
        let shifted = lens * Mat4::from_translation(Vec3::Z * 20.0);
        let view = View::new(facing_wall.eye, facing_wall.orientation, shifted, UVec2::new(64, 48));
        shoot_views(host, &mut blocks, &view, &view, &Light::default());
        assert!(!blocks.stats().used_visible_set);
    });
}

#[test]
fn a_hole_in_an_occluder_shows_what_is_behind_it_and_one_out_of_sight_costs_nothing() {
    on_device(64, 48, |host| {
        for (columns, is_open) in [(19..=29, true), (50..=52, false)] {
            let height = |at: IVec2| if columns.contains(&at.x) && at.y == 32 { f32::NAN } else { walled(at) };
            let holed = place(grid([113, 65], Voids::Holes, height), [1.0; 2], |_| {});
            let camera = standing(&holed, [10.0, 32.0], 2.0, [1.0, 0.0, 0.0]);
            let [auto, frustum, _] = compare_modes(host, &mut baked(host, &holed, false), &camera);
            assert_eq!(auto.depth.iter().any(|depth| (50.0..120.0).contains(depth)), is_open);
            assert_eq!(auto.stats.triangles < frustum.stats.triangles, !is_open);
        }
        let pitted = |at: IVec2| if at.x % 67 == 40 && at.y % 53 == 30 { f32::NAN } else { alps(at) };
        let pitted = place(grid(ALPS_SIZE, Voids::Holes, pitted), [ALPS_SPACING; 2], |_| {});
        let mut blocks = baked(host, &pitted, true);
        let used_the_set = |camera: &Camera| {
            compare_modes(host, &mut blocks, camera);
            shoot(host, &mut blocks, camera);
            blocks.stats().used_visible_set
        };
        // All of this path is below the last band, so only a hole that may show puts a set aside.
        let uses: Vec<_> = path(&pitted, 4, 12).iter().map(used_the_set).collect();
        assert!(uses.contains(&true) && uses.contains(&false), "{uses:?}");
    });
}

#[test]
fn level_ground_does_not_hide_itself() {
    let floor = terrain([130, 70], 1.0, |_| 459.0);
    on_device(64, 48, |host| {
        let mut blocks = baked(host, &floor, false);
        for height in [0.06, 2.0] {
            let [auto, frustum, _] =
                compare_modes(host, &mut blocks, &standing(&floor, [16.0; 2], height, [1.0, 0.0, 0.2]));
            assert_eq!(auto.stats.triangles, frustum.stats.triangles);
        }
    });
}

#[test]
fn a_view_that_is_culled_like_another_draws_that_ones_blocks() {
    let terrain = alpine();
    on_device(48, 36, |host| {
        let mut blocks = baked(host, &terrain, false);
        let walker = view(host, &standing(&terrain, [200.0, 450.0], 2.0, [1.0, 0.0, 0.2]));
        let above = view(host, &Camera::look_at([700.0, 3000.0, 600.0].into(), [700.0, 0.0, 600.0].into()));
        let stats = [walker, above.culled_like(&walker), above].map(|view| {
            shoot_views(host, &mut blocks, &walker, &view, &Light::default());
            blocks.stats()
        });
        assert!(stats[0].hidden_blocks > 0 && stats[1] == stats[0] && stats[2].drawn_blocks[0] == stats[2].blocks);
    });
}
