//! A species' geometry. Everything is a quad, so that one index buffer and one draw serve every species and level.

use std::f32::consts::TAU;

use glam::{Vec2, Vec3, Vec3Swizzles};

use crate::formats::Picture;
use crate::tube::{self, Corner};

#[derive(Clone, Copy, Debug, Default)]
pub(in crate::flora) struct Vertex {
    pub position: Vec3,
    /// Metres to the right and upwards as the camera sees it, for the corner of a card that faces the camera.
    pub offset: Vec2,
    pub uv: Vec2,
    pub normal: Vec3,
    /// Linear, with the shade of the plant's own foliage in it.
    pub color: Vec3,
    /// From 0 at the root to 1 where the wind moves it most.
    pub sway: f32,
    /// An index into the shape's textures.
    pub texture: u8,
    /// Foliage has two sides, lets light through and is cut out by alpha.
    pub is_foliage: bool,
}

/// Counter-clockwise, and split from the first corner to the third.
pub(in crate::flora) type Quad = [Vertex; 4];

#[derive(Clone, Copy, Default)]
pub(in crate::flora) struct Sphere {
    /// Metres over the root.
    pub centre: f32,
    pub radius: f32,
}

pub(in crate::flora) struct Shape {
    pub textures: Vec<Picture>,
    /// Finest first.
    pub levels: [Vec<Quad>; 3],
    /// Whether it is one card, of which each texture is a variant.
    pub is_card: bool,
    /// Whether the back faces of what is not foliage show.
    pub is_two_sided: bool,
    /// How far it reaches from its axis, and how high.
    pub radius: f32,
    pub height: f32,
    pub sphere: Sphere,
}

/// The corners of a card, from its centre.
const CORNERS: [Vec2; 4] = [Vec2::NEG_ONE, Vec2::new(1.0, -1.0), Vec2::ONE, Vec2::new(-1.0, 1.0)];

impl Shape {
    /// The wind's weights follow the distance from the root.
    pub fn new(textures: Vec<Picture>, mut levels: [Vec<Quad>; 3]) -> Self {
        let most =
            |measure: &dyn Fn(&Vertex) -> f32| levels.iter().flatten().flatten().map(measure).fold(1e-4, f32::max);
        let height = most(&|vertex| vertex.position.y + vertex.offset.y);
        let radius = most(&|vertex| vertex.position.xz().length() + vertex.offset.x.abs());
        let (centre, reach) = (0.5 * height, most(&|vertex| vertex.position.length()));
        let sphere = Sphere { centre, radius: most(&|at| at.position.distance(Vec3::Y * centre) + at.offset.length()) };
        for vertex in levels.iter_mut().flatten().flatten() {
            vertex.sway = (vertex.position.length() / reach).powi(2);
        }
        Self { textures, levels, is_card: false, is_two_sided: false, radius, height, sphere }
    }

    /// One card of `size` metres that stands on its lower edge.
    pub fn card(textures: Vec<Picture>, size: Vec2) -> Self {
        let centre =
            Vertex { position: Vec3::Y * 0.5 * size.y, normal: Vec3::Y, color: Vec3::ONE, ..Vertex::default() };
        let quad = card(centre, 0.5 * size, 0.0);
        let mut shape = Self { is_card: true, ..Self::new(textures, [(); 3].map(|()| vec![quad])) };
        shape.levels.iter_mut().flatten().flatten().for_each(|corner| corner.sway = 1.0 - corner.uv.y);
        shape
    }
}

/// A card that faces the camera, turned by `roll`. A negative width mirrors it.
pub(super) fn card(centre: Vertex, half_size: Vec2, roll: f32) -> Quad {
    CORNERS.map(|corner| Vertex {
        offset: Vec2::from_angle(roll).rotate(corner * half_size),
        uv: 0.5 + corner * Vec2::new(0.5, -0.5),
        is_foliage: true,
        ..centre
    })
}

/// Adds a tube along `path`, which is centres and radii. Its texture goes round once and repeats along it.
/// `paint` gives all of the vertex at a position but its position, normal and UV.
pub(super) fn add_tube(quads: &mut Vec<Quad>, path: &[(Vec3, f32)], sides: usize, paint: impl Fn(Vec3) -> Vertex) {
    let rings: Vec<_> = tube::sweep(path, Vec3::new(0.8, 0.0, 0.6)).collect();
    // V counts circumferences, so that texels stay square as the tube thins.
    let mut lengths = vec![0.0];
    for (last, ring) in rings.iter().zip(&rings[1..]) {
        let circumference = TAU * (0.5 * (ring.radius + last.radius)).max(0.1);
        lengths.push(lengths[lengths.len() - 1] + ring.centre.distance(last.centre) / circumference);
    }
    let vertex = |Corner { ring, side }| {
        let uv = Vec2::new(side as f32 / sides as f32, -lengths[ring]);
        let (position, normal) = (rings[ring].point(TAU * uv.x), rings[ring].direction(TAU * uv.x));
        Vertex { position, normal, uv, ..paint(position) }
    };
    quads.extend(tube::quads(0..rings.len() - 1, sides).map(|corners| corners.map(vertex)));
}

/// The point at `along` of the parabola from `from` to `to` that leans towards `via`.
pub(super) fn curve<T: Copy + std::ops::Add<Output = T> + std::ops::Mul<f32, Output = T>>(
    [from, via, to]: [T; 3],
    along: f32,
) -> T {
    from * (1.0 - along).powi(2) + via * (2.0 * along * (1.0 - along)) + to * along.powi(2)
}
