//! Cages made in code.

use std::f32::consts::TAU;

use orogen::formats::model::Cage;
use orogen::glam::{UVec2, Vec2, Vec3};
use orogen::subdiv::Displacement;

pub fn cage(points: impl IntoIterator<Item = Vec3>, faces: impl IntoIterator<Item = Vec<u32>>) -> Cage {
    let (points, faces): (Vec<_>, Vec<_>) = (points.into_iter().map(Vec3::into).collect(), faces.into_iter().collect());
    Cage::from_slices(&points, &faces.iter().map(|face| face.len() as u32).collect::<Vec<_>>(), &faces.concat())
}

/// From -1 to 1.
pub fn cube() -> Cage {
    let corner = |at: u32| Vec3::from([0, 1, 2].map(|axis| (at >> axis & 1) as f32 * 2.0 - 1.0));
    let faces = [[0, 2, 3, 1], [4, 5, 7, 6], [0, 1, 5, 4], [2, 6, 7, 3], [0, 4, 6, 2], [1, 3, 7, 5]];
    cage((0..8).map(corner), faces.map(Vec::from))
}

pub fn creased_cube(sharpness: f32) -> Cage {
    let mut cube = cube();
    let edges = cube.corners.chunks(4).flat_map(|face| [0, 1, 2, 3].map(|at| [face[at], face[(at + 1) % 4]]));
    cube.creases = edges.map(|ends| (ends, sharpness)).collect();
    cube
}

/// From -1 to 1, facing +Z.
pub fn quad() -> Cage {
    cage([[-1.0, -1.0], [1.0, -1.0], [1.0, 1.0], [-1.0, 1.0]].map(|[x, y]| Vec3::new(x, y, 0.0)), [vec![0, 1, 2, 3]])
}

/// A point and a face of `sides` each, joined by triangles.
pub fn cone(sides: u32) -> Cage {
    let rim = (0..sides).map(|at| Vec2::from_angle(TAU * at as f32 / sides as f32).extend(-0.6));
    let triangles = (0..sides).map(|at| vec![at, (at + 1) % sides, sides]);
    cage(rim.chain([Vec3::Z]), triangles.chain([(0..sides).rev().collect()]))
}

/// A cube with a point of valence two in one face, and another in an edge.
pub fn pinched_cube() -> Cage {
    let faces = [&[0, 2, 3, 1][..], &[4, 5, 7, 8], &[4, 8, 7, 6], &[0, 1, 5, 4], &[2, 6, 7, 3], &[0, 4, 6, 2]];
    let faces = faces.into_iter().chain([&[1, 3, 7, 5][..]]).map(|face| match face {
        [0, 2, 3, 1] => vec![0, 2, 9, 3, 1],
        [2, 6, 7, 3] => vec![2, 6, 7, 3, 9],
        _ => face.to_vec(),
    });
    cage(cube().points.into_iter().chain([Vec3::new(0.1, -0.1, 1.3), Vec3::new(0.0, 1.2, -1.1)]), faces)
}

/// A lumpy ring of `round` by `across` quads, some cut into triangles. It is about 3 wide.
pub fn torus(round: u32, across: u32) -> Cage {
    let point = |at: u32| {
        let (big, small) = (TAU * (at / across) as f32 / round as f32, TAU * (at % across) as f32 / across as f32);
        let radius = 0.42 + 0.12 * (3.0 * big).sin() + 0.05 * (at as f32 * 2.4).sin();
        (Vec2::from_angle(big) * (1.0 + radius * small.cos())).extend(radius * small.sin())
    };
    let faces = (0..round * across).flat_map(|at| {
        let [a, b, c, d] =
            [[0, 0], [1, 0], [1, 1], [0, 1]].map(|[i, j]| (at / across + i) % round * across + (at + j) % across);
        if at % 11 == 3 { vec![vec![a, b, c], vec![a, c, d]] } else { vec![vec![a, b, c, d]] }
    });
    cage((0..round * across).map(point), faces)
}

/// Gives each face a tile of the UV plane to itself, so that a UV tells a point of the surface.
pub fn with_islands(mut cage: Cage) -> Cage {
    let island = |(face, sides): (u32, &u32)| {
        let (sides, centre) = (*sides, 2.0 * UVec2::new(face % 16, face / 16).as_vec2() + 0.5);
        let radius = if sides == 4 { 0.5_f32.sqrt() } else { 0.5 };
        (0..sides).map(move |at| centre + radius * Vec2::from_angle(TAU * (at as f32 + 0.5) / sides as f32))
    };
    cage.uvs = (0..).zip(&cage.face_sizes).flat_map(island).collect();
    cage
}

/// `height` is from 0 to 1, at each UV.
pub fn map(side: u32, scale: f32, height: impl Fn(Vec2) -> f32) -> Displacement {
    let texel =
        |at: u32| (65535.0 * height((UVec2::new(at % side, at / side).as_vec2() + 0.5) / side as f32)).round() as u16;
    Displacement::new(UVec2::splat(side), (0..side * side).map(texel).collect::<Vec<_>>(), scale).unwrap()
}

/// Its points and faces.
pub fn as_obj(cage: &Cage) -> String {
    let mut corners = cage.corners.iter().map(|point| format!(" {}", point + 1));
    let face = |size: &u32| format!("f{}\n", corners.by_ref().take(*size as usize).collect::<String>());
    cage.points
        .iter()
        .map(|at| format!("v {} {} {}\n", at.x, at.y, at.z))
        .chain(cage.face_sizes.iter().map(face))
        .collect()
}
