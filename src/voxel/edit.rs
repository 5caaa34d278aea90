//! Digging and building: shapes that are taken from the density or added to it, in order.

use bytemuck::{Pod, Zeroable};
use glam::{DVec3, IVec3, IVec4, Vec3};

use super::VoxelField;
use super::block::SampleBox;
use super::procedural::check_range;
use super::terrain::smooth_maximum;
use crate::error::Result;
use crate::view::Bounds;

/// The shape of an [`Edit`], in world metres.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub enum Brush {
    /// A ball.
    Sphere {
        /// Its middle.
        centre: DVec3,
        /// Half its width.
        radius: f64,
    },
    /// A ball swept along a line, as for a tunnel or a beam.
    Capsule {
        /// The middles of its two ends.
        ends: [DVec3; 2],
        /// Half its width.
        radius: f64,
    },
    /// A box along the field's own axes.
    Box {
        /// Its middle.
        centre: DVec3,
        /// Its width, height and depth.
        size: DVec3,
    },
}

/// One change to a field.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct Edit {
    /// The shape that is dug or built.
    pub brush: Brush,
    /// Whether it adds rock, or takes it away.
    pub builds: bool,
    /// The metres over which it rounds into what was there. The default, zero, leaves a sharp corner.
    pub softness: f64,
}

impl Edit {
    /// Takes rock away.
    pub fn dig(brush: Brush) -> Self {
        Self { brush, builds: false, softness: 0.0 }
    }

    /// Adds rock.
    pub fn build(brush: Brush) -> Self {
        Self { builds: true, ..Self::dig(brush) }
    }
}

/// `EditBlock` in `glsl/voxel/density.glsl`.
#[derive(Clone, Copy, Pod, Zeroable)]
#[repr(C)]
pub(super) struct EditBlock {
    cell: IVec3,
    /// 1 to build and -1 to dig.
    side: f32,
    start: Vec3,
    radius: f32,
    axis: Vec3,
    softness: f32,
    half_size: Vec3,
    per_axis_squared: f32,
    low: IVec4,
    high: IVec4,
}

impl EditBlock {
    /// In cells. Beyond it, `f32` would no longer place the shape within a hundredth of one.
    const MAX_SIZE: f64 = 65_536.0;

    pub fn new(edit: &Edit, field: &VoxelField) -> Result<Self> {
        let (ends, radius, size) = match edit.brush {
            Brush::Sphere { centre, radius } => ([centre; 2], radius, DVec3::ZERO),
            Brush::Capsule { ends, radius } => (ends, radius, DVec3::ZERO),
            Brush::Box { centre, size } => ([centre; 2], 0.0, size),
        };
        let cell_size = field.settings().cell_size;
        check_range("an edit's position", ends.iter().flat_map(DVec3::to_array), -1e12..=1e12)?;
        let sizes = [radius, edit.softness, ends[0].distance(ends[1]), size.x, size.y, size.z];
        check_range("a size of an edit", sizes, 0.0..=Self::MAX_SIZE * cell_size)?;

        let ([start, end], half_size) = (ends.map(|end| field.to_cells(end)), 0.5 * size / cell_size);
        let (radius, softness) = (radius / cell_size, (edit.softness / cell_size).max(1e-3));
        // The samples just outside place the surface and give its normals, in coarser blocks too.
        let reach = half_size + radius + softness + 2.0 + 0.25 * (radius + half_size.min_element());
        let region = SampleBox::around(Bounds { min: start.min(end) - reach, max: start.max(end) + reach });
        let (SampleBox { low, high }, (cell, within)) = (region.intersection(field.samples()), split(start));
        Ok(Self {
            cell,
            side: if edit.builds { 1.0 } else { -1.0 },
            start: within,
            radius: radius as f32,
            axis: (end - start).as_vec3(),
            softness: softness as f32,
            half_size: half_size.as_vec3(),
            per_axis_squared: start.distance_squared(end).max(1e-12).recip() as f32,
            low: low.extend(0),
            high: high.extend(0),
        })
    }

    /// It changes no density outside this.
    pub fn samples(&self) -> SampleBox {
        SampleBox { low: self.low.truncate(), high: self.high.truncate() }
    }

    pub fn apply(&self, cell: IVec3, offset: Vec3, per_cell: f32, density: f32) -> f32 {
        if !is_between(cell, offset, self.samples()) {
            return density;
        }
        let point = (cell - self.cell).as_vec3() + offset - self.start;
        let point = point - self.axis * (point.dot(self.axis) * self.per_axis_squared).clamp(0.0, 1.0);
        let beyond = point.abs() - self.half_size;
        let inside = self.radius - beyond.max(Vec3::ZERO).length() - beyond.max_element().min(0.0);
        self.side * smooth_maximum(self.side * density, inside * per_cell, self.softness * per_cell)
    }
}

pub(super) fn is_between(cell: IVec3, offset: Vec3, region: SampleBox) -> bool {
    ((cell - region.low).as_vec3() + offset).min((region.high - cell).as_vec3() - offset).min_element() >= 0.0
}

/// A place in cells as a lattice point and what is left over.
pub(super) fn split(cells: DVec3) -> (IVec3, Vec3) {
    let cell = SampleBox::around(Bounds { min: cells, max: cells }).low;
    (cell, (cells - cell.as_dvec3()).as_vec3())
}

#[cfg(test)]
mod tests {
    use super::EditBlock;
    use crate::gpu::shader_tests::assert_layout;

    #[test]
    fn shaders_agree_on_every_field() {
        assert_layout!(EditBlock: cell, side, start, radius, axis, softness, half_size, per_axis_squared, low, high);
    }
}
