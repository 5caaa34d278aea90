//! The cases in which culling is known to go wrong. Each runs with the instances in the hierarchy, and culled on the GPU.

use std::f64::consts::FRAC_PI_2;

use orogen::glam::{DAffine3, DVec3, UVec2};
use orogen::mesh::{Animation, Batching::Instanced, Instance};
use orogen::view::Projection;
use orogen::visibility::Culling;

use crate::common::on_device;
use crate::models::{arm, cube, plain, quad};
use crate::support::*;

/// Returns the unculled frames. Each object is a leaf, and is tested in every frame.
fn check(script: impl Fn(&mut TestScene<'_>)) -> Vec<Shot> {
    on_device(SIZE.x, SIZE.y, |host| {
        TestScene::new(host, 1, 1).compare(&[settings(Culling::Hiz, |_| {})], &script);
        TestScene::new(host, u32::MAX, 1)
            .compare(&each_method(|it| (it.leaf_objects, it.visible_frames) = (1, 1)), &script)
            .0
    })
}

fn changed(shots: &[Shot], frame: usize) -> usize {
    shots[frame].depth.iter().zip(&shots[frame - 1].depth).filter(|(a, b)| a != b).count()
}

#[test]
fn a_skin_that_leaves_its_rest_bounds_comes_out_from_behind_a_wall() {
    let shots = check(|test| {
        test.add("cube", &plain(cube()), Instanced, &[block([0.0, 1.0, 2.0], [4.0, 9.0, 0.2])]);
        let mut hiding = Instance::at(DVec3::ZERO);
        hiding.animation = Animation::new(1, 0.0);
        test.add("arm", &arm(6.0), Instanced, &[hiding]);
        for time in [0.0, 0.0, 0.1, 0.8] {
            test.time = time;
            test.shoot(&look([0.0, 1.0, 10.0], [0.0, 1.0, 0.0]));
        }
    });
    assert!(changed(&shots, 2) == 0 && changed(&shots, 3) > 20);
}

#[test]
fn the_first_frame_after_a_teleport_a_half_turn_a_resize_or_the_removal_of_an_occluder() {
    let shots = check(|test| {
        let row = |z: f64| (-6..=6).map(move |x| block([2.0 * f64::from(x), 0.0, z], [1.0; 3]));
        let all: Vec<_> = [block([0.0; 3], [60.0, 60.0, 1.0])].into_iter().chain(row(-20.0)).chain(row(30.0)).collect();
        let (batch, ids) = test.add("cube", &plain(cube()), Instanced, &all);
        let at_the_wall = look([0.0, 0.0, 5.0], [0.0; 3]);
        let settle = |test: &mut TestScene<'_>| (0..3).for_each(|_| _ = test.shoot(&at_the_wall));
        for camera in [look([0.0, 0.0, -5.0], [0.0, 0.0, -9.0]), look([0.0, 0.0, 5.0], [0.0, 0.0, 9.0])] {
            settle(test);
            test.shoot(&camera);
        }
        settle(test);
        test.meshes().remove_instance(ids[0]).unwrap();
        test.shoot(&at_the_wall);
        test.meshes().add_instance(batch, &all[0]).unwrap();
        test.meshes().add_instance(batch, &block([-100.0, 0.0, -5.0], [4.0; 3])).unwrap();
        settle(test);
        // Wide enough to see round the wall.
        test.resize(UVec2::new(400, 16));
        test.shoot(&at_the_wall);
    });
    for frame in [3, 7, 11] {
        assert!(shots[frame].depth.iter().any(|depth| *depth > 0.0) && changed(&shots, frame) > 1000);
    }
    assert!(shots[15].depth[8 * 400..][..100].iter().any(|depth| *depth > 0.0), "nothing shows beside the wall");
}

#[test]
fn an_object_shows_through_a_gap_of_one_pixel_in_the_last_row_or_column_at_any_size() {
    const SIZES: [[u32; 2]; 4] = [[1, 1], [3, 5], [127, 65], [1366, 768]];
    let shots = check(|test| {
        let (_, ids) = test.add("quad", &plain(quad()), Instanced, &[Instance::at(DVec3::ZERO); 3]);
        for size in SIZES.map(UVec2::from) {
            test.resize(size);
            // A pixel is a metre wide at this distance, and the bottom right corner is at (right, -top).
            let (right, top) = (0.5 * f64::from(size.x), 0.5 * f64::from(size.y));
            let distance = top / 30_f64.to_radians().tan();
            let behind = block([2.0 * (right - 0.5), -2.0 * (top - 0.5), -2.0 * distance], [0.5; 3]);
            test.meshes().set_instance(ids[2], &behind).unwrap();
            for gap in [0.0, 0.0, 1.0].into_iter().skip(usize::from(size.x > 200)) {
                let walls =
                    [[-gap, 0.0], [0.0, gap]].map(|[x, y]| block([x, y, -distance], [2.0 * right, 2.0 * top, 1.0]));
                (0..2).for_each(|wall| test.meshes().set_instance(ids[wall], &walls[wall]).unwrap());
                test.shoot(&look([0.0; 3], [0.0, 0.0, -1.0]));
            }
        }
    });
    for frame in [2, 5, 8, 10] {
        let [closed, open] = [frame - 1, frame].map(|frame| *shots[frame].depth.last().unwrap());
        assert!((open / closed - 0.5).abs() < 1e-3, "the last pixel of frame {frame} is not the object");
    }
}

#[test]
fn the_camera_inside_a_bound_a_bound_across_the_near_plane_and_an_orthographic_camera() {
    let shots = check(|test| {
        // The eye is inside this wall's box, but not inside the wall.
        let slanted = DAffine3::from_rotation_y(0.7) * block([0.0, 0.0, -1.0], [8.0, 8.0, 1.0]).transform;
        // These two run from behind the eye, and from between it and the near plane.
        let floor = block([0.0, -0.5, 0.0], [9.0, 9.0, 1.0]).transform;
        let floor = DAffine3::from_translation(floor.translation)
            * DAffine3::from_rotation_x(-FRAC_PI_2)
            * DAffine3::from_mat3(floor.matrix3);
        let sliver = DAffine3::from_translation(DVec3::new(0.0, 0.01, -0.05))
            * DAffine3::from_rotation_x(1.0)
            * DAffine3::from_scale(DVec3::splat(0.02));
        let far = (0..9).map(|at| block([f64::from(at) - 4.0, 1.0, -9.0 - f64::from(at % 2)], [1.5; 3]));
        let all: Vec<_> = [slanted, floor, sliver].map(Instance::new).into_iter().chain(far).collect();
        test.add("quad", &plain(quad()), Instanced, &all);
        let mut camera = look([0.0; 3], [0.0, 0.0, -1.0]);
        (0..3).for_each(|_| _ = test.shoot(&camera));
        camera = look([0.5, 3.0, 0.0], [0.0, 0.0, -6.0]);
        for near in [0.5, 3.0, -5.0] {
            camera.projection = Projection::Orthographic { height: 9.0, near, far: 9.5 };
            (0..3).for_each(|_| _ = test.shoot(&camera));
        }
    });
    assert!(shots[2].depth.iter().any(|depth| *depth > 0.9), "the sliver is not seen");
    assert!([3, 6, 9].into_iter().all(|frame| changed(&shots, frame) > 50));
}

#[test]
fn touching_floor_tiles_and_quads_of_no_thickness_do_not_hide_themselves() {
    let shots = check(|test| {
        let flat = orogen::glam::DMat3::from_cols(DVec3::X, DVec3::NEG_Z, DVec3::Y);
        let tile = |x: i32, z: i32| DAffine3::from_mat3_translation(flat, DVec3::new(x.into(), 0.0, z.into()));
        let tiles = (0..64).map(|at| Instance::new(tile(at % 8 - 4, -(at / 8))));
        // A poster a hair's breadth in front of its wall.
        let posters = [block([0.0, 1.0, -7.0], [6.0, 2.0, 1.0]), block([0.0, 1.0, -6.9999], [1.0; 3])];
        test.add("quad", &plain(quad()), Instanced, &tiles.chain(posters).collect::<Vec<_>>());
        for (eye, target) in [
            ([0.0, 5.0, -3.5], [0.0, 0.0, -3.5]),
            ([0.0, 1.0, 1.0], [0.0, 1.0, -7.0]),
            ([0.1, 0.06, 0.0], [0.0, 0.0, -7.0]),
        ] {
            (0..3).for_each(|_| _ = test.shoot(&look(eye, target)));
        }
    });
    assert!(shots[2].depth.iter().filter(|depth| **depth > 0.0).count() > 5000);
}
