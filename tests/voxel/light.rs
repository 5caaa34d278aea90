//! Ambient occlusion.

use std::f64::consts::GOLDEN_RATIO;

use orogen::glam::{DQuat, DVec3, UVec3};
use orogen::voxel::*;

use crate::common::on_device;
use crate::support::*;

const RANGE: f64 = 12.0;

fn lit_hills() -> VoxelField {
    let mut field = field(bumpy(Ground::Plain), |settings| settings.occlusion_range = RANGE);
    field
        .edit(&Edit::dig(Brush::Capsule {
            ends: [DVec3::new(20.0, 0.0, 9.0), DVec3::new(44.0, -20.0, 20.0)],
            radius: 4.0,
        }))
        .unwrap();
    field
}

/// The corners of an icosahedron, and the middles of its faces.
fn rays() -> Vec<DVec3> {
    let signs = [[1.0, 1.0], [1.0, -1.0], [-1.0, 1.0], [-1.0, -1.0]].map(|[a, b]| [a, b * GOLDEN_RATIO]);
    let corners: Vec<_> =
        signs.iter().flat_map(|&[a, b]| [[0.0, a, b], [a, b, 0.0], [b, 0.0, a]]).map(DVec3::from).collect();
    let triples = (0..12).flat_map(|a| (0..a).flat_map(move |b| (0..b).map(move |c| [a, b, c])));
    let faces = triples
        .map(|triple| triple.iter().map(|corner| corners[*corner]).sum::<DVec3>())
        .filter(|sum| sum.length() > 4.5);
    let tilt = DQuat::from_rotation_x(0.2) * DQuat::from_rotation_z(0.3);
    faces.chain(corners.clone()).map(|ray| tilt * ray.normalize()).collect()
}

/// The method as the manual gives it, in double precision.
fn reference(field: &VoxelField, position: DVec3, normal: DVec3, rays: &[DVec3]) -> f64 {
    let exact = |at: DVec3| f64::from(field.density_at(at).unwrap());
    let filtered = |at: DVec3| {
        let corners = (0..8).map(|corner| at.floor() + (UVec3::new(corner, corner >> 1, corner >> 2) & 1).as_dvec3());
        corners.map(|corner| exact(corner) * (1.0 - (corner - at).abs()).element_product()).sum::<f64>()
    };
    let passes = |ray: DVec3| {
        let short = [0.9, 1.8, 2.7, 3.6].map(|far| filtered(position + 0.3 * normal + ray * far) / far);
        let long =
            [1.0, 4.0, 9.0, 16.0].map(|step| 4.0 + RANGE * step / 16.0).map(|far| exact(position + ray * far) / far);
        short.iter().chain(&long).map(|slope| (0.75 - 2.0 * slope).max(0.0)).fold(1.0, f64::min)
    };
    let outward = || rays.iter().map(|ray| (*ray, ray.dot(normal))).filter(|(_, weight)| *weight > 0.0);
    outward().map(|(ray, weight)| weight * passes(ray)).sum::<f64>() / outward().map(|(_, weight)| weight).sum::<f64>()
}

#[test]
fn occlusion_matches_a_cpu_reference_and_agrees_across_block_faces() {
    let (field, rays) = (lit_hills(), rays());
    assert_eq!(rays.len(), 32);
    let blocks = on_device(1, 1, |host| {
        let mut extractor = Extractor::new(host.gpu(), &field, Method::Compute).unwrap();
        let corners = [[0.0, -32.0, 0.0], [32.0, -32.0, 0.0], [0.0; 3], [0.0, -32.0, -32.0]].map(DVec3::from);
        corners.map(|corner| run(host, &mut extractor, Some([corner, corner + 32.0])))
    });
    let Extraction { mesh, openness, .. } = &blocks[0];
    for vertex in (0..openness.len()).step_by(23) {
        let expected = reference(&field, mesh.positions[vertex], mesh.normals[vertex].as_dvec3(), &rays);
        assert!((f64::from(openness[vertex]) - expected).abs() < 0.002, "{} for {expected}", openness[vertex]);
    }
    assert!(openness.iter().any(|light| *light < 0.1) && openness.iter().any(|light| *light > 0.8));

    let own = openness_by_place(&blocks[0]);
    for beside in &blocks[1..] {
        let differences: Vec<_> =
            openness_by_place(beside).iter().filter_map(|(at, light)| Some((own.get(at)? - light).abs())).collect();
        assert!(differences.len() > 20 && differences.iter().all(|difference| *difference < 1e-4), "{differences:?}");
    }
}

#[test]
fn open_ground_has_all_the_light_the_foot_of_a_wall_about_half_and_a_sealed_room_none() {
    let mut field = field(Density::Procedural(Procedural::default()), |settings| settings.occlusion_range = RANGE);
    field
        .edit(&Edit::build(Brush::Box { centre: DVec3::new(-19.5, 0.0, 0.0), size: DVec3::new(40.0, 100.0, 200.0) }))
        .unwrap();
    field.edit(&Edit::dig(ball(DVec3::new(16.0, -20.0, 16.0), 4.0))).unwrap();
    let made = on_device(1, 1, |host| {
        extract(host, &field, Method::Compute, Some([DVec3::NEG_Y * 32.0, DVec3::new(32.0, 0.0, 32.0)]))
    });
    for (position, light) in made.mesh.positions.iter().zip(made.openness) {
        let expected = match position.x as i32 {
            _ if position.y < -10.0 => 0.0..=0.01,
            2 => 0.45..=0.72,
            22.. => 0.98..=1.0,
            _ => 0.0..=1.0,
        };
        assert!(expected.contains(&light), "{light} at {position}");
    }
}
