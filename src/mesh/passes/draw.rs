//! Draws the world for one view, as the last `prepare` left it.

use super::blended::BlendList;
use super::opaque::DrawList;
use super::pooled::draw_pool;
use super::recorder::{Bound, PreparedFrame, Programs, Recorder};
use super::selection::Selection;
use crate::error::{Error, Result};
use crate::gpu::Pass;
use crate::mesh::settings::{MeshDiagnostics, MeshStats};
use crate::mesh::world::World;
use crate::view::View;

pub(crate) struct DrawPass {
    pub programs: Programs,
    pub solid: DrawList,
    blended: BlendList,
    /// `None` before the first `prepare`.
    pub prepared: Option<PreparedFrame>,
    /// Whether the batches have changed since the last `prepare`, and so differ from what the device has.
    pub is_edited: bool,
    pub diagnostics: MeshDiagnostics,
    pub stats: MeshStats,
}

impl DrawPass {
    pub fn new(programs: Programs) -> Self {
        Self {
            programs,
            solid: DrawList::default(),
            blended: BlendList::default(),
            prepared: None,
            is_edited: false,
            diagnostics: MeshDiagnostics::default(),
            stats: MeshStats::default(),
        }
    }

    /// Draws the opaque surfaces of a selection, or with none the blended ones in view.
    pub fn record(
        &mut self,
        pass: &mut Pass<'_, '_>,
        view: &View,
        world: &mut World,
        opaque: Option<Selection<'_>>,
    ) -> Result<()> {
        let World { shared, library, batches, pool, pool_culler } = world;
        let Some(prepared) = self.prepared.as_ref().filter(|_| shared.is_complete()) else { return Ok(()) };
        if self.is_edited {
            return Err(Error::Misuse("meshes were edited between `prepare` and `draw`"));
        }
        let (programs, stats, diagnostics) = (&mut self.programs, &mut self.stats, self.diagnostics);
        let recorder =
            &mut Recorder { pass, programs, shared, view, prepared, diagnostics, stats, bound: Bound::default() };
        match opaque {
            Some(selection) => {
                draw_pool(recorder, pool, pool_culler.lists.as_ref(), library, selection)?;
                match selection {
                    Selection::Casters { are_still: true } => Ok(()),
                    Selection::Casters { are_still: false } => {
                        self.solid.draw(recorder, batches, library, Selection::InView)
                    }
                    _ => self.solid.draw(recorder, batches, library, selection),
                }
            }
            None => self.blended.draw(recorder, batches, library),
        }
    }
}
