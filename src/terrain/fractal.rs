//! The coarse shape of endless mountains: peaks, ridges and valleys, which synthesis then carves.

use glam::{DVec2, IVec2, UVec2};

use super::range::range;
use super::{HeightSource, Region, SourceError};
use crate::hash::hash;
use crate::noise::gradient_noise;

/// About how far apart the samples are, in metres. Everything finer is synthesised.
pub(super) const SPACING: f64 = 256.0;
/// The distance from one main peak to the next.
const PEAK_METRES: f64 = 5_200.0;
const FLOOR_METRES: f64 = 700.0;
const RELIEF_METRES: f64 = 4_200.0;
/// Larger regions get the range of the whole world, which costs nothing to find.
const MAX_SAMPLES_FOR_BOUNDS: usize = 64;

pub(super) struct Fractal {
    pub spacing: DVec2,
    pub height_scale: f64,
    pub seed: u32,
}

impl Fractal {
    fn height(&self, sample: IVec2) -> f32 {
        let seed = |layer: u32| self.seed.wrapping_add(layer).wrapping_mul(0x2545_f491);
        // Shifted because gradient noise is zero at the origin, whatever the seed; warped so that no ridge is straight.
        let point = sample.as_dvec2() * self.spacing / PEAK_METRES + DVec2::new(0.37, 0.61);
        let point = point + 0.2 * DVec2::from([1, 2].map(|layer| gradient_noise(point * 1.9, seed(layer))));
        let peaks =
            0.2 + 0.65 * peak_field(point, seed(4)) + 0.15 * peak_field(point.rotate(DVec2::new(1.6, 2.5)), seed(5));
        // Valleys follow the noise's zero line. Their floors are rounded, as glaciers leave them.
        let from_valley = DVec2::new(6.0 * gradient_noise(point * 0.27, seed(3)), 0.2).length() - 0.2;
        self.metres(0.03 + 0.97 * peaks * from_valley / DVec2::new(from_valley, 0.7).length())
    }

    fn metres(&self, fraction: f64) -> f32 {
        ((FLOOR_METRES + RELIEF_METRES * fraction) * self.height_scale) as f32
    }
}

/// From 0 to 1: a pyramid with four ridges and hollow faces in each unit cell, at a place, turn and height of its own.
fn peak_field(point: DVec2, seed: u32) -> f64 {
    // No summit further than the neighbouring cells is within this reach.
    const REACH: f64 = 1.15;
    let (cell, within) = (point.floor().as_ivec2(), point - point.floor());
    let peak = |neighbour: IVec2| {
        let [x, z, turn, size] =
            hash(cell.wrapping_add(neighbour), seed).to_le_bytes().map(|byte| f64::from(byte) * (1.0 / 255.0));
        let offset = within - (neighbour.as_dvec2() + 0.15 + 0.7 * DVec2::new(x, z));
        if offset.length_squared() >= REACH * REACH {
            return 0.0;
        }
        let turned = offset.rotate(DVec2::new(1.0 - turn, turn));
        let from_ridge = turned.x.abs().min((turned.y + 0.35 * turned.x).abs());
        let rise = (1.0 - (offset.length() + 1.7 * from_ridge) * (1.0 / REACH)).max(0.0);
        (0.6 + 0.4 * size) * rise * (0.6 + 0.4 * rise)
    };
    Region::inclusive(IVec2::NEG_ONE, IVec2::ONE).samples().map(peak).fold(0.0, f64::max)
}

impl HeightSource for Fractal {
    fn size(&self) -> Option<UVec2> {
        None
    }

    fn read(&self, level: u32, region: Region, heights: &mut [f32]) -> Result<(), SourceError> {
        for (sample, height) in region.samples().zip(heights) {
            *height = self.height(sample << level);
        }
        Ok(())
    }

    fn bounds(&self, region: Region) -> [f32; 2] {
        if region.len() > MAX_SAMPLES_FOR_BOUNDS {
            return range([0.0, 1.0].map(|fraction| self.metres(fraction)));
        }
        range(region.samples().map(|sample| self.height(sample)))
    }
}
