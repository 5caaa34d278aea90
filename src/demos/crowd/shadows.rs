//! Shadows, which meshes do not cast by themselves. What stands still is drawn into a map on the ground, and a figure's
//! shadow is its silhouette, flattened along the sun's rays by its instance's transform (Blinn, 1988).

use glam::{Affine3A, Mat3A, UVec2, Vec2, Vec3, Vec3A, Vec3Swizzles};

use crate::formats::Picture;
use crate::srgb::srgb_pixel;

/// The map covers this many metres either way from the origin.
pub(super) const REACH: f32 = 72.0;
const SIDE: usize = 1536;
const TEXELS_PER_METRE: f32 = SIDE as f32 / (2.0 * REACH);
/// What is left of the ground's colour under the sky alone.
pub(super) const SHADOW: Vec3 = Vec3::new(0.27, 0.31, 0.43);

/// Slides points along the sun's rays to the ground. It keeps a trace of their height, and so has an inverse.
pub(super) fn flatten(towards_sun: Vec3) -> Affine3A {
    // A sun at the horizon would throw shadows without end.
    let slide = -towards_sun.xz() / towards_sun.y.max(0.15);
    let matrix3 = Mat3A::from_cols(Vec3A::X, Vec3A::new(slide.x, 0.004, slide.y), Vec3A::Z);
    Affine3A { matrix3, translation: 0.012 * Vec3A::Y }
}

pub(super) struct ShadowMap {
    pub flatten: Affine3A,
    /// For each texel of ground, the height of the highest thing between it and the sun.
    blockers: Vec<f32>,
    /// The same, straight up.
    roofs: Vec<f32>,
}

impl ShadowMap {
    pub fn new(towards_sun: Vec3) -> Self {
        Self { flatten: flatten(towards_sun), blockers: vec![0.0; SIDE * SIDE], roofs: vec![0.0; SIDE * SIDE] }
    }

    pub fn cast(&mut self, triangle: [Vec3; 3]) {
        let heights = Vec3::from(triangle.map(|corner| corner.y));
        rasterise(&mut self.blockers, triangle.map(|corner| self.flatten.transform_point3(corner).xz()), heights);
        rasterise(&mut self.roofs, triangle.map(Vec3::xz), heights);
    }

    /// The share of a small square round `point` that the sun reaches.
    pub fn sunlight(&self, point: Vec3) -> f32 {
        let centre = texel(self.flatten.transform_point3(point).xz());
        let is_lit = |tap: &usize| {
            let at = centre + 2.0 * Vec2::new((tap % 3) as f32 - 1.0, (tap / 3) as f32 - 1.0);
            let [x, y] = at.as_uvec2().to_array().map(|along| (along as usize).min(SIDE - 1));
            self.blockers[y * SIDE + x] <= point.y
        };
        (0..9).filter(is_lit).count() as f32 / 9.0
    }

    /// What the ground's colour is multiplied by.
    pub fn picture(&self) -> Picture {
        let (shadow, enclosure) = (blurred_cover(&self.blockers, 1), blurred_cover(&self.roofs, 9));
        let tone = |level: usize| {
            let [shadow, enclosure] = [level / 64, level % 64].map(|steps| steps as f32 / 63.0);
            let color = Vec3::ONE.lerp(SHADOW, shadow) * (1.0 - 0.3 * enclosure);
            srgb_pixel(color, 1.0)
        };
        let tones: Vec<_> = (0..64 * 64).map(tone).collect();
        let pixel =
            |(shadow, enclosure): (f32, f32)| tones[64 * (shadow * 63.5) as usize + (enclosure * 63.5) as usize];
        Picture::whole(UVec2::splat(SIDE as u32), shadow.into_iter().zip(enclosure).map(pixel).collect())
    }
}

fn texel(place: Vec2) -> Vec2 {
    (place + REACH) * TEXELS_PER_METRE
}

/// Raises each texel under the triangle to the triangle's height there.
fn rasterise(map: &mut [f32], corners: [Vec2; 3], heights: Vec3) {
    let [a, b, c] = corners.map(texel);
    let area = (b - a).perp_dot(c - a);
    if area.abs() < 1e-3 {
        return;
    }
    let within = |corner: Vec2| corner.round().clamp(Vec2::ZERO, Vec2::splat(SIDE as f32)).as_uvec2();
    let (low, high) = (within(a.min(b).min(c)), within(a.max(b).max(c)));
    for y in low.y..high.y {
        for x in low.x..high.x {
            let [a, b, c] = [a, b, c].map(|corner| corner - UVec2::new(x, y).as_vec2() - 0.5);
            let shares = Vec3::new(b.perp_dot(c), c.perp_dot(a), a.perp_dot(b)) / area;
            if shares.min_element() >= 0.0 {
                let height = &mut map[y as usize * SIDE + x as usize];
                *height = height.max(shares.dot(heights));
            }
        }
    }
}

/// The share of texels within `radius` that have anything above them. Each pass blurs the rows and transposes.
fn blurred_cover(heights: &[f32], radius: usize) -> Vec<f32> {
    let pass = |map: Vec<f32>| {
        let mut turned = vec![0.0; map.len()];
        for (y, row) in map.chunks(SIDE).enumerate() {
            let mut sum: f32 = row[..radius].iter().sum();
            for x in 0..SIDE {
                sum += row.get(x + radius).unwrap_or(&0.0);
                turned[x * SIDE + y] = (sum / (2 * radius + 1) as f32).clamp(0.0, 1.0);
                sum -= x.checked_sub(radius).map_or(0.0, |behind| row[behind]);
            }
        }
        turned
    };
    pass(pass(heights.iter().map(|height| f32::from(*height > 0.0)).collect()))
}
