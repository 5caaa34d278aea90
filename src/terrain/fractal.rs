//! The coarse shape of endless mountains: ranges and valleys, which synthesis then carves.

use glam::{DVec2, IVec2, UVec2};

use super::noise::gradient_noise;
use super::{HeightSource, Region, SourceError};

/// About how far apart the samples are, in metres. Everything finer is synthesised.
pub(super) const SPACING: f64 = 512.0;
/// The distance from one main valley to the next.
const VALLEY_METRES: f64 = 13_000.0;
const FLOOR_METRES: f64 = 700.0;
const RELIEF_METRES: f64 = 3_600.0;
/// Larger regions get the range of the whole world, which costs nothing to find.
const MOST_SAMPLES_FOR_BOUNDS: usize = 64;

pub(super) struct Fractal {
    pub spacing: DVec2,
    pub height_scale: f64,
    pub seed: u32,
}

impl Fractal {
    fn height(&self, sample: IVec2) -> f32 {
        let noise =
            |point: DVec2, layer: u32| gradient_noise(point, self.seed.wrapping_add(layer).wrapping_mul(0x2545_f491));
        // Shifted because gradient noise is zero at the origin, whatever the seed.
        let point = sample.as_dvec2() * self.spacing / VALLEY_METRES + DVec2::new(0.37, 0.61);
        let point = point + 0.3 * DVec2::new(noise(point * 1.3, 1), noise(point * 1.3, 2));
        // Valleys follow the noise's zero line. Their floors are rounded, as glaciers leave them.
        let from_valley = (2.3 * noise(point, 3)).abs();
        let massif = (from_valley.hypot(0.13) - 0.13).tanh();
        let ridge = |scale: f64, layer: u32| (1.0 - 2.0 * noise(point.perp() * scale, layer).abs()).max(0.0);
        let crests = 0.40 + 0.38 * ridge(2.1, 4).powi(2) + 0.22 * ridge(4.3, 5);
        let uplift = (0.80 + 0.7 * noise(point * 0.23, 6)).clamp(0.3, 1.0);
        self.metres(uplift * (0.06 + 0.94 * massif.powf(0.8) * crests))
    }

    fn metres(&self, fraction: f64) -> f32 {
        ((FLOOR_METRES + RELIEF_METRES * fraction) * self.height_scale) as f32
    }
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
        if region.len() > MOST_SAMPLES_FOR_BOUNDS {
            return super::patch::range([0.0, 1.0].map(|fraction| self.metres(fraction)));
        }
        super::patch::range(region.samples().map(|sample| self.height(sample)))
    }
}
