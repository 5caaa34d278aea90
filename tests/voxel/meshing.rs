//! The meshes themselves: their shape, their topology, and that every method makes the same one.

use std::f64::consts::PI;

use orogen::Error;
use orogen::formats::model::WorldMesh;
use orogen::glam::{DVec2, DVec3, UVec2, UVec3, Vec3Swizzles};
use orogen::gpu::Features;
use orogen::standalone::StandaloneSettings;
use orogen::view::Camera;
use orogen::voxel::*;

use crate::common::{Random, on_device, on_device_with};
use crate::support::*;

const FEEDBACK_METHODS: [Method; 3] = [Method::FeedbackCells, Method::FeedbackTriangles, Method::FeedbackIndexed];

/// Each triangle by where its corners are, in an order that does not depend on the mesh's.
fn canonical(mesh: &WorldMesh) -> Vec<[[i64; 3]; 3]> {
    let mut triangles: Vec<_> =
        mesh.triangles.iter().map(|corners| corners.map(|at| steps(mesh.positions[at as usize]))).collect();
    triangles.sort_unstable();
    triangles
}

#[test]
fn a_sphere_and_a_torus_have_their_volume_area_genus_and_normals() {
    let (centre, far_away) = (DVec3::new(24.3, 23.1, 25.7), DVec3::new(1e6, -30.0, -1e6));
    let from_ring = |at: DVec3| at - (at.xz().normalize_or(DVec2::X) * 15.0).extend(0.0).xzy();
    let shapes: [(&dyn Fn(DVec3) -> DVec3, _, _); 2] = [
        (&|at| at, 20.0, (4.0 / 3.0 * PI * 8000.0, 4.0 * PI * 400.0, 2)),
        (&from_ring, 7.0, (2.0 * PI * PI * 15.0 * 49.0, 4.0 * PI * PI * 15.0 * 7.0, 0)),
    ];
    on_device(1, 1, |host| {
        for (outward, radius, expected) in shapes {
            let density = sampled([49, 47, 50], |at| radius - outward(at - centre).length());
            let placed = |settings: &mut FieldSettings| {
                (settings.cell_size, settings.origin, settings.heading) = (0.5, far_away, 90.0)
            };
            let made = extract(host, &field(density, placed), Method::Compute, None);
            let (volume, area, euler) = measure_closed(&made.mesh);
            assert!((8.0 * volume / expected.0 - 1.0).abs() < 0.005 && (4.0 * area / expected.1 - 1.0).abs() < 0.003);
            assert_eq!(euler, expected.2);
            // Turned a quarter clockwise, the field's east is the world's south.
            let unturned = |world: DVec3| DVec3::new(world.z, world.y, -world.x);
            for (position, normal) in made.mesh.positions.iter().zip(&made.mesh.normals) {
                let outward = outward(2.0 * unturned(position - far_away) - centre);
                assert!(
                    (outward.length() - radius).abs() < 0.025
                        && unturned(normal.as_dvec3()).dot(outward) > 0.999 * outward.length()
                );
            }
            let per_triangle = made.generated_vertices as f64 / made.mesh.triangles.len() as f64;
            assert!(per_triangle < 0.54 && made.blocks == 8, "{per_triangle}");
        }
    });
}

#[test]
fn all_256_cases_are_closed_and_face_outwards() {
    // Each case is a cell of its own, with a sample of air between it and the next.
    let cases = sampled([48, 2, 48], |at| {
        let UVec3 { x, y, z } = at.as_uvec3();
        let (case, corner) = (x / 3 + 16 * (z / 3), x % 3 + 2 * y + 4 * (z % 3));
        if x % 3 < 2 && z % 3 < 2 && case >> corner & 1 == 1 { 1.0 } else { -1.0 }
    });
    let mesh = on_device(1, 1, |host| extract(host, &field(cases, |_| {}), Method::Compute, None).mesh);
    measure_closed(&mesh);
    let mut volumes = [0.0; 256];
    for [a, b, c] in mesh.triangles.iter().map(|corners| corners.map(|vertex| mesh.positions[vertex as usize])) {
        let cell = ((a + 1.0) / 3.0).as_uvec3();
        volumes[(cell.x + 16 * cell.z) as usize] += a.dot(b.cross(c)) / 6.0;
    }
    assert!(volumes[0] == 0.0 && volumes[1..].iter().all(|volume| *volume > 0.02), "{volumes:?}");
}

#[test]
fn random_fields_of_three_values_are_closed_the_same_by_every_method_and_survive_overflow() {
    let mut random = Random(1);
    on_device(1, 1, |host| {
        // The first crosses block faces, and is far denser than the space that a block is first given.
        for (size, overflows) in [([19, 20, 36], true), ([2, 2, 2], false), ([5, 40, 3], false)] {
            let field = field(sampled(size, |_| random.range(-1.0, 2.0).floor()), |_| {});
            let (made, on_cpu) = (extract(host, &field, Method::Compute, None), field.bake_mesh(None).unwrap());
            let expected = canonical(&on_cpu);
            assert!(measure_closed(&made.mesh).0 > 0.0 && canonical(&made.mesh) == expected);
            assert_eq!(made.overflowed_blocks > 0, overflows);
            for method in FEEDBACK_METHODS.into_iter().filter(|_| overflows) {
                let other = extract(host, &field, method, None);
                assert!(other.overflowed_blocks > 0 && canonical(&other.mesh) == expected, "{method:?}");
                assert_eq!(other.generated_vertices == made.generated_vertices, method == Method::FeedbackIndexed);
            }
        }
    });
}

#[test]
fn every_method_draws_the_same_picture_with_levels_and_light() {
    // A small island, across the face at which the level changes for this eye.
    let bounds = Some([DVec3::new(-9.0, -7.0, 2.0), DVec3::new(12.0, 8.0, 18.0)]);
    let field = field(bumpy(Ground::Plain), |settings| (settings.occlusion_range, settings.bounds) = (8.0, bounds));
    let view = Camera::look_at(DVec3::new(33.0, 15.0, 10.0), DVec3::Z * 10.0).view(SIZE, Default::default());
    on_device(SIZE.x, SIZE.y, |host| {
        let mut picture = |method| {
            let mut voxels = voxels(host, &field, |settings| settings.method = method);
            let shot = shoot_settled(host, &mut voxels, &view);
            assert!(
                shot.stats.draws > voxels.stats().shown_blocks && shot.depth.len() - shot.sky() > 500,
                "no seam, or no rock"
            );
            shot
        };
        let expected = picture(Method::Compute);
        for shot in FEEDBACK_METHODS.map(picture) {
            assert_eq!(shot.stats.triangles, expected.stats.triangles);
            let colors = shot.pixels.as_flattened().iter().zip(expected.pixels.as_flattened());
            assert!(shot.depth == expected.depth && colors.into_iter().all(|(a, b)| a.abs_diff(*b) <= 1));
        }
    });
}

#[test]
fn a_device_without_transform_feedback_is_told_so_by_name_and_still_computes() {
    let mut settings = StandaloneSettings::default();
    settings.masked_features = Features::TRANSFORM_FEEDBACK | Features::GEOMETRY_SHADER;
    let field = field(sampled([3; 3], |at| 0.5 - at.distance(DVec3::ONE)), |_| {});
    on_device_with(UVec2::ONE, settings, |host| {
        let error = Extractor::new(host.gpu(), &field, Method::FeedbackIndexed).err().unwrap();
        assert!(
            matches!(error, Error::MissingFeatures { .. }) && error.to_string().contains("VK_EXT_transform_feedback")
        );
        assert_eq!(extract(host, &field, Method::Compute, None).mesh.triangles.len(), 8);
    });
}

#[test]
fn bad_volumes_are_refused_and_extreme_ones_are_closed() {
    let refusal = |size: [u32; 3], values: Vec<f32>| Volume::new(size.into(), values).unwrap_err().to_string();
    assert!(refusal([4, 1, 4], vec![0.0; 16]).contains("4 x 1 x 4"));
    assert!(refusal([u32::MAX; 3], vec![]).contains("samples a side"));
    assert!(refusal([2, 2, 2], vec![0.0; 7]).contains("has 7 values"));
    let one_nan = (0..24).map(|index| if index == 21 { f32::NAN } else { 1.0 }).collect();
    assert!(refusal([2, 3, 4], one_nan).contains("NaN at [1, 2, 1]"));

    let (mut random, extremes) = (Random(2), [f64::INFINITY, f64::NEG_INFINITY, 1e-42, -1e-42, 1e-25, 3e38, -0.0]);
    let field = field(sampled([9; 3], |_| extremes[random.range(0.0, 7.0) as usize]), |_| {});
    assert!(on_device(1, 1, |host| measure_closed(&extract(host, &field, Method::Compute, None).mesh)).0 > 0.0);
}
