//! A whole model: its parts, and the materials and skeleton that they share.

use std::sync::Arc;

use glam::{Affine3A, Vec3};

use super::{InvalidModel, Material, MeshData, PoseScratch, Skeleton};

/// Triangles of one material, and each place in the model where they stand.
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct Part {
    /// The triangles. Parts that share them share the pointer.
    pub mesh: Arc<MeshData>,
    /// An index into [`Model::materials`].
    pub material: usize,
    /// From the mesh's space to the model's; any may be mirrored or sheared. A skinned part has one, the identity.
    pub transforms: Vec<Affine3A>,
    /// Your own levels of detail, each coarser than the one before; at most seven. A part that has any gets no
    /// generated ones. Only [`Meshes`](crate::mesh::Meshes) uses them.
    pub coarser_levels: Vec<CoarserLevel>,
}

/// What takes the place of a part's mesh from afar.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct CoarserLevel {
    /// It has normals, UVs, tangents and joints exactly if the part's mesh has. With no triangles, the part vanishes.
    pub mesh: Arc<MeshData>,
    /// How far it strays from the part's mesh, in the units of its positions. It is drawn once that much covers less
    /// than [`lod_pixels`](crate::mesh::MeshSettings::lod_pixels) on screen.
    pub error: f32,
}

impl CoarserLevel {
    /// A level that strays by `error`.
    pub fn new(mesh: impl Into<Arc<MeshData>>, error: f32) -> Self {
        Self { mesh: mesh.into(), error }
    }
}

crate::shader_constants::shader_constants! { "mesh/constants.glsl":
    const MAX_LEVELS: usize;
}

impl Part {
    /// A part that stands once, untransformed.
    pub fn new(mesh: impl Into<Arc<MeshData>>, material: usize) -> Self {
        Self { mesh: mesh.into(), material, transforms: vec![Affine3A::IDENTITY], coarser_levels: Vec::new() }
    }
}

/// Everything that one model file draws, in metres, with +Y up.
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct Model {
    /// The geometry.
    pub parts: Vec<Part>,
    /// What the parts refer to.
    pub materials: Vec<Material>,
    /// Moves every part that has joints. Rigid animation is a skin with one joint.
    pub skeleton: Option<Skeleton>,
    /// What a reader skipped or replaced, a sentence each.
    pub warnings: Vec<String>,
}

impl Model {
    /// A model of one part.
    pub fn new(mesh: impl Into<Arc<MeshData>>, material: Material) -> Self {
        Self { parts: vec![Part::new(mesh, 0)], materials: vec![material], ..Self::default() }
    }

    /// Checks every mesh, transform and index. Models from the readers have passed.
    pub fn check(&self) -> Result<(), InvalidModel> {
        for (index, part) in self.parts.iter().enumerate() {
            self.check_part(part).map_err(|cause| InvalidModel(format!("part {index}: {cause}")))?;
        }
        match self.materials.iter().position(|material| !material.is_finite()) {
            Some(index) => Err(InvalidModel(format!("material {index} has a number that is not finite"))),
            None => Ok(()),
        }
    }

    fn check_part(&self, part: &Part) -> Result<(), String> {
        self.check_mesh(&part.mesh)?;
        if part.material >= self.materials.len() {
            return Err(format!("it uses material {}, and there are {}", part.material, self.materials.len()));
        }
        if let Some(index) = part.transforms.iter().position(|transform| !transform.is_finite()) {
            return Err(format!("transform {index} is not finite"));
        }
        if part.mesh.is_skinned() && part.transforms != [Affine3A::IDENTITY] {
            return Err("it is skinned, so its one transform must be the identity".into());
        }
        if part.coarser_levels.len() >= MAX_LEVELS {
            return Err(format!(
                "it has {} coarser levels, and {} is the most",
                part.coarser_levels.len(),
                MAX_LEVELS - 1
            ));
        }
        let mut least_error = 0.0;
        for (number, level) in (1..).zip(&part.coarser_levels) {
            self.check_level(&part.mesh, level, least_error).map_err(|cause| format!("level {number}: {cause}"))?;
            least_error = level.error;
        }
        Ok(())
    }

    fn check_level(&self, finest: &MeshData, level: &CoarserLevel, least_error: f32) -> Result<(), String> {
        self.check_mesh(&level.mesh)?;
        if !(least_error..f32::INFINITY).contains(&level.error) {
            return Err(format!("its error is {}; it must be finite, and at least {least_error}", level.error));
        }
        let absent = |mesh: &MeshData| {
            [mesh.normals.len(), mesh.uvs.len(), mesh.tangents.len(), mesh.joints.len()].map(|count| count == 0)
        };
        let differing = (0..4).find(|at| absent(finest)[*at] != absent(&level.mesh)[*at]);
        match differing.filter(|_| !level.mesh.indices.is_empty()) {
            Some(at) => Err(format!(
                "it and the part's mesh must both have {}, or neither",
                ["normals", "UVs", "tangents", "joints"][at]
            )),
            None => Ok(()),
        }
    }

    fn check_mesh(&self, mesh: &MeshData) -> Result<(), String> {
        mesh.check().map_err(|error| error.0)?;
        let count = self.skeleton.as_ref().map_or(0, Skeleton::joint_count);
        match mesh.joints.as_flattened().iter().enumerate().find(|(_, joint)| usize::from(**joint) >= count) {
            Some((at, joint)) => Err(format!("vertex {} uses joint {joint}, and there are {count}", at / 4)),
            None => Ok(()),
        }
    }

    /// The triangles drawn, counting a part once for each place where it stands.
    pub fn triangle_count(&self) -> u64 {
        self.parts.iter().map(|part| (part.mesh.indices.len() / 3) as u64 * part.transforms.len() as u64).sum()
    }

    /// The lowest and highest corner of a box round the rest pose; `None` if nothing is drawn.
    ///
    /// It is exact, except round a part that stands in many places, whose own box is used.
    pub fn bounds(&self) -> Option<[Vec3; 2]> {
        const MAX_EXACT_PLACES: usize = 16;
        let rest = self.rest_pose();
        let of_part = |part: &Part| {
            let mut points: Vec<_> = part.mesh.posed_positions(&rest).collect();
            if part.transforms.len() > MAX_EXACT_PLACES {
                let ends = enclose(points)?;
                points = (0..8).map(|at| Vec3::new(ends[at & 1].x, ends[at >> 1 & 1].y, ends[at >> 2].z)).collect();
            }
            enclose(part.transforms.iter().flat_map(|place| points.iter().map(|point| place.transform_point3(*point))))
        };
        enclose(self.parts.iter().filter_map(of_part).flatten())
    }

    pub(super) fn rest_pose(&self) -> Vec<Affine3A> {
        let mut rest = vec![Affine3A::IDENTITY; self.skeleton.as_ref().map_or(0, Skeleton::joint_count)];
        if let Some(skeleton) = &self.skeleton {
            skeleton.pose(None, 0.0, &mut PoseScratch::default(), &mut rest);
        }
        rest
    }
}

/// The lowest and highest corner of the box round `points`.
pub(crate) fn enclose(points: impl IntoIterator<Item = Vec3>) -> Option<[Vec3; 2]> {
    points.into_iter().map(|point| [point; 2]).reduce(|[low, high], [point, _]| [low.min(point), high.max(point)])
}
