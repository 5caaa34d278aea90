//! Levels of detail, fades and digging, seen from inside a closed cave, where any crack shows as sky.

use std::collections::HashSet;

use orogen::glam::DVec3;
use orogen::voxel::*;

use crate::common::{Random, on_device};
use crate::support::*;

#[test]
fn a_camera_flying_round_a_cave_sees_no_sky_in_any_frame() {
    let (field, mut random) = (cave(88.0, |_| {}), Random(1));
    on_device(SIZE.x, SIZE.y, |host| {
        let mut voxels = voxels(host, &field, |settings| {
            (settings.budget, settings.fade_frames, settings.levels) = (Some(12), 2, 4)
        });
        voxels.diagnostics_mut().color_by_level = true;
        let eye = |frame: u32| (DVec3::new(0.11, 0.07, 0.05) * f64::from(frame) + 1.0).map(f64::sin).normalize() * 66.0;
        settle(host, &mut voxels, &wide_view(eye(0), DVec3::X));
        let (mut hues, mut trees) = (HashSet::new(), HashSet::new());
        for frame in 0..70 {
            let direction = DVec3::from([(); 3].map(|()| random.range(-1.0, 1.0)));
            let shot = shoot(host, &mut voxels, &wide_view(eye(frame), direction));
            assert_eq!(shot.sky(), 0, "frame {frame}");
            hues.extend(shot.pixels.iter().map(|pixel| (0..3).max_by_key(|channel| pixel[*channel])));
            trees.insert(voxels.stats().triangles);
        }
        assert!(hues.len() == 3 && trees.len() > 6, "{hues:?} {trees:?}");
    });
}

#[test]
fn a_change_of_level_dissolves_evenly_from_the_old_picture_to_the_new() {
    let field = cave(60.0, |_| {});
    let (before, view) = (wide_view(DVec3::X * -45.0, DVec3::X), wide_view(DVec3::X * 35.0, DVec3::X));
    on_device(SIZE.x, SIZE.y, |host| {
        let mut voxels = voxels(host, &field, |settings| settings.fade_frames = 4);
        settle(host, &mut voxels, &before);
        let mut shots = vec![shoot(host, &mut voxels, &view).depth];
        while !voxels.stats().complete {
            shots.push(shoot(host, &mut voxels, &view).depth);
        }
        shots.dedup();
        let (old, new) = (&shots[0], &shots[shots.len() - 1]);
        let changing: Vec<_> = (0..old.len()).filter(|pixel| old[*pixel] != new[*pixel]).collect();
        assert!(shots.len() == 6 && changing.len() > 2000, "{} pictures", shots.len());
        for (step, shot) in shots.iter().enumerate() {
            assert!((0..old.len()).all(|pixel| shot[pixel] == old[pixel] || shot[pixel] == new[pixel]));
            let share =
                changing.iter().filter(|pixel| shot[**pixel] == new[**pixel]).count() as f64 / changing.len() as f64;
            assert!((share - step as f64 / 5.0).abs() < 0.03, "{share} at step {step}");
        }
    });
}

#[test]
fn digging_through_a_block_corner_every_frame_never_leaks_and_ends_as_a_full_rebuild() {
    let (field, corner) = (cave(30.0, |settings| settings.occlusion_range = 8.0), DVec3::new(32.0, 0.0, 0.0));
    let view = wide_view(DVec3::new(16.0, 3.0, 2.0), DVec3::X);
    on_device(SIZE.x, SIZE.y, |host| {
        let mut dug = voxels(host, &field, |settings| (settings.budget, settings.fade_frames) = (Some(3), 2));
        let before = shoot_settled(host, &mut dug, &view);
        let mut pictures = vec![before.depth.clone()];
        for frame in 0..14 {
            let along = f64::from(frame) - 4.0;
            let brush = ball(corner + DVec3::new(along, 2.0 * along.sin(), 2.0 * along.cos()), 3.5);
            dug.edit(&if frame % 5 == 4 { Edit::build(brush) } else { Edit::dig(brush) }).unwrap();
            let shot = shoot(host, &mut dug, &view);
            assert!(shot.sky() == 0 && dug.stats().started_blocks <= 3, "frame {frame}");
            pictures.push(shot.depth);
        }
        pictures.dedup();
        assert!(pictures.len() >= 3, "the digging showed only {} times", pictures.len() - 1);
        let (after, mut rebuilt) = (shoot_settled(host, &mut dug, &view), voxels(host, dug.field(), |_| {}));
        assert!(after.is_same(&shoot_settled(host, &mut rebuilt, &view)) && !after.is_same(&before));
    });
}

#[test]
fn an_edit_remeshes_only_the_blocks_that_it_touches() {
    let (field, view) = (field(bumpy(Ground::Plain), |_| {}), wide_view(DVec3::new(16.0, 20.0, 16.0), DVec3::NEG_Y));
    on_device(SIZE.x, SIZE.y, |host| {
        let few =
            |settings: &mut VoxelSettings| (settings.levels, settings.range, settings.max_edits) = (1, Some(50.0), 3);
        let mut voxels = voxels(host, &field, few);
        assert!(settle(host, &mut voxels, &view) > 12);
        for (centre, blocks) in [([16.0, -16.0, 16.0], 1), ([32.0, 0.0, 32.0], 8), ([900.0, 0.0, 0.0], 0)] {
            voxels.edit(&Edit::dig(ball(centre.into(), 3.0))).unwrap();
            assert_eq!(settle(host, &mut voxels, &view), blocks);
        }
        assert!(voxels.edit(&Edit::dig(ball(DVec3::ZERO, 1.0))).unwrap_err().to_string().contains("max_edits"));
    });
}

#[test]
fn it_is_as_precise_1000_km_out_and_culling_changes_nothing() {
    // The same chamber in plain rock, at a place where every pattern of the textures repeats.
    let far = DVec3::new(1.0, 0.0, -1.0) * 1792.0 * 560.0;
    on_device(SIZE.x, SIZE.y, |host| {
        let mut pictures = |centre: DVec3, origin: DVec3| {
            let mut solid = Procedural::default();
            solid.ground = Ground::Rock { bias: 9.0 };
            let mut field = field(Density::Procedural(solid), |settings| settings.origin = origin);
            field.edit(&Edit::dig(Brush::Capsule { ends: [centre, centre + 50.0], radius: 9.0 })).unwrap();
            let mut voxels = voxels(host, &field, |_| {});
            let view =
                |step: u8| wide_view(centre + DVec3::new(0.01 * f64::from(step), -6.0, 0.3), DVec3::new(1.0, 0.2, 0.8));
            let shots = [0, 1, 2].map(|step| shoot_settled(host, &mut voxels, &view(step)));
            voxels.diagnostics_mut().no_culling = true;
            let unculled = shoot(host, &mut voxels, &view(2));
            assert!(unculled.is_same(&shots[2]) && unculled.stats.triangles > shots[2].stats.triangles);
            shots
        };
        let near = pictures(DVec3::ZERO, DVec3::ZERO);
        assert!(near[0].sky() == 0 && !near[0].is_same(&near[1]));
        for shots in [pictures(far, DVec3::ZERO), pictures(far, far)] {
            for (shot, expected) in shots.iter().zip(&near) {
                assert!(shot.depth.iter().zip(&expected.depth).all(|(a, b)| (a - b).abs() < 1e-3));
                assert!(
                    shot.pixels
                        .as_flattened()
                        .iter()
                        .zip(expected.pixels.as_flattened())
                        .all(|(a, b)| a.abs_diff(*b) <= 2)
                );
            }
        }
    });
}
