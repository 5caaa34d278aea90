//! Questions about the rock, for things that move among it. `glsl/voxel/query.comp` answers them in batches on the
//! device, and this answers them one at a time on the CPU.

use bytemuck::{Pod, Zeroable};
use glam::{DVec3, IVec3, UVec4, Vec3, Vec4};

use super::VoxelField;
use super::block::SampleBox;
use super::constants::{AMBIENT, CONTACT, FIELD_RAY_PAIRS, QUERY_AMBIENT_STEPS, RAY};
use super::edit::split;
use super::procedural::check_range;
use crate::error::Result;

/// A question about the rock, in world metres. It is answered from the density, so it needs no mesh.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub enum Query {
    /// Whether a ball touches it.
    Contact {
        /// The ball's middle.
        centre: DVec3,
        /// Zero for a point.
        radius: f64,
    },
    /// Where a line first enters it. The line is sampled once a cell, and at most 4,096 times.
    Ray {
        /// Where the line starts.
        from: DVec3,
        /// Where it ends.
        to: DVec3,
    },
    /// How much ambient light reaches a point, by 32 rays.
    Ambient {
        /// The middle of the object.
        position: DVec3,
    },
}

/// The answer to a [`Query`].
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub enum Answer {
    /// The ball or the ray is clear of the rock.
    Clear,
    /// The ball touches it.
    Contact {
        /// The direction in which to move the ball out of the rock.
        normal: Vec3,
        /// How far to move that way, and at most the ball's width.
        depth: f64,
    },
    /// The ray meets it; at its start, if that is inside.
    Hit {
        /// Where it first enters the rock.
        position: DVec3,
        /// The surface's normal there.
        normal: Vec3,
    },
    /// From 0 deep in a cave to 1 on open ground.
    Ambient(f32),
}

/// Names a batch of queries until its answers are taken.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct QueryTicket(pub(super) u64);

const MAX_STEPS: f64 = 4096.0;

/// `QueryBlock` in `glsl/voxel/query.comp`.
#[derive(Clone, Copy, Pod, Zeroable)]
#[repr(C)]
pub(super) struct QueryBlock {
    cell: IVec3,
    kind: u32,
    within: Vec3,
    size: f32,
    direction: Vec3,
    steps: u32,
    pub edit_list: UVec4,
}

impl QueryBlock {
    pub fn new(query: &Query, field: &VoxelField) -> Result<Self> {
        let cell_size = field.settings().cell_size;
        let (kind, from, to, metres) = match *query {
            Query::Contact { centre, radius } => (CONTACT, centre, centre, radius),
            Query::Ray { from, to } => (RAY, from, to, from.distance(to)),
            // Without occlusion in the mesh, an object still gets an answer.
            Query::Ambient { position } if !field.params.has_occlusion() => {
                (AMBIENT, position, position, 28.0 * cell_size)
            }
            Query::Ambient { position } => (AMBIENT, position, position, field.settings().occlusion_range),
        };
        check_range("a query's position", [from, to].iter().flat_map(DVec3::to_array), -1e12..=1e12)?;
        check_range("a query's radius or length", [metres], 0.0..=1e6 * cell_size)?;
        let (start, size) = (field.to_cells(from), metres / cell_size);
        let ((cell, within), direction) = (split(start), (field.to_cells(to) - start).normalize_or_zero().as_vec3());
        let steps = size.ceil().clamp(1.0, MAX_STEPS) as u32;
        Ok(Self { cell, kind, within, size: size as f32, direction, steps, edit_list: UVec4::ZERO })
    }

    /// All that it may sample.
    pub fn samples(&self) -> SampleBox {
        let end = self.cell + (self.direction * self.size).as_ivec3();
        let reach = if self.kind == RAY { 3 } else { self.size as i32 + 3 };
        SampleBox { low: self.cell.min(end), high: self.cell.max(end) }.grown(reach)
    }

    /// `result` is as the shader writes it.
    pub fn answer(&self, field: &VoxelField, result: Vec4) -> Answer {
        let (normal, cells) = (field.to_world_axes.as_mat3() * result.truncate(), f64::from(result.w));
        match self.kind {
            AMBIENT => Answer::Ambient(result.w),
            _ if cells < 0.0 => Answer::Clear,
            CONTACT => Answer::Contact { normal, depth: cells * field.settings().cell_size },
            _ => {
                let place = self.cell.as_dvec3() + self.within.as_dvec3() + self.direction.as_dvec3() * cells;
                Answer::Hit { position: field.to_world(place), normal }
            }
        }
    }

    fn evaluate(&self, field: &VoxelField) -> Vec4 {
        let density = |offset: Vec3| field.density(self.cell, self.within + offset, &field.edits);
        if self.kind == AMBIENT {
            let per_cell = field.params.block.per_cell;
            let clearance = |direction: Vec3| {
                let (steps, last) = (1..=QUERY_AMBIENT_STEPS, f32::from(QUERY_AMBIENT_STEPS).powi(2));
                let distances = steps.map(|step| self.size * f32::from(step * step) / last);
                distances.map(|along| 0.75 - 2.0 * density(direction * along) / (per_cell * along)).fold(1.0, f32::min)
            };
            let rays = field.params.block.rays.iter().flat_map(|ray| [ray.truncate(), -ray.truncate()]);
            return Vec4::W * (rays.map(|ray| clearance(ray).max(0.0)).sum::<f32>() / FIELD_RAY_PAIRS as f32).min(1.0);
        }
        let distance =
            if self.kind == RAY { self.first_solid(|along| density(self.direction * along) > 0.0) } else { 0.0 };
        let (at, spread) = (self.direction * distance, if self.kind == RAY { 0.5 } else { (0.5 * self.size).max(0.5) });
        let rise = Vec3::from(Vec3::AXES.map(|axis| density(at + axis * spread) - density(at - axis * spread)));
        let inside = (density(at) * 2.0 * spread / rise.length().max(1e-30)).clamp(-1e9, self.size);
        normal_from_gradient(rise, Vec3::Y).extend(if self.kind == RAY { distance } else { self.size + inside })
    }

    /// Negative for none.
    fn first_solid(&self, is_solid: impl Fn(f32) -> bool) -> f32 {
        let along = |step: u32| self.size / self.steps as f32 * step as f32;
        let Some(step) = (0..=self.steps).find(|step| is_solid(along(*step))) else { return -1.0 };
        let halve = |[air, rock]: [f32; 2], _| {
            let middle = air.midpoint(rock);
            if is_solid(middle) { [air, middle] } else { [middle, rock] }
        };
        let [air, rock] = (0..10).fold([along(step.saturating_sub(1)), along(step)], halve);
        air.midpoint(rock)
    }
}

/// The unit vector against `gradient`, whatever its size, or `fallback` if it has none.
pub(super) fn normal_from_gradient(gradient: Vec3, fallback: Vec3) -> Vec3 {
    let largest = gradient.abs().max_element();
    if largest > 1e-30 { -(gradient / largest).normalize() } else { fallback }
}

impl VoxelField {
    /// Answers one query now, on the CPU. With a shader of your own, use [`Voxels::ask`](super::Voxels::ask).
    pub fn answer(&self, query: &Query) -> Result<Answer> {
        if self.is_custom() {
            return Err(crate::Error::Misuse("only the device can run a density shader; use Voxels::ask"));
        }
        let block = QueryBlock::new(query, self)?;
        Ok(block.answer(self, block.evaluate(self)))
    }
}

#[cfg(test)]
mod tests {
    use super::QueryBlock;
    use crate::gpu::shader_tests::assert_layout;

    #[test]
    fn shaders_agree_on_every_field() {
        assert_layout!(QueryBlock: cell, kind, within, size, direction, steps, edit_list);
    }
}
