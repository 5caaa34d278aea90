//! Where a layer may grow.

use std::sync::Arc;

use glam::{DVec2, UVec2, Vec2};

use super::range_check::within;
use crate::formats::Picture;
use crate::noise::gradient_noise;

bitflags::bitflags! {
    /// Kinds of ground. A terrain has the named ones, where its [`Palette`](crate::terrain::Palette) paints them.
    /// Triangles have whichever their source gives them, and the bits from 8 up are free for a host's own.
    #[derive(Clone, Copy, Debug, PartialEq, Eq)]
    pub struct Materials: u32 {
        /// Level ground under the tree line.
        const MEADOW = 1;
        /// Slopes under the tree line.
        const FOREST = 2;
        /// Gentle ground above it.
        const PASTURE = 4;
        /// Cliffs and scree.
        const ROCK = 8;
        /// High ground that is not too steep to hold it.
        const SNOW = 16;
        /// Ground at or under sea level.
        const WATER = 32;
        const _ = !0;
    }
}

/// Where a layer grows. A spot must pass every rule; none applies to plants that are placed by hand.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Rules {
    /// The kinds of ground.
    pub materials: Materials,
    /// The least and most slope of the triangle underfoot, in degrees.
    pub slope: [f32; 2],
    /// The lowest and highest world height.
    pub height: [f64; 2],
    /// Scales the density from place to place.
    pub density_map: Option<DensityMap>,
    /// Areas that are kept clear.
    pub clearings: Vec<Clearing>,
    /// About what share of the ground noise leaves bare, as glades between groves. The default is 0.
    pub patchiness: f32,
    /// About how many metres across those patches are.
    pub patch_size: f32,
}

impl Default for Rules {
    /// All that is green, up to a slope of 40 degrees.
    fn default() -> Self {
        Self {
            materials: Materials::MEADOW | Materials::FOREST | Materials::PASTURE,
            slope: [0.0, 40.0],
            height: [f64::NEG_INFINITY, f64::INFINITY],
            density_map: None,
            clearings: Vec::new(),
            patchiness: 0.0,
            patch_size: 80.0,
        }
    }
}

impl Rules {
    /// The share of the layer's density that is wanted at `place`, from the rules that need no ground.
    /// Noise is anchored at `origin`.
    pub(super) fn share_at(&self, place: DVec2, origin: DVec2, seed: u32) -> f32 {
        let mapped = self.density_map.as_ref().map_or(1.0, |map| map.at(place));
        let cleared = self.clearings.iter().fold(mapped, |share, clearing| share.min(clearing.share_at(place)));
        if self.patchiness == 0.0 || cleared == 0.0 {
            return cleared;
        }
        let at = (place - origin) / f64::from(self.patch_size) + 0.37;
        let noise = (gradient_noise(at, seed) + 0.45 * gradient_noise(at * 2.7, !seed)) as f32;
        // The logistic curve spreads the noise's bell about evenly from 0 to 1.
        let even = 1.0 / (1.0 + (-7.0 * noise).exp());
        cleared * ((even - self.patchiness) * 8.0 + 1.0 - self.patchiness).clamp(0.0, 1.0)
    }

    pub(super) fn check(&self) -> Result<(), String> {
        within("the slope", self.slope, 0.0..=90.0)?;
        within("the greatest slope", [self.slope[1]], self.slope[0].into()..=90.0)?;
        within("the greatest height", [self.height[1]], self.height[0]..=f64::INFINITY)?;
        within("patchiness", [self.patchiness], 0.0..=1.0)?;
        within("patch_size", [self.patch_size], 0.1..=1e6)?;
        if let Some(map) = &self.density_map {
            within("the density map's corner", map.corner.to_array(), -1e12..=1e12)?;
            within("the density map's size", map.size.to_array(), 1e-3..=1e12)?;
        }
        self.clearings.iter().try_for_each(|clearing| {
            within("a clearing's point", clearing.points.iter().flat_map(DVec2::to_array), -1e12..=1e12)?;
            within("a clearing's radius or fade", [clearing.radius, clearing.fade], 0.0..=1e6)
        })
    }
}

/// A picture laid on the world from above, with north at its top. White is the layer's whole density, and black or
/// clear is none, as is everything outside it. Its bytes are taken as plain numbers, so 128 is a half.
#[derive(Clone, Debug)]
pub struct DensityMap {
    picture: Arc<Picture>,
    corner: DVec2,
    size: DVec2,
}

impl DensityMap {
    /// `corner` is the world's x and z at the picture's north-west corner, and `size` the metres that it spans.
    pub fn new(picture: impl Into<Arc<Picture>>, corner: DVec2, size: DVec2) -> Self {
        Self { picture: picture.into(), corner, size }
    }

    fn at(&self, place: DVec2) -> f32 {
        let (within, size) = ((place - self.corner) / self.size, self.picture.size());
        if within.min_element() < 0.0 || within.max_element() > 1.0 {
            return 0.0;
        }
        let texel = (within.as_vec2() * size.as_vec2() - 0.5).max(Vec2::ZERO);
        let value = |x: u32, y: u32| {
            let at = (texel.as_uvec2() + UVec2::new(x, y)).min(size - 1).as_usizevec2();
            let [red, green, blue, alpha] = self.picture.pixels()[at.y * size.x as usize + at.x].map(f32::from);
            (red + green + blue) * alpha / (3.0 * 255.0 * 255.0)
        };
        let row = |y: u32| value(0, y) + (value(1, y) - value(0, y)) * texel.x.fract();
        row(0) + (row(1) - row(0)) * texel.y.fract()
    }
}

/// Ground that is kept clear. Points are the world's x and z.
#[derive(Clone, Debug)]
pub struct Clearing {
    points: Vec<DVec2>,
    radius: f64,
    fade: f64,
    is_filled: bool,
    ends: [DVec2; 2],
}

impl Clearing {
    /// All within `radius` of the line through `points`: a road, or with one point a disc.
    pub fn around(points: Vec<DVec2>, radius: f64) -> Self {
        let ends = points.iter().fold([DVec2::MAX, DVec2::MIN], |[low, high], at| [low.min(*at), high.max(*at)]);
        Self { points, radius, fade: 0.0, is_filled: false, ends }
    }

    /// All inside the polygon `points`, and within `radius` of it.
    pub fn inside(mut points: Vec<DVec2>, radius: f64) -> Self {
        points.extend(points.first().copied());
        Self { is_filled: true, ..Self::around(points, radius) }
    }

    /// The same, with plants returning gradually over `metres` beyond its edge.
    #[must_use]
    pub fn fading(self, metres: f64) -> Self {
        Self { fade: metres, ..self }
    }

    fn share_at(&self, place: DVec2) -> f32 {
        if (self.ends[0] - place).max(place - self.ends[1]).max_element() > self.radius + self.fade {
            return 1.0;
        }
        let (mut nearest, mut is_inside) = (f64::INFINITY, false);
        for (index, &from) in self.points.iter().enumerate() {
            let (edge, offset) = (self.points.get(index + 1).map_or(DVec2::ZERO, |to| to - from), place - from);
            let along = (offset.dot(edge) / edge.length_squared().max(1e-18)).clamp(0.0, 1.0);
            nearest = nearest.min(offset.distance_squared(edge * along));
            is_inside ^= (offset.y < 0.0) != (offset.y < edge.y) && offset.x < edge.x * offset.y / edge.y;
        }
        let beyond = if is_inside && self.is_filled { 0.0 } else { nearest.sqrt() - self.radius };
        (beyond / self.fade.max(1e-9)).clamp(0.0, 1.0) as f32
    }
}
