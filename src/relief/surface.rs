//! What a host says about one relief-mapped surface.

use std::sync::Arc;

use glam::{DAffine3, Vec2, Vec3};

use super::DistanceMap;
use crate::formats::Picture;
use crate::formats::model::MeshData;

/// Meshes, and the shape that is carved into them.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct ReliefSurface {
    /// The shape. Surfaces that share the pointer share the GPU's copy, as they do for pictures.
    pub map: Arc<DistanceMap>,
    /// The top of the relief. Each needs UVs, gets smooth normals if it has none, and is culled and clipped by itself.
    pub meshes: Vec<MeshData>,
    /// How far the relief reaches below the meshes, in their units.
    pub depth: f32,
    /// From the meshes' space to the world. It may scale, shear and mirror; the relief follows.
    pub transform: DAffine3,
    /// Linear. It multiplies the colour maps.
    pub color: Vec3,
    /// sRGB, all of one size. One picture colours the whole depth; several are layers, spread evenly from the top down.
    pub color_maps: Vec<Arc<Picture>>,
    /// Linear, with green towards the picture's top. Without it, normals come from the shape.
    pub normal_map: Option<Arc<Picture>>,
    /// 0 to 1.
    pub roughness: f32,
    /// 0 to 1.
    pub metallic: f32,
    /// Whether the relief shades itself from the sun, by a second ray.
    pub self_shadows: bool,
    /// Whether a ray that leaves a mesh, past an open border or over a curve, shows what lies behind.
    pub silhouettes: bool,
    /// Whether the relief is also seen through the open borders and from below, as a solid slab. It implies
    /// [`silhouettes`](Self::silhouettes).
    pub sides: bool,
}

impl ReliefSurface {
    /// A white, matt surface at the origin, with every option off.
    pub fn new(map: impl Into<Arc<DistanceMap>>, meshes: Vec<MeshData>, depth: f32) -> Self {
        Self {
            map: map.into(),
            meshes,
            depth,
            transform: DAffine3::IDENTITY,
            color: Vec3::ONE,
            color_maps: Vec::new(),
            normal_map: None,
            roughness: 1.0,
            metallic: 0.0,
            self_shadows: false,
            silhouettes: false,
            sides: false,
        }
    }

    /// A rectangle from the origin to `(size.x, 0, size.y)` that faces up, with U along X and V along Z. It shows the
    /// map once, with clipped silhouettes.
    pub fn quad(map: impl Into<Arc<DistanceMap>>, size: Vec2, depth: f32) -> Self {
        let mesh = parallelogram(Vec3::ZERO, [Vec3::X * size.x, Vec3::Z * size.y], [Vec2::ZERO, Vec2::ONE]);
        Self { silhouettes: true, ..Self::new(map, vec![mesh], depth) }
    }

    pub(super) fn check(&self) -> Result<(), String> {
        if !(self.depth > 0.0 && self.depth.is_finite()) {
            return Err(format!("its depth is {}; it must be above zero", self.depth));
        }
        if !(self.color.is_finite() && self.roughness.is_finite() && self.metallic.is_finite()) {
            return Err("its colour, roughness or metallic factor is not finite".into());
        }
        if let Some(index) = self.color_maps.iter().position(|map| map.size() != self.color_maps[0].size()) {
            return Err(format!("colour map {index} is not the size of the first"));
        }
        check_transform(&self.transform)
    }
}

pub(super) fn check_transform(transform: &DAffine3) -> Result<(), String> {
    let is_sound = transform.is_finite() && transform.matrix3.determinant() != 0.0;
    if is_sound { Ok(()) } else { Err("its transform is not finite, or flattens it".into()) }
}

/// Two triangles with U along `edges[0]` and V along `edges[1]`, facing the side from which the picture reads properly.
pub(crate) fn parallelogram(corner: Vec3, edges: [Vec3; 2], [first_uv, last_uv]: [Vec2; 2]) -> MeshData {
    let corners = [Vec2::ZERO, Vec2::X, Vec2::Y, Vec2::ONE];
    let positions = corners.map(|at| corner + edges[0] * at.x + edges[1] * at.y);
    let uvs = corners.map(|at| first_uv + (last_uv - first_uv) * at).to_vec();
    MeshData { uvs, ..MeshData::new(positions.to_vec(), vec![0, 2, 1, 1, 2, 3]) }
}
