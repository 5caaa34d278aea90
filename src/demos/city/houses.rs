//! Terraced houses that fill a cell. The front faces +Z, and an instance's colour is that of the plaster.

use std::f32::consts::{FRAC_PI_2, PI};

use glam::{Affine3A, Vec3, vec3};

use super::map::CELL;
use crate::demos::mesh_builder::{MeshBuilder, rgb};
use crate::formats::model::Model;
use crate::random::Random;

const HALF: f32 = 0.5 * CELL;
const SHOP: f32 = 4.3;
const STOREY: f32 = 3.2;
const WALL: u32 = 0xe6dfd2;
const TRIM: u32 = 0xffffff;
const IRON: u32 = 0x23282c;
const SLATE: u32 = 0x5a6878;
const TILES: u32 = 0xb9633f;

pub(super) struct Style {
    storeys: u32,
    bays: u32,
    /// With shutters it has a low roof of tiles, and otherwise balconies under a mansard of slate.
    shutters: Option<u32>,
    awning: u32,
    /// It has a second front, which faces +X.
    pub is_corner: bool,
}

pub(super) const STYLES: [Style; 6] = [
    Style { storeys: 4, bays: 5, shutters: None, awning: 0xa8322d, is_corner: false },
    Style { storeys: 3, bays: 4, shutters: Some(0x3f7560), awning: 0xe0a63a, is_corner: false },
    Style { storeys: 5, bays: 4, shutters: None, awning: 0x25527d, is_corner: false },
    Style { storeys: 4, bays: 4, shutters: Some(0x54779c), awning: 0x2f6b4a, is_corner: false },
    Style { storeys: 5, bays: 4, shutters: None, awning: 0x8c2a3c, is_corner: true },
    Style { storeys: 4, bays: 4, shutters: Some(0x7a4f38), awning: 0xc9572f, is_corner: true },
];

pub(super) fn house(style: &Style, random: &mut Random) -> Model {
    let (mut house, eaves) = (MeshBuilder::default(), SHOP + STOREY * style.storeys as f32 + 0.4);
    for quarter in 0..4 {
        house.transform =
            Affine3A::from_rotation_y(FRAC_PI_2 * quarter as f32) * Affine3A::from_translation(HALF * Vec3::Z);
        match quarter {
            0 => front(&mut house, style, eaves, random),
            1 if style.is_corner => front(&mut house, style, eaves, random),
            _ => house.panel([0.0, -0.3, 0.0], [CELL, eaves + 0.3], 0.85 * rgb(WALL)),
        }
        if quarter == 2 && !style.is_corner {
            windows_of(style).for_each(|[x, y]| glass(&mut house, [x, y, 0.05], [1.1, 1.7], random));
        }
    }
    roof(&mut house, style, eaves, random);
    // Less of the sky reaches the foot of a street.
    house.multiply_colors(0, |at| Vec3::splat((0.66 + 0.022 * at.y).min(1.0)));
    // What lies on a wall was added after it. Drawn before it, it saves shading the wall behind.
    house.mesh.indices.as_chunks_mut::<3>().0.reverse();
    house.into_model()
}

fn bays_of(style: &Style) -> impl Iterator<Item = f32> {
    (0..style.bays).map(|bay| (CELL - 1.0) * ((bay as f32 + 0.5) / style.bays as f32 - 0.5))
}

/// The middle of each one's sill.
fn windows_of(style: &Style) -> impl Iterator<Item = [f32; 2]> {
    (0..style.storeys).flat_map(|storey| bays_of(style).map(move |x| [x, SHOP + 0.65 + STOREY * storey as f32]))
}

fn front(wall: &mut MeshBuilder, style: &Style, eaves: f32, random: &mut Random) {
    wall.panel([0.0, -0.3, 0.0], [CELL, SHOP + 0.3], 0.72 * rgb(WALL));
    wall.panel([0.0, SHOP, 0.0], [CELL, eaves - SHOP], rgb(WALL));
    ledge(wall, [0.0, SHOP - 0.15], [CELL, 0.3, 0.2], rgb(TRIM));
    ledge(wall, [0.0, eaves - 0.4], [CELL, 0.4, 0.55], rgb(TRIM));
    for (bay, x) in bays_of(style).enumerate() {
        shop(wall, x, (bay != 1).then_some(rgb(style.awning)), random);
    }
    for [x, y] in windows_of(style) {
        wall.panel([x, y - 0.14, 0.03], [1.5, 2.36], rgb(TRIM));
        let shutters = style.shutters.map(rgb);
        if let Some(color) = shutters.filter(|_| random.chance(0.15)) {
            wall.panel([x, y, 0.07], [1.16, 2.02], color);
            continue;
        }
        for side in [-1.0, 1.0] {
            glass(wall, [x + 0.31 * side, y, 0.06], [0.54, 2.02], random);
            shutters.into_iter().for_each(|color| wall.panel([x + 0.94 * side, y, 0.09], [0.58, 2.02], color));
        }
    }
    if style.shutters.is_none() {
        for storey in [1, style.storeys - 1] {
            balcony(wall, SHOP + 0.3 + STOREY * storey as f32);
        }
    }
}

/// A pane that mirrors more of the sky towards its top.
fn glass(wall: &mut MeshBuilder, foot: [f32; 3], size: [f32; 2], random: &mut Random) {
    let first = wall.mesh.positions.len();
    wall.panel(foot, size, rgb(0x5f7f9e) * random.range(0.55, 1.0));
    let middle = wall.transform.transform_point3(foot.into()).y + 0.5 * size[1];
    wall.multiply_colors(first, |at| Vec3::splat(if at.y > middle { 1.0 } else { 0.22 }));
}

/// A moulding along the wall, from the middle of its lower edge. Its back is left out.
fn ledge(wall: &mut MeshBuilder, [x, y]: [f32; 2], [width, height, depth]: [f32; 3], color: Vec3) {
    let corner = |side: f32, up: f32, out: f32| vec3(x + 0.5 * side * width, y + up * height, out * depth);
    let section = [(0.0, 0.0), (0.35, 1.0), (1.0, 1.0), (1.0, 0.0)];
    for (edge, shade) in section.windows(2).zip([0.8, 1.0, 1.0]) {
        let [(a, b), (c, d)] = [edge[0], edge[1]];
        wall.face(&[corner(-1.0, a, b), corner(1.0, a, b), corner(1.0, c, d), corner(-1.0, c, d)], shade * color);
    }
}

fn balcony(wall: &mut MeshBuilder, y: f32) {
    const WIDTH: f32 = CELL - 1.6;
    wall.block([0.0, y, 0.36], [WIDTH, 0.16, 0.7], rgb(TRIM));
    wall.block([0.0, y + 1.0, 0.66], [WIDTH, 0.06, 0.06], rgb(IRON));
    for bar in 0..=20 {
        wall.panel([WIDTH * (bar as f32 / 20.0 - 0.5) * 0.99, y + 0.16, 0.66], [0.09, 0.84], rgb(IRON));
    }
}

/// A shop window under an `awning`, or with none the house's door.
fn shop(wall: &mut MeshBuilder, x: f32, awning: Option<Vec3>, random: &mut Random) {
    let Some(awning) = awning else {
        wall.panel([x, 0.0, 0.03], [2.3, 3.6], rgb(TRIM));
        wall.panel([x, 0.0, 0.06], [1.8, 2.6], rgb(0x56382a));
        return glass(wall, [x, 2.7, 0.06], [1.8, 0.65], random);
    };
    wall.panel([x, 0.0, 0.03], [2.8, 3.7], 0.45 * awning);
    glass(wall, [x, 0.7, 0.06], [2.4, 2.3], random);
    if random.chance(0.7) {
        let corner = |side: f32, y: f32, z: f32| vec3(x + 1.45 * side, y, z);
        let cloth = [corner(-1.0, 2.85, 1.3), corner(1.0, 2.85, 1.3), corner(1.0, 3.6, 0.1), corner(-1.0, 3.6, 0.1)];
        wall.face(&cloth, awning);
        wall.face(&[cloth[3], cloth[2], cloth[1], cloth[0]], 0.8 * awning);
        wall.face(&[cloth[0], cloth[3], corner(-1.0, 2.85, 0.1)], awning);
        wall.face(&[cloth[2], cloth[1], corner(1.0, 2.85, 0.1)], awning);
        wall.panel([x, 2.6, 1.3], [2.9, 0.25], awning.lerp(Vec3::ONE, 0.25));
    }
}

fn roof(house: &mut MeshBuilder, style: &Style, eaves: f32, random: &mut Random) {
    // How far in from the eaves, and how far up.
    let (section, color): (&[[f32; 2]], _) = match style.shutters {
        Some(_) => (&[[0.0, 0.0], [HALF, 3.6]], rgb(TILES)),
        None => (&[[0.0, 0.0], [1.3, 3.1], [HALF, 4.5]], rgb(SLATE)),
    };
    for quarter in 0..4 {
        house.transform =
            Affine3A::from_rotation_y(FRAC_PI_2 * quarter as f32) * Affine3A::from_translation(eaves * Vec3::Y);
        if !style.is_corner && quarter % 2 == 1 {
            let side = |sign: f32| section.iter().map(move |[inset, y]| vec3(sign * (HALF - inset), *y, HALF));
            let gable: Vec<_> = side(1.0).chain(side(-1.0).rev().skip(1)).collect();
            house.face(&gable, 0.85 * rgb(WALL));
            house.block([random.range(-3.0, 3.0), 1.5, HALF - 0.5], [2.6, 4.0, 0.7], rgb(0xc9a58a));
            continue;
        }
        for (slope, shade) in section.windows(2).zip([1.0, 1.7]) {
            let corner = |side: f32, [inset, y]: [f32; 2]| {
                vec3(side * (HALF - if style.is_corner { inset } else { 0.0 }), y, HALF - inset)
            };
            let corners =
                [corner(-1.0, slope[0]), corner(1.0, slope[0]), corner(1.0, slope[1]), corner(-1.0, slope[1])];
            house.face(&corners[..if corners[2] == corners[3] { 3 } else { 4 }], shade * color);
        }
        if style.shutters.is_none() && (quarter == 0 || (quarter == 1 && style.is_corner)) {
            for x in bays_of(style).map(|x| 0.9 * x) {
                house.block([x, 0.5, HALF - 0.75], [1.3, 1.8, 1.1], rgb(TRIM));
                glass(house, [x, 0.75, HALF - 0.17], [0.9, 1.3], random);
            }
        }
    }
    if style.is_corner && style.shutters.is_none() {
        house.transform = Affine3A::from_rotation_y(0.25 * PI);
        let cupola = [[2.2, 0.0], [2.2, 3.4], [2.5, 3.5], [2.1, 5.2], [1.1, 6.5], [0.2, 7.0], [0.0, 9.0]];
        house.lathe([0.0, eaves, 7.9], 8, &cupola[..3], rgb(WALL));
        house.lathe([0.0, eaves, 7.9], 8, &cupola[2..], rgb(0x69ab9a));
    }
}
