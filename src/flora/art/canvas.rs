//! Paints the built-in textures: strokes and leaves with smooth edges, in metres, from the middle of the lower edge.

use std::f32::consts::PI;

use glam::{IVec2, UVec2, Vec2, Vec3, Vec4};

use super::shape::curve;
use crate::formats::Picture;
use crate::srgb::srgb_pixel;
use crate::terrain::Region;

pub(super) struct Canvas {
    side: i32,
    size: Vec2,
    /// Linear, and multiplied by alpha.
    pixels: Vec<Vec4>,
}

impl Canvas {
    pub fn new(side: i32, size: Vec2) -> Self {
        Self { side, size, pixels: vec![Vec4::ZERO; (side * side) as usize] }
    }

    /// `paint` gives the metres by which a point is inside, and its colour.
    fn fill(&mut self, [from, to]: [Vec2; 2], margin: f32, paint: impl Fn(Vec2) -> (f32, Vec3)) {
        let pixel = self.size / self.side as f32;
        let (corner, blur) = (Vec2::new(-0.5 * self.size.x, 0.0), pixel.element_sum() * 0.5);
        let [low, high] = [from.min(to) - margin - blur, from.max(to) + margin + blur];
        let whole = Region::new(IVec2::ZERO, IVec2::splat(self.side));
        let [low, high] = [low, high].map(|end| ((end - corner) / pixel).as_ivec2());
        for at in Region::inclusive(low, high).intersection(whole).samples() {
            let (inside, color) = paint(corner + (at.as_vec2() + 0.5) * pixel);
            if inside > -0.5 * blur {
                let under = &mut self.pixels[((self.side - 1 - at.y) * self.side + at.x) as usize];
                *under = under.lerp(color.extend(1.0), (inside / blur + 0.5).min(1.0));
            }
        }
    }

    /// A line with round ends, whose radius and colour run from one to the other.
    pub fn line(&mut self, [from, to]: [Vec2; 2], radii: [f32; 2], colors: [Vec3; 2]) {
        let step = (to - from) / from.distance_squared(to).max(1e-12);
        self.fill([from, to], radii[0].max(radii[1]), |point| {
            let along = (point - from).dot(step).clamp(0.0, 1.0);
            let radius = radii[0] + (radii[1] - radii[0]) * along;
            (radius - point.distance(from.lerp(to, along)), colors[0].lerp(colors[1], along))
        });
    }

    pub fn dot(&mut self, centre: Vec2, radius: f32, color: Vec3) {
        self.line([centre; 2], [radius; 2], [color; 2]);
    }

    /// A curve, with the radius and colour that `style` gives from 0 to 1 along it.
    pub fn stroke(&mut self, path: [Vec2; 3], style: impl Fn(f32) -> (f32, Vec3)) {
        const PIECES: u8 = 10;
        for piece in 0..PIECES {
            let ends = [piece, piece + 1].map(|end| f32::from(end) / f32::from(PIECES));
            let styles = ends.map(&style);
            self.line(ends.map(|along| curve(path, along)), styles.map(|style| style.0), styles.map(|style| style.1));
        }
    }

    /// A pointed oval, folded so that one half is darker.
    pub fn leaf(&mut self, [base, tip]: [Vec2; 2], half_width: f32, color: Vec3) {
        let (axis, length) = (tip - base).normalize_and_length();
        self.fill([base, tip], half_width, |point| {
            let (along, across) = ((point - base).dot(axis) / length, axis.perp_dot(point - base));
            // A parabola, pulled towards the base.
            let pulled = along * (1.35 - 0.35 * along);
            let outline = half_width * 4.0 * pulled * (1.0 - pulled);
            let inside = if (0.0..1.0).contains(&along) { outline - across.abs() } else { -1.0 };
            (inside, color * (0.9 + 0.2 * along) * if across * axis.x > 0.0 { 1.1 } else { 0.86 })
        });
    }

    pub fn finish(self) -> Picture {
        let straight =
            |pixel: Vec4| if pixel.w > 0.0 { srgb_pixel(pixel.truncate() / pixel.w, pixel.w) } else { [0; 4] };
        Picture::whole(UVec2::splat(self.side as u32), self.pixels.into_iter().map(straight).collect())
    }
}

/// The unit vector `angle` radians clockwise from straight up.
pub(super) fn heading(angle: f32) -> Vec2 {
    Vec2::from_angle(0.5 * PI - angle)
}
