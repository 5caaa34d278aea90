//! Modelling cages from rings of points.

use std::f32::consts::TAU;
use std::ops::Range;

use glam::{Vec2, Vec3};

use crate::formats::model::Cage;

/// A centre, a half width along X, and a half width across both that and the tube.
pub(super) type Section = [f32; 5];

/// The part of a map that a tube takes: U goes round it, and V along it.
#[derive(Clone, Copy)]
pub(super) struct Chart(pub Vec2, pub Vec2);

impl Chart {
    /// One point of the map, for parts that need none.
    pub const BLANK: Self = Self(Vec2::ONE, Vec2::ONE);

    fn at(self, round: f32, along: f32) -> Vec2 {
        self.0 + (self.1 - self.0) * Vec2::new(round, along)
    }

    /// Where `uv` lies in it, from 0 to 1, if it is within a margin of it.
    pub fn locate(self, uv: Vec2) -> Option<Vec2> {
        let near = uv.cmpgt(self.0 - 0.01).all() && uv.cmplt(self.1 + 0.01).all();
        near.then(|| (uv - self.0) / (self.1 - self.0))
    }
}

#[derive(Default)]
pub(super) struct Clay {
    pub cage: Cage,
}

impl Clay {
    pub fn ring(&mut self, points: impl IntoIterator<Item = Vec3>) -> Vec<u32> {
        let first = self.cage.points.len() as u32;
        self.cage.points.extend(points);
        (first..self.cage.points.len() as u32).collect()
    }

    /// Rings whose limit surface has the sections' widths. Each starts opposite the tube's direction crossed with X.
    pub fn rings(&mut self, sides: u32, sections: &[Section]) -> Vec<Vec<u32>> {
        let centre = |at: usize| Vec3::from_slice(&sections[at.min(sections.len() - 1)]);
        let (turn, mut across) = (TAU / sides as f32, Vec3::X);
        let ring = |(at, &[.., width, depth]): (usize, &Section)| {
            let step = |from: usize, to: usize| (centre(to) - centre(from)).normalize_or_zero();
            let along = (step(at.saturating_sub(1), at) + step(at, at + 1)).normalize();
            across = across.reject_from_normalized(along).normalize();
            let axes = [-depth * along.cross(across), width * across].map(|axis| axis * 3.0 / (2.0 + turn.cos()));
            let around = (0..sides).map(|side| Vec2::from_angle(turn * side as f32));
            self.ring(around.map(|way| centre(at) + axes[0] * way.x + axes[1] * way.y))
        };
        sections.iter().enumerate().map(ring).collect()
    }

    /// Joins the rings in `bands` to those after them. Rings run anticlockwise as seen from further along.
    pub fn join(&mut self, rings: &[Vec<u32>], bands: Range<usize>, chart: Chart) {
        let sides = rings[0].len();
        for (band, side) in bands.flat_map(|band| (0..sides).map(move |side| (band, side))) {
            let corners = [(side, band), (side + 1, band), (side + 1, band + 1), (side, band + 1)];
            self.face(corners.map(|(side, ring)| {
                (
                    rings[ring][side % sides],
                    chart.at(side as f32 / sides as f32, ring as f32 / (rings.len() - 1) as f32),
                )
            }));
        }
    }

    pub fn close_start(&mut self, rings: &[Vec<u32>], chart: Chart) {
        self.face(rings[0].iter().rev().map(|point| (*point, chart.at(0.5, 0.0))));
    }

    pub fn close_end(&mut self, rings: &[Vec<u32>], chart: Chart) {
        self.face(rings[rings.len() - 1].iter().map(|point| (*point, chart.at(0.5, 1.0))));
    }

    pub fn close(&mut self, rings: &[Vec<u32>], chart: Chart) {
        self.join(rings, 0..rings.len() - 1, chart);
        self.close_start(rings, chart);
        self.close_end(rings, chart);
    }

    /// A closed tube, and its rings.
    pub fn tube(&mut self, sides: u32, sections: &[Section], chart: Chart) -> Vec<Vec<u32>> {
        let rings = self.rings(sides, sections);
        self.close(&rings, chart);
        rings
    }

    pub fn crease(&mut self, points: impl IntoIterator<Item = u32>, sharpness: f32) {
        let points: Vec<_> = points.into_iter().collect();
        self.cage.creases.extend(points.windows(2).map(|ends| ([ends[0], ends[1]], sharpness)));
    }

    pub fn crease_ring(&mut self, ring: &[u32], sharpness: f32) {
        self.crease(ring.iter().chain(&ring[..1]).copied(), sharpness);
    }

    /// Colours every corner by where it is.
    pub fn paint(&mut self, color: impl Fn(Vec3) -> Vec3) {
        self.cage.colors = self.cage.corners.iter().map(|point| color(self.cage.points[*point as usize])).collect();
    }

    fn face(&mut self, corners: impl IntoIterator<Item = (u32, Vec2)>) {
        let (points, uvs): (Vec<_>, Vec<_>) = corners.into_iter().unzip();
        self.cage.face_sizes.push(points.len() as u32);
        self.cage.corners.extend(points);
        self.cage.uvs.extend(uvs);
    }
}
