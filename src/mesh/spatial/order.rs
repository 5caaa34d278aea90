//! Orders points as the leaves of a k-d tree, so that neighbours in an array are neighbours in space.

use glam::Vec3;

/// Each whole `block` from the start is a subtree. The number beside a point breaks ties, so the order is repeatable.
pub(crate) fn sort_spatially(points: &mut [(Vec3, u32)], block: usize) {
    if points.len() <= 2 {
        return;
    }
    let ends = [Vec3::INFINITY, Vec3::NEG_INFINITY];
    let [low, high] = points.iter().fold(ends, |[low, high], (point, _)| [low.min(*point), high.max(*point)]);
    let axis = (high - low).max_position();
    let middle = if points.len() > block { points.len().div_ceil(block) / 2 * block } else { points.len() / 2 };
    points.select_nth_unstable_by(middle, |a, b| a.0[axis].total_cmp(&b.0[axis]).then(a.1.cmp(&b.1)));
    let (before, after) = points.split_at_mut(middle);
    sort_spatially(before, block);
    sort_spatially(after, block);
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn each_block_of_a_scrambled_grid_is_a_square() {
        let scrambled = (0..1024).map(|index| index * 421 % 1024);
        let mut points: Vec<_> = scrambled.map(|at| (Vec3::new((at % 32) as f32, 0.0, (at / 32) as f32), at)).collect();
        sort_spatially(&mut points, 64);
        for block in points.chunks(64) {
            let [low, high] = crate::formats::model::enclose(block.iter().map(|(point, _)| *point)).unwrap();
            assert_eq!(high - low, Vec3::new(7.0, 0.0, 7.0));
        }
    }
}
