//! The control mesh of a subdivision surface.

use std::collections::HashMap;
use std::ops::Range;

use glam::{Vec2, Vec3};

use super::InvalidModel;
use crate::shader_constants::shader_constant;

/// In place of a twin, on an open boundary.
pub(crate) const NO_TWIN: u32 = shader_constant!("subdiv/constants.glsl", NONE) as u32;

/// The control mesh of a Catmull-Clark surface: polygons that share points, anticlockwise from outside.
///
/// Sharpness is OpenSubdiv's: the number of steps for which a feature stays sharp, fractions included. From
/// [`Cage::SHARP`] on, it stays so for ever. Open boundaries are always that sharp.
#[derive(Clone, Debug, Default, PartialEq)]
#[non_exhaustive]
pub struct Cage {
    /// Metres. Some may be unused.
    pub points: Vec<Vec3>,
    /// The number of corners of each face.
    pub face_sizes: Vec<u32>,
    /// The point at each corner, face after face.
    pub corners: Vec<u32>,
    /// One for each corner, so that seams need no extra points. If empty, each face takes the whole of a map.
    pub uvs: Vec<Vec2>,
    /// Linear, and one for each corner; or empty.
    pub colors: Vec<Vec3>,
    /// The two points of an edge, and its sharpness.
    pub creases: Vec<([u32; 2], f32)>,
    /// A point, and its sharpness.
    pub sharp_points: Vec<(u32, f32)>,
    /// Whether a boundary is rounded off at a point of only one face. By default it has a corner there.
    pub round_corners: bool,
}

/// How messages name a cage's elements, which depends on where it came from.
pub(crate) struct Names<'a> {
    pub point: &'a dyn Fn(u32) -> String,
    pub face: &'a dyn Fn(usize) -> String,
}

impl Names<'_> {
    pub const BY_INDEX: Names<'static> =
        Names { point: &|point| format!("point {point}"), face: &|face| format!("face {face}") };

    fn edge(&self, [from, to]: [u32; 2]) -> String {
        format!("the edge from {} to {}", (self.point)(from), (self.point)(to))
    }
}

/// How a cage's faces meet. A corner also stands for the edge that leaves it.
pub(crate) struct Adjacency {
    /// Each corner's face.
    pub faces: Vec<Range<u32>>,
    /// The corner whose edge runs the other way.
    pub twins: Vec<u32>,
    pub sharpness: Vec<f32>,
}

impl Cage {
    /// The sharpness of what is never rounded: 10.
    pub const SHARP: f32 = shader_constant!("subdiv/constants.glsl", INFINITELY_SHARP) as f32;
    /// The most corners of one face, and the most faces round one point.
    pub const MAX_VALENCE: u32 = 1024;
    /// The most corners of all faces together.
    pub const MAX_CORNERS: usize = 1 << 20;

    /// Copies a host's own arrays, with indices of 8, 16 or 32 bits.
    ///
    /// ```
    /// # use orogen::formats::model::Cage;
    /// let points = [[0.0, 0.0, 0.0], [1.0, 0.0, 0.0], [1.0, 1.0, 0.0], [0.0, 1.0, 0.0], [0.5, 2.0, 0.0]];
    /// let mut cage = Cage::from_slices(&points, &[4, 3], &[0_u16, 1, 2, 3, 3, 2, 4]);
    /// cage.creases.push(([2, 3], 1.5));
    /// assert!(cage.check().is_ok());
    /// ```
    pub fn from_slices(points: &[[f32; 3]], face_sizes: &[u32], corners: &[impl Copy + Into<u32>]) -> Self {
        Self {
            points: bytemuck::cast_slice(points).to_vec(),
            face_sizes: face_sizes.to_vec(),
            corners: corners.iter().map(|&point| point.into()).collect(),
            ..Self::default()
        }
    }

    /// Checks that it can be subdivided. The error names the element at fault, counting from 0.
    pub fn check(&self) -> Result<(), InvalidModel> {
        self.adjacency(&Names::BY_INDEX).map(drop).map_err(InvalidModel)
    }

    /// The corners of each face.
    pub(crate) fn faces(&self) -> impl Iterator<Item = Range<u32>> + '_ {
        self.face_sizes.iter().scan(0, |start, size| Some(std::mem::replace(start, *start + size)..*start))
    }

    pub(crate) fn adjacency(&self, names: &Names<'_>) -> Result<Adjacency, String> {
        self.check_sizes(names)?;
        self.check_values(names)?;
        let faces: Vec<_> = self.faces().flat_map(|face| std::iter::repeat_n(face.clone(), face.len())).collect();
        let count = faces.len();
        let mut adjacency = Adjacency { faces, twins: vec![NO_TWIN; count], sharpness: vec![0.0; count] };
        let edges = self.pair_edges(&mut adjacency, names)?;
        self.check_rings(&adjacency, names)?;
        for &([from, to], sharpness) in &self.creases {
            let sides = [[from, to], [to, from]].map(|ends| edges.get(&ends));
            if sides == [None; 2] {
                return Err(format!("a crease names {}, which no face has", names.edge([from, to])));
            }
            sides.into_iter().flatten().for_each(|corner| adjacency.sharpness[*corner as usize] = sharpness);
        }
        for (sharpness, twin) in adjacency.sharpness.iter_mut().zip(&adjacency.twins) {
            *sharpness = if *twin == NO_TWIN { Self::SHARP } else { sharpness.clamp(0.0, Self::SHARP) };
        }
        Ok(adjacency)
    }

    fn check_sizes(&self, names: &Names<'_>) -> Result<(), String> {
        let (count, most) = (self.corners.len(), Self::MAX_VALENCE);
        if self.face_sizes.is_empty() {
            return Err("it has no faces to subdivide".into());
        }
        if count.max(self.points.len()) > Self::MAX_CORNERS {
            return Err(format!("it has over {} corners or points; draw it as a mesh", Self::MAX_CORNERS));
        }
        if let Some((face, size)) = self.face_sizes.iter().enumerate().find(|(_, size)| !(3..=most).contains(size)) {
            return Err(format!("{} has {size} corners; give it from 3 to {most}", (names.face)(face)));
        }
        let needed: usize = self.face_sizes.iter().map(|size| *size as usize).sum();
        if needed != count {
            return Err(format!("its faces need {needed} corners, and there are {count}"));
        }
        let attributes = [("UVs", self.uvs.len()), ("colours", self.colors.len())];
        match attributes.into_iter().find(|(_, length)| ![0, count].contains(length)) {
            Some((name, length)) => Err(format!("it has {count} corners but {length} {name}")),
            None => Ok(()),
        }
    }

    fn check_values(&self, names: &Names<'_>) -> Result<(), String> {
        let mut last_face = vec![usize::MAX; self.points.len()];
        for (face, corner) in self.faces().enumerate().flat_map(|(face, all)| all.map(move |at| (face, at as usize))) {
            let point = self.corners[corner];
            let fault = |cause: &str| Err(format!("{} uses {}{cause}", (names.face)(face), (names.point)(point)));
            match last_face.get_mut(point as usize).map(|last| std::mem::replace(last, face)) {
                None => return fault(&format!(", and there are {}", self.points.len())),
                Some(last) if last == face => return fault(" twice; split the face, or drop the corner"),
                Some(_) if !self.points[point as usize].is_finite() => return fault(", which is not finite"),
                Some(_) => {}
            }
            let (uv, color) = (self.uvs.get(corner), self.colors.get(corner));
            if !(uv.is_none_or(|uv| uv.is_finite()) && color.is_none_or(|color| color.is_finite())) {
                return fault(" with a UV or colour that is not finite");
            }
        }
        let of_creases = self.creases.iter().flat_map(|(ends, sharpness)| ends.map(|end| (end, *sharpness)));
        for (point, sharpness) in of_creases.chain(self.sharp_points.iter().copied()) {
            if point as usize >= self.points.len() {
                return Err(format!("{} is made sharp, and there are {}", (names.point)(point), self.points.len()));
            } else if sharpness.is_nan() {
                return Err(format!("a sharpness at {} is not a number", (names.point)(point)));
            }
        }
        Ok(())
    }

    /// Fills in the twins, and returns the corner of each directed edge.
    fn pair_edges(&self, adjacency: &mut Adjacency, names: &Names<'_>) -> Result<HashMap<[u32; 2], u32>, String> {
        let mut edges = HashMap::with_capacity(self.corners.len());
        let name = |corner: u32| (names.face)(self.faces().take_while(|face| face.end <= corner).count());
        for corner in 0..self.corners.len() as u32 {
            let [from, to] = [corner, adjacency.next(corner)].map(|corner| self.corners[corner as usize]);
            match (edges.insert([from, to], corner), edges.get(&[to, from])) {
                (Some(earlier), twin) => {
                    let (edge, earlier, later) = (names.edge([from, to]), name(earlier), name(corner));
                    return Err(match twin.map(|twin| name(*twin)) {
                        Some(twin) => format!("{edge} has more than two faces: {earlier}, {twin} and {later}"),
                        None => format!("{earlier} and {later} both run along {edge}; turn one over, or part them"),
                    });
                }
                (None, Some(&twin)) => {
                    (adjacency.twins[corner as usize], adjacency.twins[twin as usize]) = (twin, corner)
                }
                (None, None) => {}
            }
        }
        Ok(edges)
    }

    /// The faces at each point must form one ring, or one fan.
    fn check_rings(&self, adjacency: &Adjacency, names: &Names<'_>) -> Result<(), String> {
        let (mut counts, mut ring) = (vec![0; self.points.len()], Vec::new());
        self.corners.iter().for_each(|point| counts[*point as usize] += 1);
        for (corner, &point) in (0..).zip(&self.corners) {
            let count = std::mem::take(&mut counts[point as usize]);
            if count > Self::MAX_VALENCE as usize {
                return Err(format!("{} has {count} faces; the most is {}", (names.point)(point), Self::MAX_VALENCE));
            }
            if count > 0 {
                adjacency.ring(corner, &mut ring);
                if ring.len() < count {
                    let point = (names.point)(point);
                    return Err(format!("{point} joins faces that share no edge there; give each side its own"));
                }
            }
        }
        Ok(())
    }
}

impl Adjacency {
    pub fn next(&self, corner: u32) -> u32 {
        let face = &self.faces[corner as usize];
        if corner + 1 == face.end { face.start } else { corner + 1 }
    }

    pub fn previous(&self, corner: u32) -> u32 {
        let face = &self.faces[corner as usize];
        if corner == face.start { face.end - 1 } else { corner - 1 }
    }

    pub fn twin(&self, corner: u32) -> Option<u32> {
        Some(self.twins[corner as usize]).filter(|twin| *twin != NO_TWIN)
    }

    /// The corner at the same point, across the edge that arrives at this one.
    pub fn anticlockwise(&self, corner: u32) -> Option<u32> {
        self.twin(self.previous(corner))
    }

    /// The corner at the same point, across the edge that leaves this one.
    pub fn clockwise(&self, corner: u32) -> Option<u32> {
        self.twin(corner).map(|twin| self.next(twin))
    }

    /// Lists the corners at the point of `corner`, anticlockwise, and from the boundary if there is one.
    pub fn ring(&self, corner: u32, ring: &mut Vec<u32>) {
        let backwards = std::iter::successors(Some(corner), |at| self.clockwise(*at).filter(|at| *at != corner));
        let first = backwards.last().unwrap_or(corner);
        ring.clear();
        ring.extend(std::iter::successors(Some(first), |at| self.anticlockwise(*at).filter(|at| *at != first)));
    }
}
