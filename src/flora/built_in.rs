//! The species that are generated in code.

use glam::{Vec2, Vec3};

use super::art::broadleaf::Broadleaf;
use super::art::conifer::Conifer;
use super::art::grass::{Bloom, clump};
use super::art::{Shape, bark, clutter};
use super::species::PaletteTint;
use super::{LayerKind, Proxy, Species};

/// The species that need no files: the flora of an Alpine valley.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[cfg_attr(feature = "scene", derive(serde::Deserialize), serde(rename_all = "kebab-case"))]
#[non_exhaustive]
pub enum BuiltIn {
    /// Blades to 0.4 metres.
    Grass,
    /// Higher, and in seed.
    TallGrass,
    /// White flowers.
    Daisy,
    /// Yellow flowers.
    Buttercup,
    /// Low, pink flowers.
    Clover,
    /// Tall, violet spikes.
    Lupin,
    /// A rock of half a metre, any way up.
    Stone,
    /// A rock of two metres.
    Boulder,
    /// A shuttlecock of fronds.
    Fern,
    /// A fallen trunk.
    Log,
    /// A dark conifer of 23 metres, with hanging boughs.
    Spruce,
    /// A pale, open conifer of 20 metres.
    Larch,
    /// A broad tree of 17 metres.
    Beech,
    /// A slender tree of 14 metres, with white bark.
    Birch,
    /// A bush of 3 metres.
    Shrub,
}

impl BuiltIn {
    /// Those that a layer of `kind` has by default.
    pub fn of_kind(kind: LayerKind) -> &'static [Self] {
        match kind {
            LayerKind::Grass => {
                &[Self::Grass, Self::TallGrass, Self::Daisy, Self::Buttercup, Self::Clover, Self::Lupin]
            }
            LayerKind::Clutter => &[Self::Stone, Self::Boulder, Self::Fern, Self::Log],
            LayerKind::Trees => &[Self::Spruce, Self::Larch, Self::Beech, Self::Birch, Self::Shrub],
        }
    }

    /// Paints and builds it, the same each time.
    pub fn generate(self) -> Species {
        let rock = |shape| Species {
            palette_tint: PaletteTint::Rock,
            color_variation: 0.25,
            follows_slope: 0.7,
            ..Species::new(shape)
        };
        match self {
            Self::Grass => Species { palette_tint: PaletteTint::Ground(1.0), ..flower(Bloom::Nothing, 1.0, 0.0) },
            Self::TallGrass => {
                Species { palette_tint: PaletteTint::Ground(0.9), highland: -0.4, ..flower(Bloom::Seeds, 0.11, 0.7) }
            }
            Self::Daisy => flower(Bloom::Daisy, 0.04, 0.9),
            Self::Buttercup => flower(Bloom::Buttercup, 0.055, 0.9),
            Self::Clover => flower(Bloom::Clover, 0.025, 0.8),
            Self::Lupin => flower(Bloom::Lupin, 0.009, 1.0),
            Self::Stone => Species {
                tilt: 180.0,
                scale: [0.4, 1.7],
                ..rock(clutter::rock(Vec3::new(0.3, 0.19, 0.24), [5, 3, 2], 1))
            },
            Self::Boulder => {
                let shape = clutter::rock(Vec3::new(1.15, 0.75, 0.85), [12, 6, 3], 7);
                Species { weight: 0.16, clustering: 0.6, highland: 0.3, tilt: 25.0, scale: [0.45, 1.6], ..rock(shape) }
            }
            Self::Fern => {
                let fern = Species { palette_tint: PaletteTint::Ground(0.35), ..Species::new(clutter::fern()) };
                Species {
                    weight: 0.6,
                    clustering: 0.9,
                    highland: -0.8,
                    follows_slope: 0.4,
                    tilt: 10.0,
                    scale: [0.7, 1.3],
                    ..fern
                }
            }
            Self::Log => Species { weight: 0.02, highland: -0.8, follows_slope: 1.0, ..Species::new(clutter::log()) },
            Self::Spruce => {
                let colors = [Vec3::new(0.024, 0.056, 0.024), Vec3::new(0.066, 0.112, 0.038)];
                let spruce =
                    Conifer { height: 23.0, radius: 4.1, skirt: 3.2, droop: 0.42, colors, fullness: 1.0, seed: 1 };
                Species { highland: 0.15, scale: [0.55, 1.3], ..conifer(&spruce, 0.92) }
            }
            Self::Larch => {
                let colors = [Vec3::new(0.060, 0.110, 0.030), Vec3::new(0.125, 0.185, 0.045)];
                let larch =
                    Conifer { height: 20.0, radius: 4.0, skirt: 4.2, droop: 0.2, colors, fullness: 0.75, seed: 8 };
                Species { weight: 0.22, highland: 0.6, scale: [0.6, 1.25], ..conifer(&larch, 0.75) }
            }
            Self::Beech => {
                Species { weight: 0.11, highland: -0.7, ..tree(BEECH.shape(bark::furrowed(BEECH_BARK, 0.8))) }
            }
            Self::Birch => {
                Species { weight: 0.07, highland: -0.3, tilt: 6.0, sway: 0.4, ..tree(BIRCH.shape(bark::birch())) }
            }
            Self::Shrub => {
                let shrub = tree(SHRUB.shape(bark::furrowed(BEECH_BARK, 0.3)));
                Species { weight: 0.2, clustering: 0.3, follows_slope: 0.4, scale: [0.5, 1.4], ..shrub }
            }
        }
    }
}

const BEECH_BARK: Vec3 = Vec3::new(0.105, 0.088, 0.068);

const BEECH: Broadleaf = Broadleaf {
    centre: 9.6,
    radii: Vec2::new(6.6, 7.2),
    trunk: 0.42,
    lobes: 36,
    lobe: 1.6,
    stretch: 0.68,
    cards: [21, 7, 3],
    leaf: Vec2::new(0.135, 0.042),
    color: Vec3::new(0.062, 0.118, 0.028),
    seed: 3,
};

const BIRCH: Broadleaf = Broadleaf {
    centre: 8.8,
    radii: Vec2::new(3.1, 5.4),
    trunk: 0.17,
    lobes: 29,
    lobe: 0.88,
    stretch: 1.45,
    cards: [13, 4, 2],
    leaf: Vec2::new(0.085, 0.028),
    color: Vec3::new(0.098, 0.162, 0.038),
    seed: 12,
};

const SHRUB: Broadleaf = Broadleaf {
    centre: 1.15,
    radii: Vec2::new(1.8, 1.5),
    trunk: 0.05,
    lobes: 14,
    lobe: 0.62,
    stretch: 0.9,
    cards: [9, 5, 4],
    leaf: Vec2::new(0.08, 0.026),
    color: Vec3::new(0.068, 0.125, 0.032),
    seed: 21,
};

fn flower(bloom: Bloom, weight: f32, clustering: f32) -> Species {
    let species = Species::new(clump(bloom));
    let sway = 0.22 * species.height();
    Species {
        palette_tint: PaletteTint::Ground(0.35),
        weight,
        clustering,
        scale: [0.65, 1.3],
        tilt: 8.0,
        sway,
        ..species
    }
}

fn tree(shape: Shape) -> Species {
    Species { palette_tint: PaletteTint::Forest, clustering: 0.7, scale: [0.65, 1.25], ..Species::new(shape) }
}

fn conifer(conifer: &Conifer, opacity: f32) -> Species {
    let radii = Vec2::new(0.62 * conifer.radius, 0.46 * (conifer.height - conifer.skirt));
    let proxy = Proxy { centre: 0.9 * conifer.skirt + radii.y, radii, opacity, trunk: 0.0125 * conifer.height };
    Species { clustering: 0.4, tilt: 2.0, proxy: Some(proxy), ..tree(conifer.shape()) }
}
