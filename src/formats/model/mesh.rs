//! Indexed triangles, an array for each attribute.

use glam::{Affine3A, DVec3, Vec2, Vec3, Vec4};

use super::InvalidModel;

/// Indexed triangles. Each attribute has one element for each position, or is empty and so absent.
#[derive(Clone, Debug, Default, PartialEq)]
#[non_exhaustive]
pub struct MeshData {
    /// Metres.
    pub positions: Vec<Vec3>,
    /// Of unit length.
    pub normals: Vec<Vec3>,
    /// Linear, with alpha.
    pub colors: Vec<Vec4>,
    /// (0, 0) is a picture's top left corner.
    pub uvs: Vec<Vec2>,
    /// Along +U. The bitangent, towards the picture's top, is `normal × tangent.xyz * tangent.w`.
    pub tangents: Vec<Vec4>,
    /// Indices into the model's skinning matrices.
    pub joints: Vec<[u16; 4]>,
    /// The share of each joint; they sum to 1.
    pub weights: Vec<[f32; 4]>,
    /// Three for each triangle, counter-clockwise from its front.
    pub indices: Vec<u32>,
}

impl MeshData {
    /// Triangles with no other attribute.
    pub fn new(positions: Vec<Vec3>, indices: Vec<u32>) -> Self {
        Self { positions, indices, ..Self::default() }
    }

    /// Copies a host's own arrays, with indices of 8, 16 or 32 bits. `normals` and `uvs` may be empty.
    ///
    /// ```
    /// # use orogen::formats::model::MeshData;
    /// let corners = [[0.0, 0.0, 0.0], [1.0, 0.0, 0.0], [0.0, 1.0, 0.0]];
    /// let mesh = MeshData::from_slices(&corners, &[], &[[0.5, 0.25]; 3], &[0_u16, 1, 2]);
    /// assert!(mesh.check().is_ok() && mesh.positions[2].y == 1.0 && mesh.uvs[0].y == 0.25 && mesh.indices == [0, 1, 2]);
    /// ```
    pub fn from_slices(
        positions: &[[f32; 3]],
        normals: &[[f32; 3]],
        uvs: &[[f32; 2]],
        indices: &[impl Copy + Into<u32>],
    ) -> Self {
        Self {
            normals: bytemuck::cast_slice(normals).to_vec(),
            uvs: bytemuck::cast_slice(uvs).to_vec(),
            ..Self::new(bytemuck::cast_slice(positions).to_vec(), indices.iter().map(|&index| index.into()).collect())
        }
    }

    /// Whether it has joints.
    pub(crate) fn is_skinned(&self) -> bool {
        !self.joints.is_empty()
    }

    /// Checks that the attributes are of one length and finite, and that the indices are whole triangles in range.
    pub fn check(&self) -> Result<(), InvalidModel> {
        let count = self.positions.len();
        check_attribute("position", &self.positions, count, |position| position.is_finite())?;
        check_attribute("normal", &self.normals, count, |normal| normal.is_finite())?;
        check_attribute("colour", &self.colors, count, |color| color.is_finite())?;
        check_attribute("UV", &self.uvs, count, |uv| uv.is_finite())?;
        check_attribute("tangent", &self.tangents, count, |tangent| tangent.is_finite())?;
        check_attribute("joint", &self.joints, count, |_| true)?;
        check_attribute("weight", &self.weights, count, |weights| Vec4::from(*weights).is_finite())?;
        if self.joints.len() != self.weights.len() {
            return Err(InvalidModel("it has joints or weights, but not both".into()));
        }
        if !self.indices.len().is_multiple_of(3) {
            return Err(InvalidModel(format!("its {} indices are not whole triangles", self.indices.len())));
        }
        match self.indices.iter().enumerate().find(|(_, vertex)| **vertex as usize >= count) {
            Some((at, vertex)) => {
                Err(InvalidModel(format!("triangle {} uses vertex {vertex}, and there are {count}", at / 3)))
            }
            None => Ok(()),
        }
    }

    /// Replaces the normals with the mean of those of the triangles round each vertex, weighted by area.
    /// Triangles with an index out of range are ignored.
    pub fn generate_smooth_normals(&mut self) {
        let mut sums = vec![DVec3::ZERO; self.positions.len()];
        for triangle in self.indices.as_chunks().0 {
            if let Some(area) = self.area_vector(triangle) {
                triangle.iter().for_each(|vertex| sums[*vertex as usize] += area);
            }
        }
        self.normals = sums.into_iter().map(|sum| sum.normalize_or(DVec3::Y).as_vec3()).collect();
    }

    /// Gives each triangle vertices of its own, with its own normal. Triangles with an index out of range are dropped.
    pub fn generate_flat_normals(&mut self) {
        self.unweld();
        self.generate_smooth_normals();
    }

    /// Gives each corner a vertex of its own.
    pub(crate) fn unweld(&mut self) {
        let triangles = self.indices.as_chunks().0.iter().filter(|triangle| self.area_vector(triangle).is_some());
        let corners: Vec<u32> = triangles.flatten().copied().collect();
        self.keep_vertices(&corners);
        self.indices = (0..corners.len() as u32).collect();
    }

    /// Makes vertex `i` what vertex `kept[i]` was. The indices are the caller's to set.
    pub(crate) fn keep_vertices(&mut self, kept: &[u32]) {
        fn gather<T: Copy>(attribute: &mut Vec<T>, kept: &[u32]) {
            *attribute = kept.iter().filter_map(|vertex| attribute.get(*vertex as usize).copied()).collect();
        }
        gather(&mut self.positions, kept);
        gather(&mut self.normals, kept);
        gather(&mut self.colors, kept);
        gather(&mut self.uvs, kept);
        gather(&mut self.tangents, kept);
        gather(&mut self.joints, kept);
        gather(&mut self.weights, kept);
    }

    /// Each position, moved by the skinning matrices of [`Skeleton::pose`](super::Skeleton::pose) if it has joints.
    pub fn posed_positions<'a>(&'a self, pose: &'a [Affine3A]) -> impl Iterator<Item = Vec3> + 'a {
        self.positions.iter().enumerate().map(|(vertex, &position)| {
            let Some((joints, weights)) = self.joints.get(vertex).zip(self.weights.get(vertex)) else {
                return position;
            };
            let moved = |joint: u16| pose.get(usize::from(joint)).map_or(position, |to| to.transform_point3(position));
            joints.iter().zip(weights).map(|(joint, weight)| moved(*joint) * *weight).sum()
        })
    }

    /// In `f64`, so that neither tiny nor huge triangles lose their direction.
    fn area_vector(&self, triangle: &[u32; 3]) -> Option<DVec3> {
        let [a, b, c] = triangle.map(|vertex| self.positions.get(vertex as usize).map(|position| position.as_dvec3()));
        Some((b? - a?).cross(c? - a?))
    }
}

fn check_attribute<T>(name: &str, values: &[T], count: usize, is_finite: fn(&T) -> bool) -> Result<(), InvalidModel> {
    if !values.is_empty() && values.len() != count {
        return Err(InvalidModel(format!("it has {count} positions but {} {name}s", values.len())));
    }
    match values.iter().position(|value| !is_finite(value)) {
        Some(vertex) => Err(InvalidModel(format!("the {name} of vertex {vertex} is not finite"))),
        None => Ok(()),
    }
}

/// Indexed triangles in world space, anticlockwise from outside.
#[derive(Clone, Debug, Default, PartialEq)]
#[non_exhaustive]
pub struct WorldMesh {
    /// The vertices.
    pub positions: Vec<DVec3>,
    /// One for each vertex, or none at all.
    pub normals: Vec<Vec3>,
    /// Three indices into the vertices each.
    pub triangles: Vec<[u32; 3]>,
}
