//! Modelling cages from rings of points.

use std::f32::consts::TAU;
use std::ops::Range;

use glam::{Vec2, Vec3};

use crate::formats::model::Cage;
use crate::tube::{self, Corner, Ring};

/// A tube's cross-section: the x, y and z of its centre, its half width along X, and its half width the other way.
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
pub(super) struct CageBuilder {
    pub cage: Cage,
}

impl CageBuilder {
    pub fn ring(&mut self, points: impl IntoIterator<Item = Vec3>) -> Vec<u32> {
        let first = self.cage.points.len() as u32;
        self.cage.points.extend(points);
        (first..self.cage.points.len() as u32).collect()
    }

    /// Rings whose limit surface has the sections' widths. Each starts opposite the tube's direction crossed with X.
    pub fn rings(&mut self, sides: u32, sections: &[Section]) -> Vec<Vec<u32>> {
        let path: Vec<_> = sections.iter().map(|section| (Vec3::from_slice(section), 1.0)).collect();
        let turn = TAU / sides as f32;
        // Subdivision shrinks a regular polygon to this share of its radius.
        let shrinkage = (2.0 + turn.cos()) / 3.0;
        let ring = |(circle, &[.., width, depth]): (Ring, &Section)| {
            let ellipse =
                Ring { axes: [-depth * circle.axes[1], width * circle.axes[0]], radius: 1.0 / shrinkage, ..circle };
            self.ring((0..sides).map(|side| ellipse.point(turn * side as f32)))
        };
        tube::sweep(&path, Vec3::X).zip(sections).map(ring).collect()
    }

    /// Joins the rings in `bands` to those after them. Rings run anticlockwise as seen from further along.
    pub fn join(&mut self, rings: &[Vec<u32>], bands: Range<usize>, chart: Chart) {
        let sides = rings[0].len();
        let corner = |Corner { ring, side }| {
            (rings[ring][side % sides], chart.at(side as f32 / sides as f32, ring as f32 / (rings.len() - 1) as f32))
        };
        tube::quads(bands, sides).for_each(|quad| self.face(quad.map(corner)));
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
