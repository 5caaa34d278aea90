//! The four-point interpolatory scheme (Dyn, Levin and Gregory, 1987; Kobbelt, 1996), which predicts each level from
//! the one above. `glsl/clipmap/heights.comp` does the same operations in the same order, and so gets the same bits.

use glam::IVec2;

use super::Region;

/// The value at the second of four evenly spaced taps or, if `odd`, midway between the second and third.
#[inline]
pub(crate) fn four_point([before, near, far, after]: [f32; 4], odd: bool) -> f32 {
    // The weights are (-1, 9, 9, -1) / 16, arranged so that level ground stays exactly level.
    let middle = (near + far) * 0.5;
    if odd { middle + (middle - (before + after) * 0.5) * 0.125 } else { near }
}

/// The rise over one tap's spacing, at the same place.
#[inline]
pub(crate) fn four_point_rise([before, near, far, _]: [f32; 4], odd: bool) -> f32 {
    if odd { far - near } else { (far - before) * 0.5 }
}

/// The samples of the coarser level that predict `region`.
pub(crate) fn parents(region: Region) -> Region {
    Region::new((region.start >> 1) - 1, ((region.end - 1) >> 1) + 3)
}

/// The samples of the finer level that are predicted from `region`.
pub(crate) fn children(region: Region) -> Region {
    region.finer(1).grown(3)
}

/// Subtracts from `heights`, which fill `region`, their prediction from `coarse`, which fills the part of
/// [`parents`] that lies on the map. `rows` is working space.
pub(crate) fn subtract_prediction(
    heights: &mut [f32],
    region: Region,
    coarse: &[f32],
    coarse_region: Region,
    rows: &mut Vec<f32>,
) {
    let (width, coarse_size) = (region.size().x as usize, coarse_region.size());
    let taps = |sample: i32, first: i32, count: i32| {
        [-1, 0, 1, 2].map(|tap| ((sample >> 1) + tap - first).clamp(0, count - 1) as usize)
    };
    let IVec2 { x: first_column, y: first_row } = coarse_region.start;
    rows.clear();
    for row in coarse.chunks_exact(coarse_size.x as usize) {
        let predict = |x: i32| four_point(taps(x, first_column, coarse_size.x).map(|tap| row[tap]), x & 1 == 1);
        rows.extend((region.start.x..region.end.x).map(predict));
    }
    for (y, heights) in (region.start.y..).zip(heights.chunks_exact_mut(width)) {
        let [before, near, far, after] = taps(y, first_row, coarse_size.y).map(|tap| &rows[tap * width..][..width]);
        for (x, height) in heights.iter_mut().enumerate() {
            *height = residual(*height, four_point([before[x], near[x], far[x], after[x]], y & 1 == 1));
        }
    }
}

/// No height is further from zero, in metres, so no true residual reaches 2^40.
pub(super) const HEIGHT_LIMIT: f32 = 1e11;

crate::shader_constants::shader_constants! { "clipmap/constants.glsl":
    const WHOLE_HEIGHT_SHIFT: u32;
    const MAX_RESIDUAL_SHIFT: u32;
}

/// Where a height is far from its prediction, no float added to that may give it back. Synthesis would amplify the
/// lost bit, so such a height is sent whole, times 2^80, which marks it and is exact.
fn residual(height: f32, prediction: f32) -> f32 {
    let (difference, whole) = (height - prediction, height * (1_u128 << WHOLE_HEIGHT_SHIFT) as f32);
    let is_marked = whole.abs() >= (1_u64 << MAX_RESIDUAL_SHIFT) as f32;
    if prediction + difference != height && is_marked { whole } else { difference }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn cubics_are_predicted_exactly() {
        let cubic = |x: f32, y: f32| x * x * x - 3.0 * x * y * y + 2.0 * y;
        let region = Region::new(IVec2::new(-7, -2), IVec2::new(4, 7));
        let mut heights: Vec<_> = region.samples().map(|at| cubic(at.x as f32, at.y as f32)).collect();
        let coarse: Vec<_> = parents(region).samples().map(|at| cubic(2.0 * at.x as f32, 2.0 * at.y as f32)).collect();
        subtract_prediction(&mut heights, region, &coarse, parents(region), &mut Vec::new());
        assert_eq!(heights, vec![0.0; region.len()]);
    }

    #[test]
    fn the_weights_are_minus_one_nine_nine_minus_one_sixteenths() {
        let weights = [0, 1, 2, 3].map(|tap| 16.0 * four_point(std::array::from_fn(|at| f32::from(at == tap)), true));
        assert_eq!(weights, [-1.0, 9.0, 9.0, -1.0]);
    }
}
