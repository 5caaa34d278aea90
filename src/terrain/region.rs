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
    #[inline]
    pub fn inclusive(first: IVec2, last: IVec2) -> Self {
        Self::new(first, last + 1)
    }

    /// Columns and rows; never negative.
    #[inline]
    pub fn size(self) -> IVec2 {
        self.end.saturating_sub(self.start).max(IVec2::ZERO)
    }

    /// The number of samples.
    #[inline]
    pub fn len(self) -> usize {
        self.size().x as usize * self.size().y as usize
    }

    /// Whether it holds no sample.
    #[inline]
    pub fn is_empty(self) -> bool {
        self.start.cmpge(self.end).any()
    }

    /// The samples that lie in both.
    #[inline]
    pub fn intersection(self, other: Self) -> Self {
        Self::new(self.start.max(other.start), self.end.min(other.end))
    }

    /// Every sample, row by row: the order of the slices that a region is read into.
    pub fn samples(self) -> impl Iterator<Item = IVec2> {
        (self.start.y..self.end.y).flat_map(move |row| (self.start.x..self.end.x).map(move |x| IVec2::new(x, row)))
    }

    /// Where `sample`, which lies inside, stands in [`samples`](Self::samples).
    #[inline]
    pub fn index_of(self, sample: IVec2) -> usize {
        let local = sample - self.start;
        local.y as usize * self.size().x as usize + local.x as usize
    }

    /// The smallest region that holds both.
    pub(crate) fn union(self, other: Self) -> Self {
        match (self.is_empty(), other.is_empty()) {
            (true, _) => other,
            (_, true) => self,
            _ => Self::new(self.start.min(other.start), self.end.max(other.end)),
        }
    }

    /// With `margin` more samples on every side. What is empty stays so.
    pub(crate) fn grown(self, margin: i32) -> Self {
        if self.is_empty() { self } else { Self::new(self.start - margin, self.end + margin) }
    }

    /// The sample inside that is nearest to `sample`.
    #[inline]
    pub(crate) fn nearest(self, sample: IVec2) -> IVec2 {
        sample.min(self.end - 1).max(self.start)
    }

    /// The samples `levels` coarser that span these.
    pub(crate) fn coarser(self, levels: u32) -> Self {
        Self::inclusive(self.start >> levels, (self.end - 2 + (1 << levels)) >> levels)
    }

    /// The samples `levels` finer that these span. What is empty stays so.
    pub(crate) fn finer(self, levels: u32) -> Self {
        if self.is_empty() { self } else { Self::inclusive(self.start << levels, (self.end - 1) << levels) }
    }
}
