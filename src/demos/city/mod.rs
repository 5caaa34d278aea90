//! `demo:city`: streets of tall houses round a few towers, all made in code.

mod houses;
mod landmarks;
mod map;
pub(super) mod route;
mod street;

use std::f32::consts::{FRAC_PI_2, PI, TAU};

use glam::{Affine3A, DAffine3, IVec2, Quat, Vec3, vec3};

use self::houses::STYLES;
use self::map::{CELL, Ground, Map, PERIOD, SIDES, centre_of};
use self::street::KERB;
use super::mesh_builder::rgb;
use crate::formats::model::InvalidModel;
use crate::mesh::Instance;
use crate::random::Random;
use crate::scene::MeshGroup;
use crate::scene::catalog::{BuiltModels, Placement};

const PLASTER: [u32; 10] =
    [0xfff3dc, 0xffe2ac, 0xffcfa6, 0xf6b9a0, 0xffffff, 0xd5e6e4, 0xf3dfc4, 0xf7d28a, 0xe3e6cc, 0xfbe4d6];
const PAINT: [u32; 8] = [0xc22f28, 0x24508f, 0xf1f1ee, 0x30343a, 0xa9b0b5, 0xe6b028, 0x2f6b57, 0x7fb2cc];
const LEAVES: [u32; 5] = [0xffffff, 0xe6f5d0, 0xfff2b8, 0xcfe6c8, 0xffffff];
const GLAZING: [u32; 4] = [0xc4dcf0, 0xb0d8d8, 0xf0e2cc, 0xe8eef4];

const FIRST_HOUSE: isize = 5;

/// The models, in the order of drawing: what stands in front comes first, and the ground last.
#[derive(Clone, Copy)]
enum Kind {
    Car,
    Cafe,
    People,
    Lamp,
    Tree,
    /// The first of the styles.
    House = FIRST_HOUSE,
    Basilica = FIRST_HOUSE + STYLES.len() as isize,
    Tower,
    Pavement,
    Road,
    Crossing,
    Land,
}

struct City {
    to_world: DAffine3,
    random: Random,
    groups: Vec<MeshGroup>,
}

pub(super) fn build(&Placement { to_world, .. }: &Placement<'_>) -> Result<BuiltModels, InvalidModel> {
    let mut random = Random::new(5);
    let houses: Vec<_> = STYLES.iter().map(|style| ("house", houses::house(style, &mut random))).collect();
    let mut models = vec![
        ("car", street::car()),
        ("cafe", street::cafe()),
        ("people", street::people()),
        ("lamp", street::lamp()),
        ("tree", street::tree(&mut random)),
    ];
    models.extend(houses);
    models.extend([
        ("basilica", landmarks::basilica()),
        ("tower", landmarks::tower()),
        ("pavement", street::pavement()),
        ("road", street::road()),
        ("crossing", street::crossing()),
        ("land", landmarks::land()),
    ]);
    let empty = models.into_iter().map(|(name, model)| MeshGroup::new(name, model, Vec::new())).collect();
    let (map, mut city) = (Map::new(&mut random), City { to_world, random, groups: empty });
    Map::cells().for_each(|cell| city.fill(&map, cell));
    city.put(Kind::Land, Affine3A::IDENTITY, Vec3::ONE);
    Ok(BuiltModels { groups: city.groups, ..BuiltModels::default() })
}

/// At `position`, with +Z turned that many quarters towards +X.
fn facing(position: Vec3, quarters: usize) -> Affine3A {
    let mut place = Affine3A::from_rotation_translation(Quat::from_rotation_y(FRAC_PI_2 * quarters as f32), position);
    // Exactly, so that neighbours meet with no crack.
    place.matrix3 = glam::Mat3A::from_cols_array(&place.matrix3.to_cols_array().map(f32::round));
    place
}

impl City {
    fn put(&mut self, kind: Kind, place: Affine3A, color: Vec3) {
        self.add(kind as usize, place, color);
    }

    fn add(&mut self, group: usize, place: Affine3A, color: Vec3) {
        let transform = self.to_world * place.as_daffine3();
        self.groups[group].instances.push(Instance { color: color.extend(1.0), ..Instance::new(transform) });
    }

    fn put_tinted(&mut self, kind: Kind, place: Affine3A, colors: &[u32]) {
        let color = rgb(self.random.pick(colors)) * self.random.range(0.88, 1.0);
        self.put(kind, place, color);
    }

    fn fill(&mut self, map: &Map, cell: IVec2) {
        let (centre, within) = (centre_of(cell), cell % PERIOD);
        let is_open = SIDES.map(|side| map.at(cell + side) == Ground::Street);
        match map.at(cell) {
            Ground::Street if within == IVec2::ZERO => {
                self.put(Kind::Crossing, facing(centre, 0), Vec3::ONE);
                for side in (0..4).filter(|side| !is_open[*side]) {
                    self.put(Kind::Pavement, facing(centre, side), Vec3::ONE);
                }
            }
            Ground::Street => self.street(facing(centre, usize::from(within.y == 0)), Map::is_avenue(cell)),
            Ground::Houses if is_open.contains(&true) => self.house(centre, is_open),
            Ground::Houses => self.plant(centre, 1, 0.9),
            Ground::Park => self.plant(centre, 3, 1.3),
            Ground::Towers if within % 2 == IVec2::ONE => {
                let height = vec3(1.0, self.random.range(0.45, 1.0) * Map::height_of_towers(cell), 1.0);
                let place = facing(centre + 0.5 * vec3(CELL, 0.0, CELL), 0) * Affine3A::from_scale(height);
                self.put_tinted(Kind::Tower, place, &GLAZING);
            }
            Ground::Basilica if within == IVec2::ONE => {
                self.put(Kind::Basilica, facing(centre + 1.5 * vec3(CELL, 0.0, CELL), 0), Vec3::ONE);
            }
            _ => {}
        }
    }

    /// A corner house has its second front a quarter turn on from its first.
    fn house(&mut self, centre: Vec3, is_open: [bool; 4]) {
        let corner = (0..4).find(|side| is_open[*side] && is_open[(side + 1) % 4]);
        let front = corner.or((0..4).find(|side| is_open[*side])).unwrap_or(0);
        let suited: Vec<_> = (0..STYLES.len()).filter(|style| STYLES[*style].is_corner == corner.is_some()).collect();
        let (style, height) = (self.random.pick(&suited), self.random.range(0.94, 1.08));
        let color = rgb(self.random.pick(&PLASTER));
        self.add(
            Kind::House as usize + style,
            facing(centre, front) * Affine3A::from_scale(vec3(1.0, height, 1.0)),
            color,
        );
    }

    fn plant(&mut self, centre: Vec3, count: u32, size: f32) {
        for _ in 0..count {
            let foot = centre + vec3(self.random.range(-6.0, 6.0), -0.2, self.random.range(-6.0, 6.0));
            self.tree(foot, size * 1.3);
        }
    }

    fn tree(&mut self, foot: Vec3, size: f32) {
        let (size, turn) = (size * self.random.range(0.85, 1.15), Quat::from_rotation_y(self.random.range(0.0, TAU)));
        self.put_tinted(Kind::Tree, Affine3A::from_scale_rotation_translation(Vec3::splat(size), turn, foot), &LEAVES);
    }

    /// A length of street that runs along the Z axis of `place`.
    fn street(&mut self, place: Affine3A, is_avenue: bool) {
        self.put(Kind::Road, place, Vec3::ONE);
        for side in [place, place * Affine3A::from_rotation_y(PI)] {
            let at = |x: f32, y: f32, z: f32| side * Affine3A::from_translation(vec3(x, y, z));
            match is_avenue && self.random.chance(0.7) {
                true => self.tree(at(5.2, KERB, -3.0).translation.into(), 0.82),
                false => self.put(Kind::Lamp, at(4.9, KERB, -3.0), Vec3::ONE),
            }
            for z in [-5.2, 0.0, 5.2] {
                if self.random.chance(0.42) {
                    let place = at(3.45, 0.0, z + self.random.range(-0.3, 0.3));
                    self.put_tinted(Kind::Car, place, &PAINT);
                }
            }
            if self.random.chance(0.6) {
                let turn = Affine3A::from_rotation_y(self.random.pick(&[0.0, PI]) + self.random.range(-0.4, 0.4));
                let place = at(self.random.range(6.1, 6.8), KERB, self.random.range(-7.0, 1.0)) * turn;
                self.put(Kind::People, place, Vec3::ONE);
            }
            if self.random.chance(0.2) {
                self.put_tinted(Kind::Cafe, at(6.5, KERB, 4.5), &[0xffffff, 0xe8735c, 0xf5c857, 0x74b3a2]);
            }
        }
    }
}
