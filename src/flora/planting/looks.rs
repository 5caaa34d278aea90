//! What grows on a spot: its species, size, turn, tint and transitions.

use std::f32::consts::{PI, TAU};

use glam::{DVec2, Vec2, Vec3, Vec3Swizzles};

use super::spot::Spot;
use super::{Grid, Plant};
use crate::flora::constants::MAX_SPECIES;
use crate::flora::ground::{Cover, GroundPoint};
use crate::flora::species::PaletteTint;
use crate::flora::{Layer, LayerKind, PlacedPlant, Species};
use crate::noise::gradient_noise;
use crate::terrain::Palette;

/// What noise tints towards, and the reverse for lush growth.
const DRY: Vec3 = Vec3::new(0.62, 0.20, 0.12);
/// The most quads that a layer's meshes should have all round the eye, each plant counting for at least 64.
const MOST_QUADS: f32 = 400_000.0;

pub(super) struct Looks {
    pub palette: Palette,
    origin: DVec2,
    seed: u32,
    /// Metres across a drift of one species, and a patch of one tint.
    drift: f64,
    /// Each species favours its own direction in a plane of noise.
    leanings: Vec<Vec2>,
    detail: f32,
}

impl Looks {
    pub fn new(layer: &Layer, grid: &Grid, palette: &Palette, seed: u32) -> Self {
        let weights: f32 = layer.species.iter().map(|species| species.weight).sum();
        let quads = |species: &Species| {
            let mut inner = 0.0;
            let rings = species.shape.levels.iter().zip(species.transitions).map(|(quads, distance)| {
                let area = PI * (distance * species.scale[0].midpoint(species.scale[1])).powi(2);
                quads.len().max(64) as f32 * (area - std::mem::replace(&mut inner, area))
            });
            rings.sum::<f32>() * layer.density as f32 * species.weight / weights.max(1e-9)
        };
        Self {
            palette: *palette,
            origin: grid.origin.xz(),
            seed,
            drift: if layer.kind == LayerKind::Trees { 140.0 } else { 9.0 },
            leanings: (0..layer.species.len()).map(|index| Vec2::from_angle(2.4 * index as f32)).collect(),
            detail: layer.detail * (MOST_QUADS / layer.species.iter().map(quads).sum::<f32>()).sqrt().min(1.0),
        }
    }

    fn noise(&self, spot: &Spot, drifts: f64, channel: u32) -> f32 {
        gradient_noise((spot.place - self.origin) / (self.drift * drifts) + 0.31, self.seed.wrapping_add(channel))
            as f32
    }

    fn choose(&self, layer: &Layer, spot: &Spot, cover: &Cover) -> usize {
        if layer.species.len() == 1 {
            return 0;
        }
        let field = Vec2::new(self.noise(spot, 1.0, 1), self.noise(spot, 1.3, 2));
        let height = (2.0 * cover.altitude + 1.2).clamp(-1.0, 1.0);
        let (mut sums, mut sum) = ([0.0; MAX_SPECIES], 0.0);
        for ((species, leaning), so_far) in layer.species.iter().zip(&self.leanings).zip(&mut sums) {
            // The last term keeps the mean weight as it was asked for.
            let favour = 7.0 * species.clustering * field.dot(*leaning) - 1.2 * species.clustering.powi(2);
            sum += species.weight * (favour + 2.5 * species.highland * height).exp();
            *so_far = sum;
        }
        let drawn = spot.random(3) * sum;
        sums.iter().position(|so_far| drawn < *so_far).unwrap_or(0)
    }

    fn tint(&self, species: &Species, spot: &Spot, cover: &Cover) -> Vec3 {
        let painted = Palette::default();
        let like = match species.palette_tint {
            PaletteTint::Nothing => Vec3::ONE,
            PaletteTint::Ground(share) => Vec3::ONE.lerp(cover.color / painted.grass, share),
            PaletteTint::Forest => self.palette.forest / painted.forest,
            PaletteTint::Rock => self.palette.rock / painted.rock,
        };
        let dryness = 1.3 * self.noise(spot, 2.3, 3) + 0.7 * self.noise(spot, 0.4, 4) + 0.7 * (spot.random(4) - 0.5);
        let shade = 0.6 * (spot.random(5) - 0.5);
        species.color * like * (1.0 + species.color_variation * (DRY * dryness + shade)).max(Vec3::splat(0.2))
    }

    pub fn grow(&self, layer: &Layer, spot: &Spot, footing: &GroundPoint, cover: &Cover) -> Plant {
        let index = self.choose(layer, spot, cover);
        let Species { scale: [least, most], .. } = layer.species[index];
        // Neighbours are alike in size, and all are smaller near the tree line.
        let vigour =
            0.15 + 0.7 * spot.random(6) + 0.6 * self.noise(spot, 0.6, 5) - (cover.altitude + 0.3).clamp(0.0, 0.4);
        let scale = least * (most / least).powf(vigour.clamp(0.0, 1.0));
        let placed = PlacedPlant { scale, turn: TAU * spot.random(7), ..PlacedPlant::new(index, Default::default()) };
        self.plant(layer, &placed, spot, footing, cover)
    }

    pub fn place(&self, layer: &Layer, placed: &PlacedPlant, spot: &Spot, footing: &GroundPoint) -> Plant {
        self.plant(layer, placed, spot, footing, &Cover::plain(&self.palette, layer.rules.materials))
    }

    fn plant(&self, layer: &Layer, placed: &PlacedPlant, spot: &Spot, footing: &GroundPoint, cover: &Cover) -> Plant {
        let species = &layer.species[placed.species];
        Plant {
            position: spot.place.extend(footing.height).xzy(),
            normal: footing.normal,
            species: placed.species,
            scale: placed.scale,
            turn: placed.turn,
            tint: self.tint(species, spot, cover),
            transitions: placed.transitions.unwrap_or(species.transitions.map(|at| at * placed.scale * self.detail)),
            past_terrain: [1.0; 2],
            past_trees: [1.0; 2],
            rank: spot.rank,
            on_terrain: false,
        }
    }
}
