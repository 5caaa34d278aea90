//! Skinning on the GPU and on the CPU, against the skeleton's own poses.

use orogen::formats::model::{Bone, Joint, Skeleton};
use orogen::glam::{Affine3A, DVec3, Vec3};
use orogen::mesh::{Animation, Instance};

use crate::common::Random;
use crate::models::{arm, cube, plain};
use crate::ray_cast::{Expected, flatten};
use crate::support::*;

#[test]
fn every_method_poses_each_instance_at_its_own_phase() {
    let (model, mut random) = (arm(2.0), Random(1));
    let mut instances = scatter(&mut random, 30, [6.0, 4.0, 2.0]);
    let clips = [Some(0), Some(1), Some(0), None, Some(0), Some(9), Some(0)].into_iter().cycle();
    for ((instance, clip), speed) in instances.iter_mut().zip(clips).zip([1.0, 0.0, -0.5, 2.25].into_iter().cycle()) {
        instance.animation = Animation::new(0, random.range(-1.0, 2.0) as f32);
        (instance.animation.clip, instance.animation.speed) = (clip, speed);
    }
    // The last is more than a year, where an `f32` counts in whole seconds.
    let views = [0.0, 0.37, -5.1, 40_000_000.3].map(|time| look([0.0, 1.0, 11.0], [0.0; 3]).at_time(time));
    on_small_device(|host| {
        let mut all = METHODS.map(|method| filled(host, method, &model, &instances).0);
        let mut references = Vec::new();
        for view in &views {
            let expected = Expected::new(&model, &instances, view);
            let flat = plain(flatten(&model, &instances, view));
            let reference = shoot_model(host, INDIVIDUAL, &flat, &[Instance::at(view.eye())], view);
            for (meshes, method) in all.iter_mut().zip(METHODS) {
                let shot = shoot(host, meshes, view);
                expected.check(&shot.distances, (method, view.time()));
                assert!(shot.looks_like(&reference), "{method:?} at {}", view.time());
            }
            references.push(reference);
        }
        assert!(!references[0].looks_like(&references[1]));
    });
}

#[test]
fn a_skin_that_leaves_its_rest_bounds_is_not_culled() {
    let (model, mut instance) = (arm(100.0), Instance::at(DVec3::X * -50.0));
    instance.animation = Animation::new(1, 0.0);
    let view = look([0.0, 1.0, 2.5], [0.0, 1.0, 0.0]).at_time(0.5);
    let expected = Expected::new(&model, &[instance], &view);
    on_small_device(|host| {
        for method in METHODS {
            expected.check(&shoot_model(host, method, &model, &[instance], &view).distances, method);
        }
    });
}

#[test]
fn a_crowd_skinned_on_the_gpu_uploads_nothing_as_time_passes() {
    let (model, instances) = (arm(1.0), scatter(&mut Random(2), 50, [4.0; 3]));
    let view = look([0.0, 0.0, 12.0], [0.0; 3]);
    on_small_device(|host| {
        let (mut meshes, _) = filled(host, GPU_CULLED, &model, &instances);
        let [first, later] = [0.0, 0.5].map(|time| shoot(host, &mut meshes, &view.at_time(time)));
        assert!(!later.looks_like(&first));
        assert_eq!(later.stats.uploaded_bytes, 0);
    });
}

#[test]
fn a_mirrored_joint_of_a_skeleton_without_clips_shows_front_faces() {
    let mut mesh = cube();
    (mesh.joints, mesh.weights) = (vec![[0; 4]; 24], vec![[1.0, 0.0, 0.0, 0.0]; 24]);
    let (mut model, mut bone) = (plain(mesh), Bone::new(None, Vec3::X * 0.4));
    bone.scale = Vec3::new(-1.0, 2.0, 1.0);
    let joint = Joint { bone: 0, inverse_bind: Affine3A::IDENTITY };
    model.skeleton = Some(Skeleton::new(vec![bone], vec![joint], Vec::new()).unwrap());
    let (view, instances) = (look([2.0, 2.0, 3.0], [0.0; 3]), [Instance::at(DVec3::ZERO)]);
    let expected = Expected::new(&model, &instances, &view);
    on_small_device(|host| {
        expected.check(&shoot_model(host, INDIVIDUAL, &model, &instances, &view).distances, "at rest")
    });
}
