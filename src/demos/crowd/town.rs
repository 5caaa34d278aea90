//! The plan of the town: rings of props round a fountain, and where people stand and stroll between them.

use std::f32::consts::{FRAC_PI_2, PI, TAU};

use glam::{Affine3A, Quat, Vec3, vec3};

use super::buildings::{self, HOUSE_WIDTH};
use super::land::{TOWN_RADIUS, hill_height, polar};
use super::motion::Action;
use super::props::{self, FOUNTAIN_RADIUS, Prop};
use crate::demos::ground_noise::ground_noise;
use crate::demos::mesh_builder::rgb;
use crate::random::Random;

/// The radii between which people stroll, and which are kept clear of everything else.
pub(super) const PROMENADES: [[f32; 2]; 3] = [[11.0, 16.4], [31.5, 35.1], [46.5, 50.1]];
const STALL_RINGS: [f32; 2] = [26.5, 40.5];
const SQUARE_RADIUS: f32 = 60.0;

const AWNINGS: [u32; 6] = [0xd2402e, 0x2e74b5, 0xe9a825, 0x3c8f58, 0xd96a28, 0x2a9599];
const PLASTER: [u32; 7] = [0xf0cf86, 0xf3e3c3, 0xe8a672, 0xe9b9a0, 0xf2d9a0, 0xd98463, 0xc9d3c4];
const LEAVES: [u32; 4] = [0x7aa53c, 0x5f9438, 0x93b044, 0x4f8540];
const PRODUCE: [[u32; 4]; 3] = [
    [0xd8352a, 0xf08c1c, 0x7fb53a, 0xf2d030],
    [0x6b3a8c, 0x4f9436, 0xd8352a, 0xe8dcb0],
    [0xd9a35c, 0xe85f92, 0xf2d030, 0xb5763a],
];

/// A prop, with the transform and the tint of each of its copies.
pub(super) struct PlacedProp {
    pub name: &'static str,
    pub prop: Prop,
    pub copies: Vec<(Affine3A, Vec3)>,
}

pub(super) struct Town {
    pub props: Vec<PlacedProp>,
    /// The people who stay where they are.
    pub bystanders: Vec<(Affine3A, Action)>,
    /// The centre and radius of all that takes up room in the square.
    taken: Vec<(Vec3, f32)>,
    random: Random,
}

/// At `place`, with +Z turned to `bearing`.
pub(super) fn facing(place: Vec3, bearing: f32) -> Affine3A {
    Affine3A::from_rotation_translation(Quat::from_rotation_y(bearing), place)
}

/// `count` places evenly round a circle, facing its centre.
fn around_circle(radius: f32, count: u32, offset: f32) -> impl Iterator<Item = (u32, Affine3A)> {
    (0..count).map(move |index| {
        let bearing = TAU * (index as f32 + offset) / count as f32;
        (index, facing(polar(radius, bearing), bearing + PI))
    })
}

impl Town {
    pub fn plan() -> Self {
        let mut town = Self { props: Vec::new(), bystanders: Vec::new(), taken: Vec::new(), random: Random::new(1) };
        town.add_centre();
        town.add_market();
        town.add_cafes();
        town.add_lamps();
        town.add_houses();
        town.add_woods();
        town.add_gatherings();
        town
    }

    fn add_prop(&mut self, name: &'static str, prop: Prop) -> usize {
        self.props.push(PlacedProp { name, prop, copies: Vec::new() });
        self.props.len() - 1
    }

    /// Places one of `kinds` in one of `tints`, and keeps people `room` away from it.
    fn put(&mut self, kinds: &[usize], place: Affine3A, tints: &[u32], room: f32) {
        let tint = if tints.is_empty() { Vec3::ONE } else { rgb(self.random.pick(tints)) };
        self.props[self.random.pick(kinds)].copies.push((place, tint));
        self.taken.extend((room > 0.0).then_some((place.translation.into(), room)));
    }

    fn person(&mut self, probability: f32, place: Affine3A, actions: &[Action]) {
        if self.random.chance(probability) {
            self.bystanders.push((place, self.random.pick(actions)));
            self.taken.push((place.translation.into(), 0.3));
        }
    }

    fn add_centre(&mut self) {
        let fountain = self.add_prop("fountain", props::fountain());
        self.put(&[fountain], Affine3A::IDENTITY, &[], FOUNTAIN_RADIUS + 0.5);
        for (_, place) in around_circle(FOUNTAIN_RADIUS - 0.25, 48, 0.0) {
            self.person(0.55, place * facing(Vec3::ZERO, PI), &[Action::Sit]);
        }
        let bench = self.add_prop("bench", props::bench());
        for (_, place) in around_circle(19.0, 24, 0.5) {
            self.put(&[bench], place, &[], 1.1);
            [-0.6, 0.0, 0.6]
                .into_iter()
                .for_each(|x| self.person(0.6, place * facing(x * Vec3::X, 0.0), &[Action::Sit]));
        }
    }

    fn add_market(&mut self) {
        let stalls = PRODUCE.map(|produce| self.add_prop("stall", props::stall(produce)));
        let goods = self.add_prop("goods", props::goods());
        for radius in STALL_RINGS {
            // Eight streets cross each ring.
            let per_block = (TAU * radius / 8.0 / 4.3) as u32;
            for (index, place) in around_circle(radius, 8 * per_block, 0.0).filter(|(index, _)| index % per_block != 0)
            {
                let turn = self.random.range(-0.08, 0.08) + if index % 2 == 0 { PI } else { 0.0 };
                let place = place * facing(Vec3::ZERO, turn);
                self.put(&stalls, place, &AWNINGS, 1.6);
                self.put(&[goods], place * facing(vec3(1.95, 0.0, -0.2), 0.0), &[], 0.7);
                self.person(1.0, place * facing(-0.35 * Vec3::Z, 0.0), &[Action::Talk, Action::Wave, Action::Idle]);
                for x in [-1.0, -0.3, 0.4, 1.1] {
                    let customer = facing(vec3(x, 0.0, self.random.range(1.4, 2.0)), PI + self.random.range(-0.5, 0.5));
                    self.person(0.6, place * customer, &[Action::Talk, Action::Idle]);
                }
            }
        }
    }

    fn add_cafes(&mut self) {
        let table = self.add_prop("table", props::cafe_table());
        for (_, place) in around_circle(56.5, 96, 0.5).filter(|(index, _)| index % 8 % 7 != 0) {
            let place = place * facing(Vec3::Z * self.random.range(-1.0, 1.0), self.random.range(0.0, PI));
            self.put(&[table], place, &AWNINGS, 1.3);
            for side in [-1.0, 1.0] {
                self.person(0.8, place * facing(0.85 * side * Vec3::X, -side * FRAC_PI_2), &[Action::Sit]);
            }
        }
    }

    fn add_lamps(&mut self) {
        let lamp = self.add_prop("lamp", props::lamp());
        for (radius, count) in [(17.3, 12), (44.5, 24)] {
            let half_step = PI / count as f32;
            let bunting = self.add_prop("bunting", props::bunting(2.0 * radius * half_step.sin()));
            around_circle(radius, count, 0.0).for_each(|(_, place)| self.put(&[lamp], place, &[], 0.3));
            around_circle(radius * half_step.cos(), count, 0.5)
                .for_each(|(_, place)| self.put(&[bunting], place, &[], 0.0));
        }
    }

    fn add_houses(&mut self) {
        let houses = [3, 3, 4, 4, 4, 5, 2, 3].map(|storeys| {
            let house = buildings::house(storeys, &mut self.random);
            self.add_prop("house", house)
        });
        let tower = self.add_prop("tower", buildings::tower());
        for row in 0..4 {
            let radius = SQUARE_RADIUS + 17.0 * row as f32;
            let count = (TAU * radius / HOUSE_WIDTH / 8.0).ceil() as u32 * 8;
            for (index, place) in around_circle(radius, count, 0.0) {
                // No two roofs or fronts are quite level, which also keeps them from fighting over depth.
                let shift = facing(Vec3::Z * self.random.range(-0.5, 0.5), 0.0);
                let height = Affine3A::from_scale(vec3(1.0, self.random.range(0.92, 1.08), 1.0));
                if row == 0 && index == count / 2 {
                    self.put(&[tower], place * facing(Vec3::Z, 0.0), &[], 0.0);
                } else if index % (count / 4) != count / 8 {
                    let kinds = if row == 0 { &houses[..6] } else { &houses[row.min(2) * 3 - 3..] };
                    self.put(kinds, place * shift * height, &PLASTER, 0.0);
                }
            }
        }
    }

    fn add_woods(&mut self) {
        let [near, other, far] = [8, 7, 1].map(|lumps| {
            let tree = props::tree(lumps, &mut self.random);
            self.add_prop("tree", tree)
        });
        let cypress = self.add_prop("cypress", props::cypress());
        for (_, place) in around_circle(21.5, 8, 0.5).chain(around_circle(52.8, 24, 0.5)) {
            let size = Affine3A::from_scale(Vec3::splat(self.random.range(0.95, 1.25)));
            let place = place * facing(Vec3::ZERO, self.random.range(0.0, TAU)) * size;
            self.put(&[near, other], place, &LEAVES, 0.5);
        }
        for _ in 0..7000 {
            let radius = (TOWN_RADIUS + 4.0) * self.random.range(1.0_f32, 2.6).powi(2);
            let place = polar(radius, self.random.range(0.0, TAU));
            if ground_noise(place, 110.0, 5) > self.random.range(-0.1, 0.25) {
                let size = Affine3A::from_scale(Vec3::splat(self.random.range(1.2, 2.2)));
                let place = facing(place.with_y(hill_height(place) - 1.5), self.random.range(0.0, TAU));
                self.put(&[far, far, cypress], place * size, &LEAVES, 0.0);
            }
        }
    }

    /// Rings of friends, wherever there is room.
    fn add_gatherings(&mut self) {
        for _ in 0..5000 {
            let centre = polar(SQUARE_RADIUS * self.random.range(0.0_f32, 0.93).sqrt(), self.random.range(0.0, TAU));
            let count = self.random.pick(&[1, 2, 2, 3, 3, 4, 5]);
            let radius = 0.3 + 0.1 * count as f32;
            let is_in_the_way = |[inner, outer]: &[f32; 2]| (inner - 1.3..outer + 1.3).contains(&centre.length());
            let is_touching = |(other, room): &(Vec3, f32)| centre.distance(*other) < room + radius + 0.4;
            if !PROMENADES.iter().any(is_in_the_way) && !self.taken.iter().any(is_touching) {
                let group = facing(centre, self.random.range(0.0, TAU));
                for (_, place) in around_circle(radius, count, 0.0) {
                    let actions = [Action::Idle, Action::Idle, Action::Idle, Action::Talk, Action::Talk, Action::Wave];
                    self.person(1.0, group * place, &actions);
                }
            }
        }
    }
}
