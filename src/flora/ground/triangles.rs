//! Triangles to plant on: the trait that meshes and voxels meet plants at, and a store that implements it.

use glam::{DAffine3, DVec2, DVec3, Vec3, Vec3Swizzles};

use super::GroundPoint;
use crate::flora::Materials;
use crate::formats::model::MeshData;

/// A triangle of ground, in the world. Plants grow on it if its front faces up.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct GroundTriangle {
    /// Counter-clockwise from its front.
    pub corners: [DVec3; 3],
    /// The shading normal at each corner, which grass is lit by.
    pub normals: [Vec3; 3],
    /// What [`Rules::materials`](crate::flora::Rules::materials) is matched with.
    pub material: Materials,
}

impl GroundTriangle {
    /// A flat-shaded triangle.
    pub fn new(corners: [DVec3; 3], material: Materials) -> Self {
        Self { corners, normals: [face_normal(corners); 3], material }
    }

    pub(in crate::flora) fn ends(&self) -> [DVec2; 2] {
        let [a, b, c] = self.corners.map(|corner| corner.xz());
        [a.min(b).min(c), a.max(b).max(c)]
    }

    pub(in crate::flora) fn flatness(&self) -> f32 {
        face_normal(self.corners).y
    }

    /// The point over or under `place`. One on an edge belongs to exactly one of the triangles that share it.
    pub(in crate::flora) fn ground_at(&self, place: DVec2) -> Option<GroundPoint> {
        let mut weights = [0.0; 3];
        for (opposite, weight) in weights.iter_mut().enumerate() {
            let [from, to] = [1, 2].map(|step| self.corners[(opposite + step) % 3].xz());
            // Both triangles work from the same end of an edge, so they round alike.
            let is_forward = from.to_array() < to.to_array();
            let (start, end) = if is_forward { (from, to) } else { (to, from) };
            let side = (place - start).perp_dot(end - start);
            if (side >= 0.0) != is_forward {
                return None;
            }
            *weight = side.abs();
        }
        let weights = DVec3::from(weights) / weights.iter().sum::<f64>();
        let normal: Vec3 = self.normals.iter().zip(weights.to_array()).map(|(at, share)| *at * share as f32).sum();
        let height = weights.dot(self.corners.map(|corner| corner.y).into());
        height.is_finite().then(|| GroundPoint {
            height,
            normal: normal.normalize_or(Vec3::Y),
            flatness: self.flatness(),
        })
    }
}

fn face_normal([a, b, c]: [DVec3; 3]) -> Vec3 {
    (b - a).cross(c - a).normalize_or_zero().as_vec3()
}

/// Ground of any shape, bridges and overhangs included. Implement it over your own collision tree, or use a
/// [`TriangleSoup`].
pub trait TriangleSource: Send + Sync {
    /// Visits, once each and at any height, every triangle that reaches into the rectangle from `low` to `high` of the
    /// world's x and z. It may visit others too. Tell [`Flora::mark_changed`](crate::flora::Flora::mark_changed) when
    /// the answer changes.
    fn triangles_in(&self, low: DVec2, high: DVec2, visit: &mut dyn FnMut(&GroundTriangle));
}

/// Triangles in a tree of rectangles. It keeps only those that face up.
pub struct TriangleSoup {
    triangles: Vec<GroundTriangle>,
    /// Node `n` has the children `2n + 1` and `2n + 2`, which halve its triangles.
    nodes: Vec<[DVec2; 2]>,
}

impl TriangleSoup {
    const IN_A_LEAF: usize = 8;

    /// Sorts `triangles` into a tree.
    pub fn new(triangles: impl IntoIterator<Item = GroundTriangle>) -> Self {
        let mut triangles: Vec<_> = triangles.into_iter().filter(|triangle| triangle.flatness() > 0.0).collect();
        let mut nodes =
            vec![[DVec2::MAX, DVec2::MIN]; 2 * triangles.len().div_ceil(Self::IN_A_LEAF).next_power_of_two()];
        Self::build(&mut nodes, 0, &mut triangles);
        Self { triangles, nodes }
    }

    /// The triangles of `mesh` once `to_world` has placed it, which may mirror it.
    pub fn triangles_of(
        mesh: &MeshData,
        to_world: DAffine3,
        material: Materials,
    ) -> impl Iterator<Item = GroundTriangle> {
        let for_normals = to_world.matrix3.inverse().transpose();
        let order = if to_world.matrix3.determinant() < 0.0 { [0, 2, 1] } else { [0, 1, 2] };
        mesh.indices.as_chunks::<3>().0.iter().filter_map(move |indices| {
            let vertices = order.map(|corner| indices[corner] as usize);
            let [a, b, c] = vertices.map(|at| Some(to_world.transform_point3(mesh.positions.get(at)?.as_dvec3())));
            let flat = GroundTriangle::new([a?, b?, c?], material);
            let normal =
                |at| (for_normals * mesh.normals.get(at).map(|normal: &Vec3| normal.as_dvec3())?).try_normalize();
            let normals = vertices.map(|at| normal(at).map_or(flat.normals[0], |normal| normal.as_vec3()));
            Some(GroundTriangle { normals, ..flat })
        })
    }

    fn build(nodes: &mut [[DVec2; 2]], node: usize, triangles: &mut [GroundTriangle]) {
        let ends = triangles.iter().map(GroundTriangle::ends);
        let [low, high] = ends.fold(nodes[node], |[low, high], [from, to]| [low.min(from), high.max(to)]);
        nodes[node] = [low, high];
        if triangles.len() > Self::IN_A_LEAF {
            let (axis, half) = ((high - low).max_position(), triangles.len() / 2);
            let centre = |triangle: &GroundTriangle| triangle.ends().iter().map(|end| end[axis]).sum::<f64>();
            triangles.select_nth_unstable_by(half, |a, b| centre(a).total_cmp(&centre(b)));
            Self::build(nodes, 2 * node + 1, &mut triangles[..half]);
            Self::build(nodes, 2 * node + 2, &mut triangles[half..]);
        }
    }

    fn search(
        &self,
        node: usize,
        triangles: &[GroundTriangle],
        ends: [DVec2; 2],
        visit: &mut dyn FnMut(&GroundTriangle),
    ) {
        let [low, high] = self.nodes[node];
        if low.cmpgt(ends[1]).any() || high.cmplt(ends[0]).any() {
        } else if triangles.len() > Self::IN_A_LEAF {
            let (first, second) = triangles.split_at(triangles.len() / 2);
            self.search(2 * node + 1, first, ends, visit);
            self.search(2 * node + 2, second, ends, visit);
        } else {
            triangles.iter().for_each(visit);
        }
    }
}

impl TriangleSource for TriangleSoup {
    fn triangles_in(&self, low: DVec2, high: DVec2, visit: &mut dyn FnMut(&GroundTriangle)) {
        self.search(0, &self.triangles, [low, high], visit);
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_point_on_an_edge_or_a_corner_has_one_triangle() {
        let at = |x: i32, z: i32| DVec3::new(x.into(), 0.0, z.into());
        let cells = (-2..2).flat_map(|x| (-2..2).map(move |z| (x, z)));
        let triangles = cells.flat_map(|(x, z)| {
            [[at(x, z), at(x, z + 1), at(x + 1, z + 1)], [at(x, z), at(x + 1, z + 1), at(x + 1, z)]]
        });
        let soup = TriangleSoup::new(triangles.map(|corners| GroundTriangle::new(corners, Materials::MEADOW)));
        for place in (-6..=6).flat_map(|x| (-6..=6).map(move |z| DVec2::new(x.into(), z.into()) / 4.0)) {
            let mut found = 0;
            soup.triangles_in(place, place, &mut |triangle| found += usize::from(triangle.ground_at(place).is_some()));
            assert_eq!(found, 1, "{place}");
        }
    }
}
