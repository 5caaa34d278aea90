//! Ambient occlusion.

use std::f64::consts::{GOLDEN_RATIO, PI};

use orogen::glam::{DQuat, DVec3, UVec3};
use orogen::voxel::*;

use crate::common::on_device;
use crate::support::*;

const RANGE: f64 = 12.0;
/// The range is counted from the end of a block's margin.
const MARGIN: f64 = 4.0;
const RAY_LENGTH: f64 = MARGIN + RANGE;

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
            [1.0, 4.0, 9.0, 16.0].map(|step| MARGIN + RANGE * step / 16.0).map(|far| exact(position + ray * far) / far);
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
    // About half of the ground is below zero, with a vertex for each column of samples.
    assert!(openness.len() == mesh.positions.len() && openness.len() > 33 * 33 / 2, "{}", openness.len());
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

/// The share of a level floor's sky, weighted by cosine, that is left by a high wall `across` a ray's length away.
///
/// Seen from above, the rays fill a unit disc evenly, and those that reach the wall fill a segment of it.
fn sky_beside_a_wall(across: f64) -> f64 {
    let across = across.min(1.0);
    1.0 - (across.acos() - across * (1.0 - across * across).sqrt()) / PI
}

#[test]
fn a_floor_has_the_sky_that_a_wall_leaves_it_and_a_sealed_room_has_none() {
    const WALL_X: f64 = 0.5;
    const ROOM_RADIUS: f64 = 4.0;
    let mut field = field(Density::Procedural(Procedural::default()), |settings| settings.occlusion_range = RANGE);
    let wall = Brush::Box { centre: DVec3::X * (WALL_X - 20.0), size: DVec3::new(40.0, 100.0, 200.0) };
    let room_centre = DVec3::new(16.0, -20.0, 16.0);
    field.edit(&Edit::build(wall)).unwrap();
    field.edit(&Edit::dig(ball(room_centre, ROOM_RADIUS))).unwrap();
    let Extraction { mesh, openness, .. } = on_device(1, 1, |host| {
        extract(host, &field, Method::Compute, Some([DVec3::NEG_Y * 32.0, DVec3::new(32.0, 0.0, 32.0)]))
    });
    let (room, ground): (Vec<_>, Vec<_>) =
        mesh.positions.iter().zip(openness.into_iter().map(f64::from)).partition(|(position, _)| position.y < -10.0);

    // Along each axis, a line of samples that passes through the room crosses its wall twice.
    let lines = (-4..=4).flat_map(|a| (-4..=4).map(move |b| f64::from(a * a + b * b).sqrt()));
    assert_eq!(room.len(), 3 * 2 * lines.filter(|off_centre| *off_centre <= ROOM_RADIUS).count());
    for (position, light) in room {
        assert!(light <= 0.01, "{light} at {position}");
    }

    // Each of the block's 33 rows of samples has two vertices in the corner under the wall, and 31 on the floor.
    let (corner, floor): (Vec<_>, Vec<_>) = ground.into_iter().partition(|(position, _)| position.x < 1.5);
    assert_eq!((corner.len(), floor.len()), (33 * 2, 33 * 31));
    // Half of the 32 rays leave the rock, and one of them more or less is an error of this much.
    let one_ray = 1.0 / 16.0;
    for (position, light) in corner {
        // The normal halves the corner, and the sky spans 45 degrees on each side of it.
        assert!((light - 45_f64.to_radians().sin()).abs() < one_ray, "{light} at {position}");
    }
    for (position, light) in floor {
        // A ray starts to dim an eighth of its length before the rock and is dark three eighths into it. So the wall
        // acts as a sharp one would that stood an eighth further off.
        let across = (position.x - WALL_X) / RAY_LENGTH;
        let tolerance = if across > 1.0 + 0.125 { 0.01 } else { one_ray };
        assert!((light - sky_beside_a_wall(across + 0.125)).abs() < tolerance, "{light} at {position}");
    }
}
