//! Alpine buildings. Each stands round the origin with its floor at zero, and its gable faces +Z.

use std::f32::consts::{FRAC_PI_2, PI};

use glam::{Affine3A, Vec3, vec3};

use super::materials::Building;
use super::plan::{FOOTING, Kind};
use crate::demos::mesh_builder::rgb;

const STOREY: f32 = 2.7;
const WHITEWASH: u32 = 0xf2ead8;
const STONE: u32 = 0xa39b8d;
const GLASS: u32 = 0x1d2630;

/// A house's size and colours.
struct House {
    width: f32,
    depth: f32,
    /// Storeys of plaster, and then of timber.
    storeys: [u8; 2],
    wood: u32,
    roof: u32,
    shutters: u32,
}

struct Roof {
    /// Of the walls under it. The ridge runs along the depth.
    width: f32,
    depth: f32,
    /// The height of the walls.
    eaves: f32,
    /// Metres of rise for each metre across.
    pitch: f32,
    overhang: f32,
    gable_color: Vec3,
    color: Vec3,
}

pub(super) fn build(kind: Kind) -> Building {
    let mut building = Building::default();
    match kind {
        Kind::Church => building.church(),
        Kind::Inn => building.house(&House {
            width: 11.5,
            depth: 13.0,
            storeys: [2, 1],
            wood: 0xb07c4a,
            roof: 0xcf7d5a,
            shutters: 0x3f6b4a,
        }),
        Kind::Farmhouse => building.house(&House {
            width: 12.0,
            depth: 13.0,
            storeys: [1, 1],
            wood: 0x96683f,
            roof: 0xaaa090,
            shutters: 0x8c3028,
        }),
        Kind::Chalet => building.house(&House {
            width: 9.0,
            depth: 10.0,
            storeys: [1, 1],
            wood: 0xbb854c,
            roof: 0xbf7452,
            shutters: 0x3f6b4a,
        }),
        Kind::Cottage => building.house(&House {
            width: 7.5,
            depth: 9.0,
            storeys: [2, 0],
            wood: 0xa07248,
            roof: 0x9a9188,
            shutters: 0x4a6a86,
        }),
        Kind::Barn => building.barn(),
    }
    // Less of the sky reaches the foot of a wall.
    building.plaster.multiply_colors(0, |at| Vec3::splat((0.8 + 0.08 * at.y).clamp(0.75, 1.0)));
    building
}

impl Building {
    fn set_transform(&mut self, transform: Affine3A) {
        for builder in [&mut self.plaster, &mut self.timber, &mut self.shingles, &mut self.masonry] {
            builder.transform = transform;
        }
    }

    /// Calls `decorate` for each of four walls, with its length, and with the transform at its foot and facing out.
    fn each_wall(&mut self, centre: Vec3, [width, depth]: [f32; 2], mut decorate: impl FnMut(&mut Self, u8, f32)) {
        for side in 0..4 {
            let (length, across) = if side % 2 == 0 { (width, depth) } else { (depth, width) };
            let turned = Affine3A::from_translation(centre) * Affine3A::from_rotation_y(FRAC_PI_2 * f32::from(side));
            self.set_transform(turned * Affine3A::from_translation(0.5 * across * Vec3::Z));
            decorate(self, side, length);
        }
        self.set_transform(Affine3A::IDENTITY);
    }

    fn house(&mut self, house: &House) {
        let House { width, depth, storeys: [plastered, timbered], .. } = *house;
        let (wood, level) = (rgb(house.wood), |storey: u8| 0.4 + STOREY * f32::from(storey));
        let eaves = level(plastered + timbered);
        self.masonry.block([0.0, -FOOTING, 0.0], [width + 0.15, FOOTING + 0.5, depth + 0.15], rgb(STONE));
        self.plaster.block([0.0; 3], [width, level(plastered), depth], rgb(WHITEWASH));
        if timbered > 0 {
            self.timber.block(
                [0.0, level(plastered), 0.0],
                [width + 0.04, eaves - level(plastered), depth + 0.04],
                wood,
            );
        }
        self.each_wall(Vec3::ZERO, [width, depth], |building, side, length| {
            let bays = (length / 2.9) as u8;
            for (storey, bay) in (0..plastered + timbered).flat_map(|storey| (0..bays).map(move |bay| (storey, bay))) {
                let x = length * ((f32::from(bay) + 0.5) / f32::from(bays) - 0.5);
                match (side, storey) == (0, 0) && bay == bays / 2 {
                    true => building.timber.block([x, 0.0, 0.0], [1.3, 2.4, 0.24], 0.6 * wood),
                    false => building.window([x, level(storey) + 0.85], rgb(house.shutters), side % 2 == 0),
                }
            }
            if side % 2 == 0 {
                building.balcony(level(plastered + timbered - 1), length, wood);
            }
        });
        let ridge = self.roof(&Roof {
            width,
            depth,
            eaves,
            pitch: 0.52,
            overhang: 1.35,
            gable_color: wood,
            color: rgb(house.roof),
        });
        self.plaster.block([0.18 * width, eaves, -0.15 * depth], [0.8, ridge - eaves + 0.7, 0.8], rgb(WHITEWASH));
        self.masonry.block([0.18 * width, ridge + 0.85, -0.15 * depth], [1.1, 0.14, 1.1], 0.5 * rgb(STONE));
    }

    fn window(&mut self, [x, y]: [f32; 2], shutters: Vec3, has_flowers: bool) {
        self.plaster.panel([x, y - 0.08, 0.06], [1.06, 1.36], rgb(0xffffff));
        for (across, up) in [(-0.24, 0.0), (0.24, 0.0), (-0.24, 0.64), (0.24, 0.64)] {
            self.plaster.panel([x + across, y + up, 0.08], [0.41, 0.56], rgb(GLASS));
        }
        for across in [-0.8, 0.8] {
            self.timber.block([x + across, y - 0.05, 0.05], [0.5, 1.3, 0.1], 1.5 * shutters);
        }
        if has_flowers {
            self.flowers([x, y - 0.32, 0.2], 1.1);
        }
    }

    /// Geraniums, in tufts along a box.
    fn flowers(&mut self, [x, y, z]: [f32; 3], length: f32) {
        self.plaster.block([x, y, z], [length, 0.22, 0.3], rgb(0x3f6a2c));
        let tufts = (length / 0.36) as u8;
        for tuft in 0..tufts {
            let (along, droop) =
                (length * ((f32::from(tuft) + 0.5) / f32::from(tufts) - 0.5), 0.07 * f32::from(tuft % 3));
            let color = rgb(if tuft % 4 == 3 { 0xe8648c } else { 0xd42a30 });
            self.plaster.lathe(
                [x + along, y + 0.1 - droop, z + 0.1],
                3,
                &[[0.0, 0.0], [0.22, 0.14], [0.0, 0.3]],
                color,
            );
        }
    }

    fn balcony(&mut self, floor: f32, length: f32, wood: Vec3) {
        self.timber.block([0.0, floor - 0.18, 0.55], [length + 0.4, 0.18, 1.1], 0.7 * wood);
        self.timber.block([0.0, floor + 0.85, 1.05], [length + 0.4, 0.1, 0.14], wood);
        let boards = (length / 0.42) as u8;
        for board in 0..=boards {
            let x = length * (f32::from(board) / f32::from(boards) - 0.5);
            self.timber.panel([x, floor, 1.1], [0.27, 0.85], 1.15 * wood);
        }
        for x in [-0.3 * length, 0.3 * length] {
            self.flowers([x, floor + 0.72, 1.22], 0.3 * length);
        }
    }

    /// Two slopes with their gables and purlins. Returns the height of the ridge.
    fn roof(&mut self, &Roof { width, depth, eaves, pitch, overhang, gable_color, color }: &Roof) -> f32 {
        let (half, end) = (0.5 * width, 0.5 * depth);
        let (ridge, run) = (eaves + half * pitch, (half + overhang) * pitch.hypot(1.0));
        for turn in [0.0, PI].map(Affine3A::from_rotation_y) {
            self.set_transform(turn);
            let gable = if pitch < 1.0 { &mut self.timber } else { &mut self.plaster };
            gable.face(
                &[vec3(-half, eaves, end + 0.02), vec3(half, eaves, end + 0.02), vec3(0.0, ridge, end + 0.02)],
                gable_color,
            );
            self.set_transform(
                turn * Affine3A::from_translation(ridge * Vec3::Y) * Affine3A::from_rotation_z(-pitch.atan()),
            );
            let length = depth + 2.0 * overhang;
            self.timber.block([0.5 * run - 0.05, 0.0, 0.0], [run, 0.2, length], rgb(0x6a4a30));
            self.shingles.block([0.5 * run - 0.04, 0.2, 0.0], [run + 0.26, 0.09, length + 0.14], color);
            for share in [0.02, 0.38, 0.76] {
                self.timber.block([share * run, -0.26, 0.0], [0.22, 0.26, length - 0.2], rgb(0x5a3c26));
            }
        }
        self.set_transform(Affine3A::IDENTITY);
        ridge
    }

    fn barn(&mut self) {
        let wood = rgb(0xa08060);
        self.masonry.block([0.0, -FOOTING, 0.0], [5.6, FOOTING + 0.7, 6.6], rgb(STONE));
        self.timber.block([0.0, 0.7, 0.0], [5.4, 2.5, 6.4], wood);
        self.each_wall(Vec3::ZERO, [5.4, 6.4], |building, side, length| {
            // The logs cross at the corners.
            building.timber.block([0.5 * length - 0.25, 0.7, 0.15], [0.22, 2.5, 0.4], 0.8 * wood);
            building.timber.block([0.25 - 0.5 * length, 0.7, 0.15], [0.22, 2.5, 0.4], 0.8 * wood);
            if side == 0 {
                building.timber.panel([0.0, 0.7, 0.03], [1.7, 2.0], 0.2 * wood);
            }
        });
        self.roof(&Roof {
            width: 5.4,
            depth: 6.4,
            eaves: 3.2,
            pitch: 0.55,
            overhang: 0.8,
            gable_color: wood,
            color: rgb(0xb0a798),
        });
    }

    fn church(&mut self) {
        let (white, slate, tower) = (rgb(0xf7f2e6), rgb(0x8f8a88), vec3(0.0, 0.0, 11.0));
        self.masonry.block([0.0, -FOOTING, 0.0], [10.2, FOOTING + 0.8, 19.2], rgb(STONE));
        self.plaster.block([0.0; 3], [10.0, 8.5, 19.0], white);
        self.roof(&Roof {
            width: 10.0,
            depth: 19.0,
            eaves: 8.5,
            pitch: 1.15,
            overhang: 0.5,
            gable_color: white,
            color: slate,
        });
        self.each_wall(Vec3::ZERO, [10.0, 19.0], |building, side, _| {
            for x in [-6.6, -2.2, 2.2, 6.6].into_iter().filter(|_| side % 2 == 1) {
                building.plaster.arch([x, 2.6, 0.04], [1.7, 4.6], rgb(0xd9b878));
                building.plaster.arch([x, 2.85, 0.08], [1.2, 4.1], rgb(GLASS));
            }
        });

        self.masonry.block([0.0, -FOOTING, tower.z], [5.8, FOOTING + 0.8, 5.8], rgb(STONE));
        self.plaster.block(tower.into(), [5.6, 25.0, 5.6], white);
        self.each_wall(tower, [5.6; 2], |building, side, _| {
            building.plaster.face(&[vec3(-2.8, 25.0, 0.0), vec3(2.8, 25.0, 0.0), vec3(0.0, 29.0, 0.0)], white);
            building.masonry.block([2.55, 0.0, -0.25], [0.7, 25.0, 0.7], rgb(0xcfc2a8));
            building.masonry.block([0.0, 15.0, 0.0], [5.9, 0.3, 0.3], rgb(0xcfc2a8));
            for x in [-0.8, 0.8] {
                building.plaster.arch([x, 21.0, 0.05], [1.1, 3.0], rgb(GLASS));
            }
            let [width, height] = if side == 0 { [2.2, 3.8] } else { [0.5, 1.5] };
            building.plaster.arch([0.0, if side == 0 { 0.0 } else { 9.0 }, 0.12], [width, height], rgb(0x4d3524));
            building.plaster.transform *=
                Affine3A::from_translation(18.0 * Vec3::Y) * Affine3A::from_rotation_x(FRAC_PI_2);
            building.plaster.lathe([0.0; 3], 16, &[[1.5, 0.05], [0.0, 0.05]], rgb(0xd9a838));
            building.plaster.lathe([0.0; 3], 16, &[[1.2, 0.1], [0.0, 0.1]], rgb(0x2c4468));
            building.plaster.block([0.0, 0.12, -0.45], [0.16, 0.04, 1.1], rgb(0xd9a838));
            building.plaster.block([0.3, 0.12, 0.0], [0.8, 0.04, 0.18], rgb(0xd9a838));
        });
        self.shingles.lathe([0.0, 25.0, tower.z], 8, &[[3.0, 0.0], [2.1, 4.0], [0.0, 19.0]], rgb(0xcc6c48));
        self.plaster.lathe(
            [0.0, 43.4, tower.z],
            6,
            &[[0.0, 0.0], [0.42, 0.45], [0.06, 0.9], [0.0, 3.0]],
            rgb(0xe0b040),
        );
    }
}
