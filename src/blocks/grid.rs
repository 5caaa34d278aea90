//! A two-dimensional array of values, and pyramids of such arrays.

use std::ops::{Index, IndexMut};

use glam::IVec2;

use crate::terrain::Region;

#[derive(Clone, Debug, PartialEq)]
pub(super) struct Grid<T> {
    pub size: IVec2,
    /// Row by row.
    pub values: Vec<T>,
}

impl<T: Copy> Grid<T> {
    pub fn from_fn(size: IVec2, mut value: impl FnMut(IVec2) -> T) -> Self {
        let mut values = Vec::with_capacity(size.element_product() as usize);
        for y in 0..size.y {
            values.extend((0..size.x).map(|x| value(IVec2::new(x, y))));
        }
        Self { size, values }
    }

    pub fn region(&self) -> Region {
        Region::new(IVec2::ZERO, self.size)
    }

    pub fn row(&self, y: i32) -> &[T] {
        &self.values[(y * self.size.x) as usize..][..self.size.x as usize]
    }

    /// Past an edge, the edge's value.
    #[inline]
    pub fn nearest(&self, at: IVec2) -> T {
        self[at.min(self.size - 1).max(IVec2::ZERO)]
    }

    /// Combines the values from `first` to `last`, both included, each clamped to the grid. `combine` may be given a
    /// value twice.
    #[inline]
    pub fn fold(&self, first: IVec2, last: IVec2, combine: impl Fn(T, T) -> T) -> T {
        let [first, last] = [first, last].map(|at| self.region().nearest(at));
        let rows = (first.y..=last.y).map(|y| &self.row(y)[first.x as usize..=last.x as usize]);
        rows.fold(self[first], |so_far, row| row.iter().copied().fold(so_far, &combine))
    }

    /// For a grid of samples: each square of `side` cells, with the samples on its border combined in.
    pub fn squares(&self, side: i32, combine: impl Fn(T, T) -> T) -> Self {
        Self::from_fn((self.size + side - 2) / side, |at| self.fold(at * side, (at + 1) * side, &combine))
    }

    pub fn transposed(&self) -> Self {
        Self::from_fn(IVec2::new(self.size.y, self.size.x), |at| self[IVec2::new(at.y, at.x)])
    }

    /// Each two by two values combined into one.
    pub fn halved(&self, combine: impl Fn(T, T) -> T) -> Self {
        Self::from_fn((self.size + 1) / 2, |at| self.fold(2 * at, 2 * at + 1, &combine))
    }

    /// Itself, and its halves down to a single value.
    pub fn pyramid(self, combine: impl Fn(T, T) -> T) -> Vec<Self> {
        std::iter::successors(Some(self), |finer| (finer.size != IVec2::ONE).then(|| finer.halved(&combine))).collect()
    }
}

impl<T> Index<IVec2> for Grid<T> {
    type Output = T;

    #[inline]
    fn index(&self, at: IVec2) -> &T {
        &self.values[(at.y * self.size.x + at.x) as usize]
    }
}

impl<T> IndexMut<IVec2> for Grid<T> {
    #[inline]
    fn index_mut(&mut self, at: IVec2) -> &mut T {
        &mut self.values[(at.y * self.size.x + at.x) as usize]
    }
}
