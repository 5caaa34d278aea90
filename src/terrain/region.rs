//! Rectangles of samples.

use glam::IVec2;

/// A rectangle of samples: columns in `x`, rows in `y`.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
pub struct Region {
    /// The first column and row.
    pub start: IVec2,
    /// One past the last column and row.
    pub end: IVec2,
}

impl Region {
    /// The samples from `start` up to, but not including, `end`.
    pub const fn new(start: IVec2, end: IVec2) -> Self {
        Self { start, end }
    }

    /// The samples from `first` to `last`, both included.
    pub fn inclusive(first: IVec2, last: IVec2) -> Self {
        Self::new(first, last + 1)
    }

    /// Columns and rows; never negative.
    pub fn size(self) -> IVec2 {
        self.end.saturating_sub(self.start).max(IVec2::ZERO)
    }

    /// The number of samples.
    pub fn len(self) -> usize {
        self.size().x as usize * self.size().y as usize
    }

    /// Whether it holds no sample.
    pub fn is_empty(self) -> bool {
        self.start.cmpge(self.end).any()
    }

    /// The samples that lie in both.
    pub fn intersection(self, other: Self) -> Self {
        Self::new(self.start.max(other.start), self.end.min(other.end))
    }

    /// Every sample, row by row: the order of the slices that a region is read into.
    pub fn samples(self) -> impl Iterator<Item = IVec2> {
        (self.start.y..self.end.y).flat_map(move |row| (self.start.x..self.end.x).map(move |x| IVec2::new(x, row)))
    }

    /// Where `sample`, which lies inside, stands in [`samples`](Self::samples).
    pub fn index_of(self, sample: IVec2) -> usize {
        let local = sample - self.start;
        local.y as usize * self.size().x as usize + local.x as usize
    }
}
