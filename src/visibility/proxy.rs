//! What one view makes of a box: how far it is, and the proxy that stands for it in a test.

use bytemuck::{Pod, Zeroable};
use glam::{DVec3, DVec4, UVec2, Vec3};

use crate::view::{Bounds, Frustum, View};

/// A rasteriser moves vertices by up to a sixteenth of a pixel. A proxy is wider than its box by this many pixels, so
/// that it covers every sample that its objects do, and lies in front of them even if they are flat.
const MARGIN_PIXELS: f64 = 0.25;
/// And by this share of its distance, for positions in `f32`.
const ROUNDING: f64 = 1e-5;
/// The share of the depth range that counts as the near plane. It is more than any proxy's depth bias.
const NEAR_SLAB: f64 = 1e-3;

/// A box relative to the eye, as `glsl/visibility/` reads it.
#[derive(Clone, Copy, Debug, PartialEq, Pod, Zeroable)]
#[repr(C)]
pub(super) struct Proxy {
    pub low: Vec3,
    /// Only outlines have one.
    pub color: [u8; 4],
    pub high: Vec3,
    pub _padding: u32,
}

pub(super) struct ProxyView {
    pub frustum: Frustum,
    eye: DVec3,
    /// The width of a pixel in metres: at a distance of one metre in perspective, and anywhere otherwise.
    pixel: f64,
    is_perspective: bool,
    /// Round the part of the near plane that is in view, relative to the eye.
    window: Bounds,
    /// It is positive beyond the near plane.
    near_plane: DVec4,
}

impl ProxyView {
    /// `size` is that of the area drawn to.
    pub fn new(view: &View, size: UVec2) -> Self {
        let (clip, relative_from_clip) = (view.clip_from_relative().as_dmat4(), view.relative_from_clip());
        let pixel = |axis: usize| 2.0 / (f64::from(size[axis]) * clip.row(axis).truncate().length());
        let far = f64::from(view.depth().far());
        let (near, inwards) = (1.0 - far, 2.0 * far - 1.0);
        let corner = |bits: u32| {
            let [x, y, z] = [0, 1, 2].map(|axis| f64::from(bits >> axis & 1));
            let clip = DVec3::new(2.0 * x - 1.0, 2.0 * y - 1.0, near + inwards * NEAR_SLAB * z);
            let point = relative_from_clip.project_point3(clip);
            Bounds { min: point, max: point }
        };
        let near_plane = inwards * (clip.row(2) - (near + inwards * NEAR_SLAB) * clip.row(3));
        Self {
            frustum: view.frustum,
            eye: view.eye(),
            pixel: pixel(0).max(pixel(1)),
            is_perspective: view.is_perspective(),
            window: (0..8).map(corner).fold(Bounds::EMPTY, Bounds::union),
            near_plane: near_plane / near_plane.truncate().length(),
        }
    }

    /// What the traversal goes by. It is never negative.
    pub fn distance(&self, bounds: &Bounds) -> f32 {
        match self.is_perspective {
            true => bounds.distance(self.eye) as f32,
            false => self.beyond_near_plane(bounds.min - self.eye, bounds.max - self.eye).max(0.0) as f32,
        }
    }

    /// `None` if it reaches the near plane. Its front would then be clipped away, so it must count as visible.
    pub fn proxy(&self, bounds: &Bounds) -> Option<Proxy> {
        let (low, high) = (bounds.min - self.eye, bounds.max - self.eye);
        let furthest = low.abs().max(high.abs()).length();
        let pixel = if self.is_perspective { self.pixel * furthest } else { self.pixel };
        let margin = MARGIN_PIXELS * pixel + ROUNDING * furthest;
        let (low, high) = (low - margin, high + margin);
        let is_apart = low.cmpgt(self.window.max).any() || high.cmplt(self.window.min).any();
        let proxy = Proxy { low: low.as_vec3(), high: high.as_vec3(), ..Proxy::zeroed() };
        (is_apart || self.beyond_near_plane(low, high) > 0.0).then_some(proxy)
    }

    fn beyond_near_plane(&self, low: DVec3, high: DVec3) -> f64 {
        let normal = self.near_plane.truncate();
        (normal * low).min(normal * high).element_sum() + self.near_plane.w
    }
}
