//! The encoder's choice of lattice and quantiser for a tile. A poor choice costs bits, never accuracy.

use super::lattice::{Lattice, correction, exponent_of, spacing_exponent};

/// Steps that elevation data is published in: decimetres, centimetres, millimetres and feet.
const COMMON_STEPS: [f64; 4] = [0.1, 0.01, 0.001, 0.3048];
/// About this many samples are sorted to find the gaps between heights.
const SURVEYED: usize = 1024;
/// About this many of those are tried against each lattice.
const TRIED: usize = 48;
/// A lossy lattice is this many octaves finer than the error, so that slopes stay smooth and are not terraced.
const SMOOTH_OCTAVES: i32 = 9;

/// The most lattice steps by which quantising may move a height.
pub(super) const MOST_STEPS_OFF: u32 = 1 << 20;

/// How far a tile's heights may move.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Tolerance {
    /// Never passed.
    pub max_error: f32,
    /// The part of it to aim for.
    pub share: f64,
}

/// How finely a tile is coded.
#[derive(Clone, Copy, Debug)]
pub(super) struct Precision {
    pub lattice: Lattice,
    /// How many lattice steps one unit of a residual stands for; odd.
    pub quantum: i32,
}

impl Precision {
    /// For a tile whose `heights` (NaN in voids) and parent reach no further from zero than `largest`.
    pub fn choose(heights: &[f32], has_voids: bool, largest: f32, tolerance: Tolerance) -> Self {
        let max_error = f64::from(tolerance.max_error);
        let finest = spacing_exponent(largest);
        let native = native_lattice(heights, has_voids, finest);
        if max_error == 0.0 {
            return Self { lattice: native, quantum: 1 };
        }
        let smooth = Lattice::binary((exponent_of(max_error) - SMOOTH_OCTAVES).max(finest));
        let aim = max_error * tolerance.share;
        let smooth = Self::within(smooth, aim - smooth.step / 2.0);
        // On the data's own lattice nothing is lost to rounding: whole metres within 4 m allow steps of 9 m, not 8.
        let rounding = if native.is_binary() { 0.0 } else { Lattice::binary(finest).step };
        let native = Self::within(native, (aim + native.step / 2.0).min(max_error - rounding));
        if native.reach() > smooth.reach() && native.lattice.step * 16.0 > max_error { native } else { smooth }
    }

    fn within(lattice: Lattice, error: f64) -> Self {
        Self { lattice, quantum: 2 * (error / lattice.step).clamp(0.0, MOST_STEPS_OFF.into()) as i32 + 1 }
    }

    fn reach(self) -> f64 {
        self.lattice.step * f64::from(self.quantum)
    }
}

/// The coarsest lattice that the heights seem to lie on.
fn native_lattice(heights: &[f32], has_voids: bool, finest: i32) -> Lattice {
    let mut survey = distinct(heights, (heights.len() / SURVEYED) | 1);
    // A tile that is mostly sea or void hides its character from a sparse survey.
    if survey.len() < 8 {
        survey = distinct(heights, 1);
    }
    // Voids are filled on the lattice too, so it must not be much coarser than the ground around them.
    if has_voids && survey.len() <= 2 {
        return Lattice::binary(finest);
    }
    let coarsest = if has_voids { finest.max(0) } else { 127 };
    let exact = survey.iter().map(|&height| lowest_set_bit(height)).min().unwrap_or(0);
    let binary = [exact, 0].map(|exponent| Lattice::binary(exponent.min(coarsest).max(finest)));
    // Files are scaled in either precision, which rounds differently.
    let common = COMMON_STEPS.into_iter().flat_map(|step| [step, f64::from(step as f32)]);
    let others = common.map(|step| Lattice { offset: 0.0, step }).chain(fitted_lattice(&survey));
    let useful = Lattice::binary(finest + 1).step..=Lattice::binary(coarsest).step;
    let candidates = binary.into_iter().chain(others.filter(|lattice| useful.contains(&lattice.step)));
    let costs = candidates.map(|lattice| (estimated_cost(lattice, &survey), lattice));
    costs.min_by_key(|(cost, _)| *cost).map_or(binary[0], |(_, lattice)| lattice)
}

/// The different heights among every `stride`-th sample, in order.
fn distinct(heights: &[f32], stride: usize) -> Vec<f32> {
    let mut found = Vec::with_capacity(2 * SURVEYED);
    for &height in heights.iter().step_by(stride).filter(|height| !height.is_nan()) {
        if found.last() != Some(&height) {
            found.push(height);
        }
    }
    found.sort_unstable_by(f32::total_cmp);
    found.dedup();
    found
}

/// The exponent of the largest power of two that divides `height`.
fn lowest_set_bit(height: f32) -> i32 {
    if height == 0.0 { 127 } else { spacing_exponent(height) + (height.to_bits() | 1 << 23).trailing_zeros() as i32 }
}

/// Sixteenths of a bit, up to a constant. It avoids `log2`, whose last digit differs between platforms.
fn estimated_cost(lattice: Lattice, survey: &[f32]) -> i64 {
    let log_step = (lattice.step.to_bits() >> 48) as i64;
    // Corrections are not predicted, so each of their bits counts for more than a bit of lattice.
    let cost = |&height: &f32| {
        let miss = correction(lattice.height(lattice.index(height)), height).unsigned_abs();
        miss.checked_ilog2().map_or(0, |digits| 48 + 18 * i64::from(digits)) - log_step
    };
    survey.iter().step_by(survey.len() / TRIED + 1).map(cost).sum()
}

/// Takes the narrowest gaps between heights for one step, and fits a line through all of them. This finds integers
/// with any scale and offset.
fn fitted_lattice(survey: &[f32]) -> Option<Lattice> {
    let first = f64::from(*survey.first()?);
    let gaps = || survey.windows(2).map(|pair| f64::from(pair[1]) - f64::from(pair[0]));
    let narrowest = gaps().min_by(f64::total_cmp)?;
    let single_steps = || gaps().filter(|&gap| gap < 1.5 * narrowest);
    let rough_step = single_steps().sum::<f64>() / single_steps().count() as f64;

    let (mut index, mut rise) = (0.0, 0.0);
    let [mut indices, mut rises, mut squares, mut products] = [0.0; 4];
    for gap in gaps() {
        // The further the walk has come, the better it knows the step.
        let step = if index > 16.0 { rise / index } else { rough_step };
        index += f64::from((gap / step + 0.5) as u32);
        rise += gap;
        indices += index;
        rises += rise;
        squares += index * index;
        products += index * rise;
    }
    let count = survey.len() as f64;
    let step = (count * products - indices * rises) / (count * squares - indices * indices);
    let offset = first + (rises - step * indices) / count;
    (step.is_normal() && offset.is_finite()).then_some(Lattice { offset, step })
}
