//! Paints the built-in sheets: strokes and leaves with smooth edges, in metres, from the middle of the lower edge.

use std::f32::consts::PI;

use glam::{IVec2, UVec2, Vec2, Vec3, Vec4};

use super::shape::curve;
use crate::formats::Picture;
use crate::hash::hash;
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

/// An opaque sheet, with the colour that `paint` gives from (0, 0) to (1, 1).
pub(super) fn swatch(side: i32, paint: impl Fn(Vec2) -> Vec3) -> Picture {
    let pixels = Region::new(IVec2::ZERO, IVec2::splat(side)).samples();
    Picture::whole(
        UVec2::splat(side as u32),
        pixels.map(|at| srgb_pixel(paint(at.as_vec2() / side as f32), 1.0)).collect(),
    )
}

/// Up to six octaves of value noise, about -1 to 1, that tile from 0 to 1 and start with `cells` across and down.
pub(super) fn tiling_noise(point: Vec2, cells: [i32; 2], octaves: u32, seed: u32) -> f32 {
    let octave = |level: u32| {
        let period = IVec2::from(cells) << level;
        let cell = (point * period.as_vec2()).as_ivec2();
        let within = point * period.as_vec2() - cell.as_vec2();
        let ease = within * within * (3.0 - 2.0 * within);
        // The last cell's far corners are the first one's near corners, and a point may be a little past 1.
        let wrapped = |at: IVec2| IVec2::select(at.cmpge(period), at - period, at);
        let corner = |x, y| hash(wrapped(cell + IVec2::new(x, y)), seed + level) as i32 as f32 / i32::MAX as f32;
        let row = |y| corner(0, y) * (1.0 - ease.x) + corner(1, y) * ease.x;
        (row(0) * (1.0 - ease.y) + row(1) * ease.y) * [0.7, 0.43, 0.27, 0.17, 0.1, 0.07][level as usize]
    };
    (0..octaves).map(octave).sum()
}
