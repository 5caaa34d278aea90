//! Broadleaf trees and shrubs: a crown of lobes, each a ball of leaf cards on a limb of its own.

use std::f32::consts::TAU;

use glam::{Vec2, Vec2Swizzles, Vec3, Vec3Swizzles};

use super::leaves;
use super::shape::{Quad, Shape, Vertex, add_tube, card, curve};
use crate::formats::Picture;
use crate::random::Random;

/// The leaves of level `n` are texture `n + 1`.
const BARK: u8 = 0;

pub(in crate::flora) struct Broadleaf {
    /// The crown's centre over the ground, and its horizontal and vertical radius.
    pub centre: f32,
    pub radii: Vec2,
    /// The trunk's radius.
    pub trunk: f32,
    pub lobes: usize,
    /// A lobe's radius, and how much taller than wide it is.
    pub lobe: f32,
    pub stretch: f32,
    /// The cards on a lobe at each level. Their size follows, so that all levels cover about the same.
    pub cards: [usize; 3],
    /// A leaf's length and half width.
    pub leaf: Vec2,
    pub color: Vec3,
    pub seed: u32,
}

struct Lobe {
    centre: Vec3,
    radius: f32,
    light: Vec3,
}

/// Point `index` of `count` that spiral evenly down a unit sphere, to the height `lowest`.
fn spiral(index: usize, count: usize, lowest: f32, turn: f32) -> Vec3 {
    let height = 1.0 - (1.0 - lowest) * (index as f32 + 0.5) / count as f32;
    (Vec2::from_angle(2.4 * index as f32 + turn) * (1.0 - height * height).sqrt()).extend(height).xzy()
}

impl Broadleaf {
    pub fn shape(&self, bark: Picture) -> Shape {
        let random = &mut Random::new(self.seed);
        let lobe = |index: usize| {
            let direction = spiral(index, self.lobes, -0.8, random.range(-0.4, 0.4));
            let depth = if index % 5 == 3 { random.range(0.35, 0.6) } else { random.range(0.78, 1.12) };
            // An egg, widest below its middle.
            let radii = ((self.radii - self.lobe) * Vec2::new(1.0 - 0.22 * direction.y, 1.0)).xyx();
            let light = Vec3::new(random.range(0.88, 1.15), 1.0, 1.0) * random.range(0.88, 1.12);
            Lobe {
                centre: Vec3::Y * self.centre + direction * radii * depth,
                radius: self.lobe * random.range(0.75, 1.2),
                light,
            }
        };
        let lobes: Vec<_> = (0..self.lobes).map(lobe).collect();
        let mut textures = vec![bark];
        for (level, side) in [512, 256, 256].into_iter().enumerate() {
            let leaf = self.leaf * [1.0, 1.35, 1.7][level];
            textures.push(leaves::cluster(side, 2.0 * self.card_radius(level), leaf, self.color, random));
        }
        let level = |level: usize| {
            let mut quads = self.wood(&lobes, level);
            let random = &mut Random::new(self.seed + 2);
            lobes.iter().for_each(|lobe| self.foliage(&mut quads, lobe, level, random));
            quads
        };
        Shape::new(textures, [0, 1, 2].map(level))
    }

    fn card_radius(&self, level: usize) -> f32 {
        self.lobe * 2.15 / (self.cards[level] as f32 + 0.6).sqrt()
    }

    /// `position` from the crown's centre, scaled so that its length is 1 on the crown's surface.
    fn in_crown(&self, position: Vec3) -> Vec3 {
        (position - Vec3::Y * self.centre) / self.radii.xyx()
    }

    fn foliage(&self, quads: &mut Vec<Quad>, lobe: &Lobe, level: usize, random: &mut Random) {
        let (count, radius, turn) =
            (self.cards[level], self.card_radius(level) * lobe.radius / self.lobe, random.range(0.0, TAU));
        for index in 0..count {
            let direction = spiral(index, count, -0.75, turn + random.range(-0.5, 0.5));
            let out = (1.3 * lobe.radius - 0.85 * radius).max(0.0) * random.range(0.6, 1.1);
            let position = lobe.centre + direction * Vec3::new(1.0, self.stretch, 1.0) * out;
            let in_crown = self.in_crown(position + direction * 0.3 * radius);
            let openness =
                (0.2 + 0.9 * in_crown.length()).min(1.05) * (0.92 + 0.2 * in_crown.y) * (0.9 + 0.34 * direction.y);
            let centre = Vertex {
                position,
                normal: (in_crown + 0.6 * direction * out / lobe.radius + 0.25 * Vec3::Y).normalize_or(Vec3::Y),
                color: lobe.light * openness * random.range(0.84, 1.16),
                texture: level as u8 + 1,
                ..Vertex::default()
            };
            let half_size =
                Vec2::new(if random.chance(0.5) { 1.0 } else { -1.0 }, 1.0) * radius * random.range(0.85, 1.15);
            let mut quad = card(centre, half_size, random.range(-0.7, 0.7));
            quad.iter_mut().for_each(|corner| corner.color *= 1.0 + 0.2 * corner.offset.y / lobe.radius);
            quads.push(quad);
        }
    }

    /// The trunk and limbs. Each lobe's limb forks from the nearest wood so far that lets it rise towards the lobe.
    fn wood(&self, lobes: &[Lobe], level: usize) -> Vec<Quad> {
        let (random, mut quads) = (&mut Random::new(self.seed + 1), Vec::new());
        let paint = |at: Vec3| {
            let color = Vec3::splat((0.3 + 0.6 * self.in_crown(at).length()).min(1.0));
            Vertex { color, texture: BARK, is_foliage: level > 0, ..Vertex::default() }
        };
        let bend = Vec3::new(random.range(-1.0, 1.0), 0.0, random.range(-1.0, 1.0)) * 0.12 * self.radii.x;
        let stem = [Vec3::Y * -0.4, Vec3::Y * 0.6 * self.centre + bend, lobes[0].centre];
        let girth = |along: f32| self.trunk * ((1.0 - along).powf(1.2) + 0.04);
        let (sides, rings) = [(10, 9), (5, 4), (3, 2)][level];
        let ring = |index: u8| {
            let along = (f32::from(index) / f32::from(rings)).powf(if level == 0 { 1.9 } else { 1.0 });
            (curve(stem, along), girth(along) * if level == 0 { 1.0 + 0.75 * (-32.0 * along).exp() } else { 1.0 })
        };
        add_tube(&mut quads, &(0..=rings).map(ring).collect::<Vec<_>>(), sides, paint);

        let lowest = 0.8 * (self.centre - self.radii.y);
        let mut forks: Vec<_> =
            (1..14_u8).map(|at| f32::from(at) / 16.0).map(|at| (curve(stem, at), girth(at))).collect();
        forks.retain(|(at, _)| at.y > lowest);
        let mut order: Vec<_> = lobes[1..].iter().map(|lobe| lobe.centre).collect();
        order.sort_by(|a, b| b.xz().length().total_cmp(&a.xz().length()));
        for (index, tip) in order.into_iter().enumerate() {
            let cost = |fork: Vec3| {
                tip.distance(fork) + 1.6 * (0.75 * tip.xz().distance(fork.xz()) - (tip.y - fork.y)).max(0.0)
            };
            let Some(&(fork, parent)) = forks.iter().min_by(|a, b| cost(a.0).total_cmp(&cost(b.0))) else { break };
            let length = tip.distance(fork);
            let crook =
                Vec3::new(random.range(-0.24, 0.24), random.range(-0.24, 0.16), random.range(-0.24, 0.24)) * length;
            let (path, radius) =
                ([fork, fork.midpoint(tip) + crook, tip], (0.7 * parent).min(0.4 * self.trunk * length / self.radii.x));
            let at = |along: f32| (curve(path, along), radius * (1.0 - 0.8 * along));
            forks.extend([at(1.0 / 3.0), at(2.0 / 3.0)]);
            match level {
                0 => add_tube(
                    &mut quads,
                    &[0.0, 1.0 / 3.0, 2.0 / 3.0, 1.0].map(at),
                    if index < 8 { 5 } else { 3 },
                    paint,
                ),
                1 if index < 6 => add_tube(&mut quads, &[0.0, 0.5, 1.0].map(at), 3, paint),
                _ => {}
            }
        }
        quads
    }
}
