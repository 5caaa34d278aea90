//! Low-polygon art from a few solids, coloured by vertex.

use std::f32::consts::TAU;

use glam::{Affine3A, Vec2, Vec3, Vec4};

use crate::formats::model::{Material, MeshData, Model};
use crate::srgb::linear_from_srgb;
use crate::tube::{self, Corner};

/// Linear light from `0xRRGGBB` in sRGB.
pub(super) fn rgb(hex: u32) -> Vec3 {
    Vec3::from([16, 8, 0].map(|shift| linear_from_srgb(f32::from((hex >> shift) as u8) / 255.0)))
}

/// A level ellipse in a [`loft`](MeshBuilder::loft).
#[derive(Clone, Copy)]
pub(super) struct LoftRing {
    pub centre: Vec3,
    /// Along X and Z.
    pub radii: Vec2,
    /// The two joints that it follows equally, if it is skinned.
    pub joints: Option<[u16; 2]>,
}

#[derive(Default)]
pub(super) struct MeshBuilder {
    pub mesh: MeshData,
    /// Places the solids that follow. It must not mirror.
    pub transform: Affine3A,
    is_two_sided: bool,
}

impl MeshBuilder {
    /// A flat, convex polygon, counter-clockwise from its front.
    pub fn face(&mut self, corners: &[Vec3], color: Vec3) {
        let fan = (2..corners.len() as u32).flat_map(|corner| [0, corner - 1, corner]);
        self.add(MeshData::new(corners.to_vec(), fan.collect()), color);
    }

    /// A polygon that shows from both sides. The material is shared, so the whole model then does.
    pub fn two_sided_face<const N: usize>(&mut self, corners: [Vec3; N], color: Vec3) {
        self.is_two_sided = true;
        self.face(&corners, color);
    }

    /// A rectangle that faces +Z, from the middle of its lower edge.
    pub fn panel(&mut self, foot: [f32; 3], [width, height]: [f32; 2], color: Vec3) {
        let corners = [(-0.5, 0.0), (0.5, 0.0), (0.5, 1.0), (-0.5, 1.0)];
        self.face(&corners.map(|(x, y)| Vec3::from(foot) + Vec3::new(x * width, y * height, 0.0)), color);
    }

    /// The same with a round head.
    pub fn arch(&mut self, foot: [f32; 3], [width, height]: [f32; 2], color: Vec3) {
        let radius = 0.5 * width;
        let head = (0..=6).map(|step| (TAU * step as f32 / 12.0).sin_cos());
        let head = head.map(|(sin, cos)| Vec3::new(radius * cos, height - radius + radius * sin, 0.0));
        let outline = [-radius * Vec3::X, radius * Vec3::X].into_iter().chain(head);
        self.face(&outline.map(|point| point + Vec3::from(foot)).collect::<Vec<_>>(), color);
    }

    /// A box, from the middle of its base.
    pub fn block(&mut self, foot: [f32; 3], size: [f32; 3], color: Vec3) {
        let corner = |bits: u32| {
            let unit = Vec3::from([0, 1, 2].map(|axis| (bits >> axis & 1) as f32));
            Vec3::from(foot) + (unit - Vec3::new(0.5, 0.0, 0.5)) * Vec3::from(size)
        };
        for side in [[0, 4, 6, 2], [1, 3, 7, 5], [0, 1, 5, 4], [2, 6, 7, 3], [0, 2, 3, 1], [4, 5, 7, 6]] {
            self.face(&side.map(corner), color);
        }
    }

    /// A faceted solid of revolution. `profile` is radii and heights, with the outside on its right as it rises.
    pub fn lathe(&mut self, foot: [f32; 3], sides: usize, profile: &[[f32; 2]], color: Vec3) {
        let ring = |&[radius, height]: &[f32; 2]| LoftRing {
            centre: Vec3::from(foot) + Vec3::Y * height,
            radii: Vec2::splat(radius),
            joints: None,
        };
        let mut solid = triangulate(sides, &profile.iter().map(ring).collect::<Vec<_>>());
        solid.generate_flat_normals();
        self.add(solid, color);
    }

    /// A smooth surface over `rings`, from the lowest up. A ring of no size closes it.
    pub fn loft(&mut self, sides: usize, rings: &[LoftRing], color: Vec3) {
        self.add(triangulate(sides, rings), color);
    }

    /// Multiplies the colour of each vertex from `first` on by a function of its position.
    pub fn multiply_colors(&mut self, first: usize, factor: impl Fn(Vec3) -> Vec3) {
        for (color, position) in self.mesh.colors.iter_mut().zip(&self.mesh.positions).skip(first) {
            *color = (*color * factor(*position).extend(1.0)).min(Vec4::ONE);
        }
    }

    pub fn into_model(self) -> Model {
        Model::new(self.mesh, Material { roughness: 0.9, double_sided: self.is_two_sided, ..Material::default() })
    }

    fn add(&mut self, mut solid: MeshData, color: Vec3) {
        solid.positions.iter_mut().for_each(|position| *position = self.transform.transform_point3(*position));
        solid.generate_smooth_normals();
        let mesh = &mut self.mesh;
        let first = mesh.positions.len() as u32;
        mesh.indices.extend(solid.indices.iter().map(|vertex| first + vertex));
        mesh.positions.extend(solid.positions);
        mesh.normals.extend(solid.normals);
        mesh.joints.extend(solid.joints);
        mesh.weights.extend(solid.weights);
        mesh.colors.resize(mesh.positions.len(), color.extend(1.0));
    }
}

/// The triangles over `rings`. A ring of no size is a single vertex.
fn triangulate(sides: usize, rings: &[LoftRing]) -> MeshData {
    let (mut mesh, mut vertices) = (MeshData::default(), Vec::new());
    for &LoftRing { centre, radii, joints } in rings {
        let ring = tube::Ring { centre, axes: [Vec3::Z * radii.y, Vec3::X * radii.x], radius: 1.0 };
        let count = if radii == Vec2::ZERO { 1 } else { sides };
        vertices.push(mesh.positions.len()..mesh.positions.len() + count);
        for side in 0..count {
            // Half a step round, so that four sides make a box that is square to the axes.
            mesh.positions.push(ring.point(TAU * (side as f32 + 0.5) / sides as f32));
            mesh.joints.extend(joints.map(|[a, b]| [a, b, a, a]));
            mesh.weights.extend(joints.map(|_| [0.5, 0.5, 0.0, 0.0]));
        }
    }
    for quad in tube::quads(0..rings.len() - 1, sides) {
        let [a, b, c, d] =
            quad.map(|Corner { ring, side }| (vertices[ring].start + side % vertices[ring].len()) as u32);
        mesh.indices
            .extend([(a != b).then_some([a, b, c]), (c != d).then_some([a, c, d])].into_iter().flatten().flatten());
    }
    mesh
}
