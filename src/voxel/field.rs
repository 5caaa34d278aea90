//! A density field, placed in the world and edited. Nothing here needs a device.

use std::sync::Arc;

use glam::{DMat3, DVec3, IVec3, Vec3};

use super::block::{BlockId, CELLS, Span};
use super::edit::{EditBlock, is_between, split};
use super::procedural::check_range;
use super::recipe::Recipe;
use super::volume::DENSITY_LIMIT;
use super::{Edit, Procedural, Volume};
use crate::error::{Error, Result};
use crate::view::Bounds;

/// Where a field's density comes from.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
#[allow(clippy::large_enum_variant, reason = "a field has one, and a box would only be in the user's way")]
pub enum Density {
    /// The built-in function.
    Procedural(Procedural),
    /// Samples, one for each corner of the finest cells, with the first at the origin.
    Volume(Arc<Volume>),
}

/// What a [`VoxelField`] is made from.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct FieldSettings {
    /// Where the density comes from.
    pub density: Density,
    /// A function of your own that takes its place, and may call it.
    #[cfg(feature = "shaderc")]
    pub shader: Option<super::DensityShader>,
    /// The side of the finest cells, in metres. The default is 0.5.
    pub cell_size: f64,
    /// Where the origin of the field's own frame is in the world.
    pub origin: DVec3,
    /// How far that frame is turned about the vertical: degrees, clockwise from above.
    pub heading: f64,
    /// The low and high corner of a box in that frame, outside which all is air. A volume has its own.
    pub bounds: Option<[DVec3; 2]>,
    /// How far the long rays of ambient occlusion go, in metres. Zero turns occlusion off. The default is 14.
    pub occlusion_range: f64,
}

impl FieldSettings {
    /// The defaults, at the world's origin and without bounds.
    pub fn new(density: Density) -> Self {
        Self {
            density,
            #[cfg(feature = "shaderc")]
            shader: None,
            cell_size: 0.5,
            origin: DVec3::ZERO,
            heading: 0.0,
            bounds: None,
            occlusion_range: 14.0,
        }
    }
}

/// Where the rock is: wherever the density is above zero. A clone shares all but the list of edits.
#[derive(Clone)]
pub struct VoxelField {
    pub(super) settings: FieldSettings,
    pub(super) recipe: Arc<Recipe>,
    pub(super) edits: Vec<EditBlock>,
    /// The lattice point at the frame's origin.
    origin_cell: IVec3,
    /// The cells that the surface can pass through.
    pub(super) extent: Span,
    pub(super) to_world_axes: DMat3,
}

impl VoxelField {
    /// Checks the settings.
    pub fn new(settings: &FieldSettings) -> Result<Self> {
        let FieldSettings { cell_size, occlusion_range, .. } = *settings;
        check_range("the cell size", [cell_size], 1e-6..=1e6)?;
        check_range("the origin", settings.origin.to_array(), -1e12..=1e12)?;
        check_range("the heading", [settings.heading], -360.0..=360.0)?;
        check_range("the occlusion range", [occlusion_range], 0.0..=4096.0 * cell_size)?;
        let (recipe, origin_cell, extent) = match &settings.density {
            Density::Procedural(procedural) => {
                procedural.check()?;
                let samples = settings.bounds.map(|bounds| samples_inside(bounds, cell_size)).transpose()?;
                let extent = samples.map_or(Span::WORLD, |samples| samples.grown(1));
                (Recipe::procedural(procedural, cell_size, samples, occlusion_range), IVec3::ZERO, extent)
            }
            Density::Volume(_) if settings.bounds.is_some() => {
                return Err(Error::InvalidSetting("a volume has its own bounds; give it no others".into()));
            }
            Density::Volume(volume) => {
                // A lid needs a cell before the first sample. Half a block keeps that sample on the coarser lattices.
                let [before, after] = volume.solid_faces().map(IVec3::from);
                let low = before * (CELLS / 2);
                let high = low + volume.size().as_ivec3() - 1;
                let recipe = Recipe::sampled(volume, cell_size, Span { low, high }, occlusion_range);
                (recipe, low, Span { low: low - before, high: high + after })
            }
        };
        let to_world_axes = DMat3::from_rotation_y(-settings.heading.to_radians());
        let (settings, edits) = (settings.clone(), Vec::new());
        let mut field = Self { settings, recipe: recipe.into(), edits, origin_cell, extent, to_world_axes };
        if field.is_custom() {
            field.make_room_for_lids();
        }
        Ok(field)
    }

    /// What it was made from.
    pub fn settings(&self) -> &FieldSettings {
        &self.settings
    }

    /// Digs or builds, after all the edits so far. Nothing can be built outside the bounds.
    pub fn edit(&mut self, edit: &Edit) -> Result<()> {
        let block = EditBlock::new(edit, self)?;
        if edit.builds && self.recipe.is_bounded {
            let lids = block.span().grown(1);
            if lids.meets(self.samples()) {
                self.extent = Span { low: self.extent.low.min(lids.low), high: self.extent.high.max(lids.high) };
            }
        }
        self.edits.push(block);
        Ok(())
    }

    /// The density at a world position, as the device computes it to within rounding. `None` with a shader of your
    /// own, which only the device can run.
    pub fn density_at(&self, position: DVec3) -> Option<f32> {
        let (cell, offset) = split(self.to_cells(position));
        (!self.is_custom() && position.is_finite()).then(|| self.density(cell, offset, &self.edits))
    }

    /// The low and high corner of a world box that holds all the rock, unless that is endless.
    pub fn world_bounds(&self) -> Option<[DVec3; 2]> {
        let Bounds { min, max } = self.to_world_box(self.samples());
        self.recipe.is_bounded.then_some([min, max])
    }

    pub(super) fn is_custom(&self) -> bool {
        #[cfg(feature = "shaderc")]
        return self.settings.shader.is_some();
        #[cfg(not(feature = "shaderc"))]
        false
    }

    fn make_room_for_lids(&mut self) {
        if self.recipe.is_bounded {
            self.extent = self.samples().grown(1);
        }
    }

    /// Those that may be solid.
    pub(super) fn samples(&self) -> Span {
        Span { low: self.recipe.block.low, high: self.recipe.block.high }
    }

    pub(super) fn density(&self, cell: IVec3, offset: Vec3, edits: &[EditBlock]) -> f32 {
        let recipe = &*self.recipe;
        if recipe.is_bounded && !is_between(cell, offset, self.samples()) {
            return -DENSITY_LIMIT;
        }
        let source = match &recipe.volume {
            Some(volume) => volume.filtered(cell - recipe.block.low, offset),
            None => recipe.terrain_density(cell, offset),
        };
        let source = if source.abs() < 1e-30 { 0.0 } else { source };
        edits.iter().fold(source, |density, edit| edit.apply(cell, offset, recipe.block.per_cell, density))
    }

    /// False only if `block` has no surface after the first `edits`.
    pub(super) fn may_have_surface(&self, block: BlockId, edits: usize) -> bool {
        let span = block.span();
        let is_uniform = match self.recipe.proven_solid(span).filter(|_| !self.is_custom()) {
            Some(is_solid) => !is_solid || span.within(self.samples()) == span,
            None => false,
        };
        span.within(self.extent).has_cells()
            && (!is_uniform || self.edits[..edits].iter().any(|edit| edit.span().meets(span)))
    }

    /// All that the mesh and light of `block` depend on.
    pub(super) fn lit_span(&self, block: BlockId) -> Span {
        block.sampled().grown(self.recipe.block.occlusion_range.ceil() as i32)
    }

    pub(super) fn to_cells(&self, position: DVec3) -> DVec3 {
        let local = self.to_world_axes.transpose() * (position - self.settings.origin);
        local / self.settings.cell_size + self.origin_cell.as_dvec3()
    }

    pub(super) fn to_world(&self, cells: DVec3) -> DVec3 {
        self.settings.origin + self.to_world_axes * ((cells - self.origin_cell.as_dvec3()) * self.settings.cell_size)
    }

    pub(super) fn to_world_box(&self, span: Span) -> Bounds {
        let (centre, size) = (self.to_world(span.bounds().centre()), (span.high - span.low).as_dvec3());
        let half = self.to_world_axes.abs() * size * (0.5 * self.settings.cell_size);
        Bounds { min: centre - half, max: centre + half }
    }

    /// The cells of the field that meet a world box, or all of them.
    pub(super) fn cells_in(&self, region: Option<[DVec3; 2]>) -> Result<Span> {
        let Some([low, high]) = region else {
            let endless = || Error::InvalidSetting("the field is endless; give it bounds, or name a region".into());
            return self.recipe.is_bounded.then_some(self.extent).ok_or_else(endless);
        };
        check_range("a corner of the region", [low, high].iter().flat_map(DVec3::to_array), -1e13..=1e13)?;
        let centre = self.to_cells(low.midpoint(high));
        let half = self.to_world_axes.transpose().abs() * (high - low).abs() / (2.0 * self.settings.cell_size);
        Ok(Span::around(Bounds { min: centre - half, max: centre + half }).within(self.extent))
    }
}

fn samples_inside([low, high]: [DVec3; 2], cell_size: f64) -> Result<Span> {
    check_range("a corner of the bounds", [low, high].iter().flat_map(DVec3::to_array), -1e12..=1e12)?;
    // A face that is meant to lie on the lattice stays there, whichever way the division rounds.
    let span = Span::around(Bounds { min: (low / cell_size - 1e-6).ceil(), max: (high / cell_size + 1e-6).floor() });
    let flat =
        || Error::InvalidSetting(format!("the bounds from {low} to {high} hold no cell; give the low corner first"));
    span.has_cells().then_some(span).ok_or_else(flat)
}

impl std::fmt::Debug for VoxelField {
    fn fmt(&self, formatter: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        write!(formatter, "VoxelField({:?}, {} edits)", self.settings, self.edits.len())
    }
}
