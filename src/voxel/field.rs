//! A density field, placed in the world and edited. Nothing here needs a device.

use std::sync::Arc;

use glam::{DMat3, DVec3, IVec3, Vec3};

use super::block::{BlockId, SampleBox};
use super::constants::{CELLS, DENSITY_LIMIT};
use super::edit::{EditBlock, is_between, split};
use super::params::FieldParams;
use super::procedural::check_range;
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
    /// A GLSL function of your own that replaces `density`. It can still read that, as `base_density()`.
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
    /// How far ambient occlusion looks for rock, in metres. Zero turns occlusion off. The default is 14.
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

/// A density function, placed in the world, and the edits made to it. Rock is wherever the density is above zero.
///
/// A clone shares all but the list of edits.
#[derive(Clone)]
pub struct VoxelField {
    pub(super) settings: FieldSettings,
    pub(super) params: Arc<FieldParams>,
    pub(super) edits: Vec<EditBlock>,
    /// The lattice point at the frame's origin.
    origin_cell: IVec3,
    /// The cells that the surface can pass through.
    pub(super) extent: SampleBox,
    pub(super) to_world_axes: DMat3,
}

impl VoxelField {
    /// Checks the settings, and makes a field with no edits.
    pub fn new(settings: &FieldSettings) -> Result<Self> {
        let FieldSettings { cell_size, occlusion_range, .. } = *settings;
        check_range("the cell size", [cell_size], 1e-6..=1e6)?;
        check_range("the origin", settings.origin.to_array(), -1e12..=1e12)?;
        check_range("the heading", [settings.heading], -360.0..=360.0)?;
        check_range("the occlusion range", [occlusion_range], 0.0..=4096.0 * cell_size)?;
        let (params, origin_cell, extent) = match &settings.density {
            Density::Procedural(procedural) => {
                procedural.check()?;
                let samples = settings.bounds.map(|bounds| samples_inside(bounds, cell_size)).transpose()?;
                let extent = samples.map_or(SampleBox::WORLD, |samples| samples.grown(1));
                (FieldParams::procedural(procedural, cell_size, samples, occlusion_range), IVec3::ZERO, extent)
            }
            Density::Volume(_) if settings.bounds.is_some() => {
                return Err(Error::InvalidSetting("a volume has its own bounds; give it no others".into()));
            }
            Density::Volume(volume) => {
                // Rock that touches a face is closed by a cap, which needs a cell before the first sample.
                // Half a block keeps that sample on the coarser lattices.
                let [before, after] = volume.solid_faces().map(IVec3::from);
                let low = before * (CELLS / 2);
                let high = low + volume.size().as_ivec3() - 1;
                let params = FieldParams::sampled(volume, cell_size, SampleBox { low, high }, occlusion_range);
                (params, low, SampleBox { low: low - before, high: high + after })
            }
        };
        let to_world_axes = DMat3::from_rotation_y(-settings.heading.to_radians());
        let (settings, edits) = (settings.clone(), Vec::new());
        let mut field = Self { settings, params: params.into(), edits, origin_cell, extent, to_world_axes };
        if field.is_custom() {
            field.make_room_for_caps();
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
        if edit.builds && self.params.is_bounded {
            let caps = block.samples().grown(1);
            if caps.intersects(self.samples()) {
                self.extent = SampleBox { low: self.extent.low.min(caps.low), high: self.extent.high.max(caps.high) };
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
        self.params.is_bounded.then_some([min, max])
    }

    pub(super) fn is_custom(&self) -> bool {
        #[cfg(feature = "shaderc")]
        return self.settings.shader.is_some();
        #[cfg(not(feature = "shaderc"))]
        false
    }

    fn make_room_for_caps(&mut self) {
        if self.params.is_bounded {
            self.extent = self.samples().grown(1);
        }
    }

    /// The samples that may be solid.
    pub(super) fn samples(&self) -> SampleBox {
        SampleBox { low: self.params.block.low, high: self.params.block.high }
    }

    pub(super) fn density(&self, cell: IVec3, offset: Vec3, edits: &[EditBlock]) -> f32 {
        let params = &*self.params;
        if params.is_bounded && !is_between(cell, offset, self.samples()) {
            return -DENSITY_LIMIT;
        }
        let source = match &params.volume {
            Some(volume) => volume.filtered(cell - params.block.low, offset),
            None => params.terrain_density(cell, offset),
        };
        let source = if source.abs() < 1e-30 { 0.0 } else { source };
        edits.iter().fold(source, |density, edit| edit.apply(cell, offset, params.block.per_cell, density))
    }

    /// False only if `block` has no surface after the first `edits`.
    pub(super) fn may_have_surface(&self, block: BlockId, edits: usize) -> bool {
        let region = block.samples();
        let is_uniform = match self.params.uniform_solidity(region).filter(|_| !self.is_custom()) {
            Some(is_solid) => !is_solid || region.intersection(self.samples()) == region,
            None => false,
        };
        region.intersection(self.extent).has_cells()
            && (!is_uniform || self.edits[..edits].iter().any(|edit| edit.samples().intersects(region)))
    }

    /// All that the mesh and light of `block` depend on.
    pub(super) fn occlusion_box(&self, block: BlockId) -> SampleBox {
        block.samples_with_margin().grown(self.params.block.occlusion_range.ceil() as i32)
    }

    pub(super) fn to_cells(&self, position: DVec3) -> DVec3 {
        let local = self.to_world_axes.transpose() * (position - self.settings.origin);
        local / self.settings.cell_size + self.origin_cell.as_dvec3()
    }

    pub(super) fn to_world(&self, cells: DVec3) -> DVec3 {
        self.settings.origin + self.to_world_axes * ((cells - self.origin_cell.as_dvec3()) * self.settings.cell_size)
    }

    pub(super) fn to_world_box(&self, region: SampleBox) -> Bounds {
        let (centre, size) = (self.to_world(region.bounds().centre()), (region.high - region.low).as_dvec3());
        let half = self.to_world_axes.abs() * size * (0.5 * self.settings.cell_size);
        Bounds { min: centre - half, max: centre + half }
    }

    /// The cells of the field that meet a world box, or all of them.
    pub(super) fn cells_in(&self, region: Option<[DVec3; 2]>) -> Result<SampleBox> {
        let Some([low, high]) = region else {
            let endless = || Error::InvalidSetting("the field is endless; give it bounds, or name a region".into());
            return self.params.is_bounded.then_some(self.extent).ok_or_else(endless);
        };
        check_range("a corner of the region", [low, high].iter().flat_map(DVec3::to_array), -1e13..=1e13)?;
        let centre = self.to_cells(low.midpoint(high));
        let half = self.to_world_axes.transpose().abs() * (high - low).abs() / (2.0 * self.settings.cell_size);
        Ok(SampleBox::around(Bounds { min: centre - half, max: centre + half }).intersection(self.extent))
    }
}

fn samples_inside([low, high]: [DVec3; 2], cell_size: f64) -> Result<SampleBox> {
    check_range("a corner of the bounds", [low, high].iter().flat_map(DVec3::to_array), -1e12..=1e12)?;
    // A face that is meant to lie on the lattice stays there, whichever way the division rounds.
    let region =
        SampleBox::around(Bounds { min: (low / cell_size - 1e-6).ceil(), max: (high / cell_size + 1e-6).floor() });
    let flat =
        || Error::InvalidSetting(format!("the bounds from {low} to {high} hold no cell; give the low corner first"));
    region.has_cells().then_some(region).ok_or_else(flat)
}

impl std::fmt::Debug for VoxelField {
    fn fmt(&self, formatter: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        write!(formatter, "VoxelField({:?}, {} edits)", self.settings, self.edits.len())
    }
}
