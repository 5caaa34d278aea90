//! Where culling meets the things that it draws.

use super::{Pyramid, Selected};
use crate::error::Result;
use crate::gpu::{Frame, Pass};

pub(crate) trait Objects {
    /// Draws them in any order, each after `Pass::set_predicate`. Nothing can be assumed to be bound.
    fn draw(&mut self, pass: &mut Pass<'_, '_>, objects: &[Selected]) -> Result<()>;

    /// Lets objects that are in no hierarchy test themselves, outside rendering. It is in `Use::ComputeStorage`.
    fn test(&mut self, _frame: &mut Frame<'_>, _pyramid: &Pyramid) -> Result<()> {
        Ok(())
    }

    /// The triangles that such tests last found hidden.
    fn hidden_triangles(&self, _frame: &Frame<'_>) -> u64 {
        0
    }
}

/// A host's callback, which is called once for each predicate.
pub(super) struct Callback<'a, F> {
    pub draw: F,
    pub keys: &'a mut Vec<u64>,
}

impl<F: FnMut(&mut Pass<'_, '_>, &[u64]) -> Result<()>> Objects for Callback<'_, F> {
    fn draw(&mut self, pass: &mut Pass<'_, '_>, objects: &[Selected]) -> Result<()> {
        objects.chunk_by(|a, b| a.predicate == b.predicate).try_for_each(|group| {
            self.keys.clear();
            self.keys.extend(group.iter().map(|object| object.key));
            pass.set_predicate(group[0].predicate);
            (self.draw)(pass, self.keys)
        })
    }
}
