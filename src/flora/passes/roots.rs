//! The compute pass that moves roots onto the terrain as a clipmap draws it.
//!
//! Plants are planted on the terrain's finest level. The clipmap's outer rings are coarser, so without this pass
//! distant plants would float or sink.

use std::sync::Arc;

use glam::{UVec2, Vec3Swizzles};

use super::GpuLayer;
use super::uniforms::RootsPush;
use crate::clipmap::{DrawnSurface, SurfaceBlock};
use crate::error::Result;
use crate::gpu::{Binding, Bindings, ComputeProgram, Device, Frame, Use, shader};

/// A dispatch is this many groups wide, which keeps its height under every device's limit.
const GROUPS_IN_A_ROW: u32 = 16;

struct LayerRoots {
    bindings: Bindings,
    /// The rings that its roots are on; `None` while they are all on the finest level.
    on: Option<SurfaceBlock>,
}

pub(in crate::flora) struct RootsPass {
    clipmap: Arc<()>,
    program: ComputeProgram,
    layers: Vec<LayerRoots>,
}

impl RootsPass {
    /// There is at least one layer.
    pub fn new(device: &Arc<Device>, surface: &DrawnSurface<'_>, layers: &mut [GpuLayer]) -> Result<Self> {
        let of_layer = |layer: &mut GpuLayer| {
            let bindings = [Binding::Storage(surface.heights), Binding::ComputeStorage(&layer.pool.buffer)];
            // They may be on another clipmap's rings.
            layer.has_new_plants = true;
            Ok(LayerRoots { bindings: Bindings::new(device, "flora roots", &bindings)?, on: Some(surface.block) })
        };
        let layers: Vec<_> = layers.iter_mut().map(of_layer).collect::<Result<_>>()?;
        let program = ComputeProgram::new(device, shader!("flora/roots.comp"), &layers[0].bindings)?;
        Ok(Self { clipmap: surface.identity.clone(), program, layers })
    }

    pub fn is_for(&self, surface: &DrawnSurface<'_>) -> bool {
        Arc::ptr_eq(&self.clipmap, surface.identity)
    }

    /// Moves the roots of the layers whose plants or whose ground have changed.
    pub fn record(&mut self, frame: &mut Frame<'_>, surface: &DrawnSurface<'_>, layers: &mut [GpuLayer]) {
        let is_outdated = self.program.refresh() || surface.was_updated;
        for (layer_roots, layer) in self.layers.iter_mut().zip(layers) {
            let (grid, centre, pages) = (layer.cache.grid, layer.cache.centre, layer.cache.pages_used);
            // A page that is still queued may never have been written.
            if pages == 0 || layer.pool.queued_bytes() > 0 {
                continue;
            }
            let on = (surface.coarsest_level(layer.cache.ends()) > 0).then_some(surface.block);
            let has_changed = std::mem::take(&mut layer.has_new_plants) || is_outdated;
            if std::mem::replace(&mut layer_roots.on, on) == on && !(has_changed && on.is_some()) {
                continue;
            }
            let cell = surface.terrain.cell_size(0);
            let corner = (grid.corner(centre) - surface.terrain.settings().origin.xz()) / cell;
            let push = RootsPush {
                surface: surface.block,
                centre,
                centre_place: (corner - surface.block.viewer_cell.as_dvec2()).as_vec2(),
                cell_size: (grid.cell_size() / cell).as_vec2(),
                page_shift: grid.page_plants.ilog2(),
                pages,
            };
            let rows = (pages * grid.page_plants).div_ceil(GROUPS_IN_A_ROW * ComputeProgram::GROUP_SIDE.pow(2));
            frame.scope(c"flora roots", |frame| {
                frame.commands().image_barrier(surface.heights, Use::DrawSampled, Use::ComputeStorage);
                frame.commands().buffers_barrier(&[Use::DrawInput, Use::ComputeStorage], &[Use::ComputeStorage]);
                frame.bind_compute(&self.program, &layer_roots.bindings);
                frame.dispatch(&self.program, &push, UVec2::new(GROUPS_IN_A_ROW, rows) * ComputeProgram::GROUP_SIDE);
                frame.commands().buffer_barrier(&layer.pool.buffer, Use::ComputeStorage, Use::DrawInput);
                frame.commands().image_barrier(surface.heights, Use::ComputeStorage, Use::DrawSampled);
            });
        }
    }
}
