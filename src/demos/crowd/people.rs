//! The crowd as instances. Each person is three of them: a body, tinted clothes and a shadow, all playing the same clip.

use std::f32::consts::{FRAC_PI_2, TAU};

use glam::{Affine3A, DAffine3, Vec3};

use super::figure::{self, APPEARANCES, Garment};
use super::land::{paving_color, polar};
use super::motion::{self, Action, WALKING_PACE};
use super::shadows::{SHADOW, ShadowMap};
use super::town::{PROMENADES, facing};
use crate::demos::mesh_builder::{MeshBuilder, rgb};
use crate::formats::model::InvalidModel;
use crate::mesh::{Animation, Instance};
use crate::random::Random;
use crate::scene::MeshGroup;
use crate::scene::catalog::{InstanceIndex, Motion};

const CLOTH_COLORS: [u32; 14] = [
    0xf3eee2, 0xf3eee2, 0xe3d3ae, 0xc8402f, 0x8c2f3c, 0xe98a36, 0xebc243, 0x5c9a4e, 0x2f8f8b, 0x3571b8, 0x8fb9de,
    0x2c3e66, 0x7b559c, 0xe8909c,
];
const LANE_WIDTH: f32 = 0.72;

/// Where the town stands, and its shadows.
pub(super) struct Site {
    pub to_world: DAffine3,
    pub shadows: ShadowMap,
}

impl Site {
    pub fn instance(&self, place: Affine3A, color: Vec3) -> Instance {
        Instance { color: color.extend(1.0), ..Instance::new(self.to_world * place.as_daffine3()) }
    }
}

/// The group of each model that people are made of.
pub(super) struct PeopleGroups {
    bodies: [usize; APPEARANCES.len()],
    clothes: [usize; 2],
    shadow: usize,
}

impl PeopleGroups {
    pub fn new(groups: &mut Vec<MeshGroup>) -> Result<Self, InvalidModel> {
        let skeleton = motion::skeleton()?;
        let mut add = |name: &str, builder: MeshBuilder| {
            let mut model = builder.into_model();
            model.skeleton = Some(skeleton.clone());
            groups.push(MeshGroup::new(name, model, Vec::new()));
            groups.len() - 1
        };
        Ok(Self {
            bodies: APPEARANCES.map(|appearance| add("body", figure::body(appearance))),
            clothes: [Garment::Shirt, Garment::Dress].map(|garment| add("clothes", figure::clothes(garment))),
            shadow: add("shadow", figure::silhouette()),
        })
    }

    /// A person doing `action`, and the groups of their three instances.
    fn person(&self, action: Action, random: &mut Random) -> (Person, [usize; 3]) {
        let is_seated = action == Action::Sit;
        let height =
            if !is_seated && random.chance(0.08) { random.range(0.62, 0.78) } else { random.range(0.92, 1.04) };
        let girth = height * random.range(0.95, 1.15);
        let animation =
            Animation { speed: random.range(0.8, 1.2), ..Animation::new(action as usize, random.range(0.0, 1.0)) };
        let person = Person { size: Vec3::new(girth, height, girth), tint: rgb(random.pick(&CLOTH_COLORS)), animation };
        let clothes = self.clothes[usize::from(!is_seated && random.chance(0.3))];
        (person, [random.pick(&self.bodies), clothes, self.shadow])
    }
}

struct Person {
    size: Vec3,
    tint: Vec3,
    animation: Animation,
}

impl Person {
    fn instances(&self, site: &Site, place: Affine3A) -> [Instance; 3] {
        let (feet, place) = (Vec3::from(place.translation), place * Affine3A::from_scale(self.size));
        let light = SHADOW.sqrt().lerp(Vec3::ONE, site.shadows.sunlight(feet + 1.2 * Vec3::Y));
        [(place, light), (place, light * self.tint), (site.shadows.flatten * place, paving_color(feet) * SHADOW)]
            .map(|(place, color)| Instance { animation: self.animation, ..site.instance(place, color) })
    }
}

/// Walks round the fountain. All in one lane keep one pace, and so never meet.
struct Walker {
    person: Person,
    radius: f32,
    start: f32,
    /// Radians a second.
    rate: f32,
    /// Its body, its clothes and its shadow.
    slots: [InstanceIndex; 3],
}

/// The people whose instances change from frame to frame.
pub(super) struct Walkers {
    site: Site,
    walkers: Vec<Walker>,
}

impl Walkers {
    /// Adds everybody to `groups`, as they are at time zero, and keeps those who walk.
    pub fn new(site: Site, people: &PeopleGroups, bystanders: &[(Affine3A, Action)], groups: &mut [MeshGroup]) -> Self {
        let mut random = Random::new(2);
        let mut add = |part_groups: [usize; 3], instances: [Instance; 3]| {
            std::array::from_fn(|part| {
                let group = &mut groups[part_groups[part]].instances;
                group.push(instances[part]);
                InstanceIndex { group: part_groups[part], instance: group.len() - 1 }
            })
        };
        for &(place, action) in bystanders {
            let (person, part_groups) = people.person(action, &mut random);
            add(part_groups, person.instances(&site, place));
        }

        let mut walkers = Vec::new();
        for [inner, outer] in PROMENADES {
            let lanes = ((outer - inner) / LANE_WIDTH) as u32 + 1;
            for lane in 0..lanes {
                let (radius, pace) = (inner + LANE_WIDTH * lane as f32, random.range(0.85, 1.25));
                let rate = pace / radius * if 2 * lane < lanes { 1.0 } else { -1.0 };
                let mut start = random.range(0.5, 2.0) / radius;
                while start < TAU - 0.5 / radius {
                    let (mut person, part_groups) = people.person(Action::Walk, &mut random);
                    person.animation.speed = pace / (WALKING_PACE * person.size.z);
                    let radius = radius + random.range(-0.1, 0.1);
                    let mut walker = Walker { person, radius, start, rate, slots: Default::default() };
                    walker.slots = add(part_groups, walker.instances(&site, 0.0));
                    walkers.push(walker);
                    start += random.range(1.0_f32, 2.8).powi(2) / radius;
                }
            }
        }
        Self { site, walkers }
    }

    pub fn site(&self) -> &Site {
        &self.site
    }
}

impl Motion for Walkers {
    fn at(
        &self,
        seconds: f64,
        set: &mut dyn FnMut(InstanceIndex, &Instance) -> crate::Result<()>,
    ) -> crate::Result<()> {
        let moved = |one: &Walker| one.slots.into_iter().zip(one.instances(&self.site, seconds));
        self.walkers.iter().flat_map(moved).try_for_each(|(index, instance)| set(index, &instance))
    }
}

impl Walker {
    fn instances(&self, site: &Site, seconds: f64) -> [Instance; 3] {
        let bearing = self.start + (f64::from(self.rate) * seconds).rem_euclid(std::f64::consts::TAU) as f32;
        self.person.instances(site, facing(polar(self.radius, bearing), bearing + FRAC_PI_2.copysign(self.rate)))
    }
}
