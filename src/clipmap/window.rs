//! The bookkeeping of a toroidal texture: which samples it holds, and which strips bring it up to date.
//!
//! A sample lives at its coordinates modulo the texture's side, so moving the window moves no data.

use glam::{IVec2, UVec2};

use crate::terrain::Region;

#[derive(Clone, Copy, Debug, Default)]
pub(super) struct Window {
    /// The samples in the texture.
    pub held: Region,
    /// Those among them whose inputs have changed.
    stale: Region,
}

impl Window {
    pub fn mark_stale(&mut self, region: Region) {
        self.stale = self.stale.union(region.intersection(self.held));
    }

    /// The next strip to fill on the way to holding `target`, of about `max_samples` samples but at least a row or
    /// column; `None` once it is there. Call [`mark_filled`](Self::filled) when the strip has been.
    pub fn next_strip(&mut self, target: Region, max_samples: usize) -> Option<Region> {
        self.held = self.held.intersection(target);
        if self.held.is_empty() {
            self.held = Region::new(target.start, target.start.with_x(target.end.x));
        }
        self.stale = self.stale.intersection(self.held);
        let Self { held, stale } = *self;
        let lines = |length: i32| (max_samples / length.max(1) as usize).clamp(1, 1 << 16) as i32;
        let (columns, rows) = (lines(held.size().y), lines(held.size().x));
        // The window widens before it lengthens, so that what it holds is always a rectangle.
        let strips = [
            Region::new(stale.start, stale.end.with_y(stale.end.y.min(stale.start.y + lines(stale.size().x)))),
            Region::new(held.start - IVec2::X * columns, held.end.with_x(held.start.x)),
            Region::new(held.start.with_x(held.end.x), held.end + IVec2::X * columns),
            Region::new(held.start - IVec2::Y * rows, held.end.with_y(held.start.y)),
            Region::new(held.start.with_y(held.end.y), held.end + IVec2::Y * rows),
        ];
        strips.into_iter().map(|strip| strip.intersection(target)).find(|strip| !strip.is_empty())
    }

    /// Whether the next strip replaces samples that the texture already holds.
    pub fn has_stale(&self) -> bool {
        !self.stale.is_empty()
    }

    pub fn mark_filled(&mut self, strip: Region) {
        if self.has_stale() {
            self.stale.start.y = strip.end.y;
        }
        self.held = self.held.union(strip);
    }
}

/// The texel of `sample` in a texture of `side` texels, a power of two.
pub(super) fn texel(sample: IVec2, side: i32) -> UVec2 {
    (sample & (side - 1)).as_uvec2()
}

/// `region`, no larger than the texture, cut where it wraps around: at most four parts.
pub(super) fn unwrapped(region: Region, side: i32) -> impl Iterator<Item = Region> {
    let first = region.start & !(side - 1);
    let parts = Region::new(IVec2::ZERO, IVec2::splat(2)).samples().map(move |tile| first + tile * side);
    parts.map(move |start| Region::new(start, start + side).intersection(region)).filter(|part| !part.is_empty())
}

#[cfg(test)]
mod tests {
    use std::collections::HashMap;

    use super::*;
    use crate::random::Random;

    #[test]
    fn any_walk_with_edits_and_interruptions_ends_with_every_texel_right() {
        let mut random = Random::new(4);
        let mut jump = |reach: f64| IVec2::new(random.range(-reach, reach) as i32, random.range(-reach, reach) as i32);
        let (mut window, mut start) = (Window::default(), IVec2::ZERO);
        let (mut texture, mut versions) = (HashMap::new(), HashMap::new());
        for step in 0..2000 {
            start += jump(if step % 17 == 0 { 40.0 } else { 3.0 });
            let (target, edited) = (Region::new(start, start + 15), start + jump(15.0));
            let edit = Region::new(edited, edited + jump(6.0).abs());
            versions.extend(edit.samples().map(|sample| (sample, step)));
            window.mark_stale(edit);
            for _ in 0..if step % 3 == 0 { usize::MAX } else { 2 } {
                let Some(strip) = window.next_strip(target, 40) else {
                    assert!(target.samples().all(|at| texture[&texel(at, 16)] == (at, versions.get(&at).copied())));
                    break;
                };
                assert!(strip.len() <= 40);
                for part in unwrapped(strip, 16) {
                    let place = |at: IVec2| texel(part.start, 16) + (at - part.start).as_uvec2();
                    texture.extend(part.samples().map(|at| (place(at), (at, versions.get(&at).copied()))));
                }
                window.mark_filled(strip);
            }
        }
    }

    #[test]
    fn a_diagonal_step_fills_only_an_l() {
        let mut window = Window { held: Region::new(IVec2::ZERO, IVec2::splat(15)), ..Window::default() };
        let target = Region::new(IVec2::new(2, -2), IVec2::new(17, 13));
        let strips =
            std::iter::from_fn(|| window.next_strip(target, usize::MAX).inspect(|strip| window.mark_filled(*strip)));
        assert_eq!(strips.map(Region::len).collect::<Vec<_>>(), [2 * 13, 15 * 2]);
    }
}
