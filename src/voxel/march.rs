//! Marching cubes on the CPU, for callers that need a patch of the surface and have no frame to wait for.

use std::collections::HashMap;

use glam::{DVec3, IVec3, UVec3, Vec3};
use rayon::prelude::*;

use super::VoxelField;
use super::block::SampleBox;
use super::cases::{cube_corner, cube_triangles};
use super::constants::EDGE_STEPS;
use super::query::normal_from_gradient;
use crate::error::{Error, Result};
use crate::formats::model::WorldMesh;

/// More blocks than this would take many minutes.
const MAX_BLOCKS: f64 = 32_768.0;

/// The sample that an edge starts at, and its axis.
type Edge = (IVec3, usize);

impl VoxelField {
    /// The triangles of the finest cells that meet a world box, or of the whole of a bounded field. They are the ones
    /// that the device makes, to within rounding. It runs on rayon's threads; an [`Extractor`](super::Extractor) is
    /// far quicker, and also serves a shader of your own.
    pub fn bake_mesh(&self, region: Option<[DVec3; 2]>) -> Result<WorldMesh> {
        if self.is_custom() {
            return Err(Error::Misuse("only the device can run a density shader; use an Extractor"));
        }
        let cells = self.cells_in(region)?;
        if cells.block_count(0) > MAX_BLOCKS {
            return Err(Error::InvalidSetting(format!("the region has over {MAX_BLOCKS} blocks; name a smaller one")));
        }
        let blocks: Vec<_> = cells.blocks(0).filter(|block| self.may_have_surface(*block, self.edits.len())).collect();
        let triangles: Vec<_> =
            blocks.par_iter().flat_map_iter(|block| self.march(block.samples().intersection(cells))).collect();

        let (mut edges, mut numbers) = (Vec::new(), HashMap::new());
        let mut number = |edge: Edge| {
            *numbers.entry(edge).or_insert_with(|| {
                edges.push(edge);
                edges.len() as u32 - 1
            })
        };
        let triangles = triangles.into_iter().map(|triangle| triangle.map(&mut number)).collect();
        let (positions, normals) = edges.into_par_iter().map(|edge| self.vertex(edge)).unzip();
        Ok(WorldMesh { positions, normals, triangles })
    }

    fn march(&self, region: SampleBox) -> Vec<[Edge; 3]> {
        let edits: Vec<_> = self.edits.iter().filter(|edit| edit.samples().intersects(region)).copied().collect();
        let size = (region.high - region.low + 1).as_uvec3();
        let place = |index: u32| UVec3::new(index / (size.y * size.z), index / size.z % size.y, index % size.z);
        let places = || (0..size.element_product()).map(place);
        let solid: Vec<_> =
            places().map(|at| self.density(region.low + at.as_ivec3(), Vec3::ZERO, &edits) > 0.0).collect();
        let number = |at: UVec3| ((at.x * size.y + at.y) * size.z + at.z) as usize;
        let corners: [usize; 8] = std::array::from_fn(|corner| number(cube_corner(corner)));
        let of_cell = |cell: UVec3| {
            let from = &solid[number(cell)..];
            let case = corners.iter().rev().fold(0, |case, corner| case << 1 | u8::from(from[*corner]));
            let placed = move |(start, axis): (UVec3, usize)| (region.low + (cell + start).as_ivec3(), axis);
            cube_triangles(case).map(move |triangle| triangle.map(placed))
        };
        places().filter(|cell| cell.cmplt(size - 1).all()).flat_map(of_cell).collect()
    }

    fn vertex(&self, (start, axis): Edge) -> (DVec3, Vec3) {
        let (along, steps) = (IVec3::AXES[axis], EDGE_STEPS as f32);
        let density = |cell: IVec3| self.density(cell, Vec3::ZERO, &self.edits);
        let gradient = |cell: IVec3| Vec3::from(IVec3::AXES.map(|step| density(cell + step) - density(cell - step)));
        let (first, second) = (density(start), density(start + along));
        let part = (first / (first - second) * steps).round().clamp(1.0, steps - 1.0) / steps;
        let outward = if first > 0.0 { along } else { -along };
        let normal = normal_from_gradient(gradient(start).lerp(gradient(start + along), part), outward.as_vec3());
        let position = self.to_world(start.as_dvec3() + along.as_dvec3() * f64::from(part));
        (position, self.to_world_axes.as_mat3() * normal)
    }
}
