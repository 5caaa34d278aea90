//! Bakes a shape's pictures from all round and from above, with a small rasteriser, so that it needs no device.
//! `glsl/flora/impostor.vert` stands them up again.

use std::f32::consts::TAU;

use glam::{IVec2, UVec2, Vec2, Vec3, Vec3Swizzles, Vec4};

use super::{Mipmaps, Quad, Shape, mipmaps};
use crate::flora::constants::{IMPOSTOR_BEARINGS as BEARINGS, IMPOSTOR_ROW_STEP as ROW_STEP, IMPOSTOR_ROWS as ROWS};
use crate::formats::Picture;
use crate::srgb::{linear_from_srgb, srgb_pixel};
use crate::terrain::Region;

/// Smaller views are drawn at this size and averaged, so that thin parts are not missed.
const FEWEST_SAMPLES: i32 = 64;

pub(in crate::flora) struct Impostor {
    /// Row by row.
    pub views: Vec<Mipmaps>,
    /// The card of each row, which is a trapezium: its lower and upper edge, from the centre of the shape's sphere, and
    /// the half width of each. Its views span the wider.
    pub cards: [Vec4; ROWS],
}

/// The corners of `quad` to the right, upwards and towards a viewer.
fn project(shape: &Shape, quad: &Quad, row: usize, bearing: usize) -> [Vec3; 4] {
    let level = Vec2::from_angle(TAU * bearing as f32 / BEARINGS as f32).extend(0.0).xzy();
    let (sine, cosine) = (ROW_STEP * row as f32).sin_cos();
    let axes = [Vec3::Y.cross(level), Vec3::Y * cosine - level * sine, level * cosine + Vec3::Y * sine];
    quad.map(|at| {
        Vec3::from(axes.map(|axis| axis.dot(at.position - Vec3::Y * shape.sphere.centre))) + at.offset.extend(0.0)
    })
}

impl Impostor {
    /// `textures` are the shape's, and each view is `side` texels square.
    pub fn bake(shape: &Shape, textures: &[Mipmaps], side: u32) -> Self {
        let quads = &shape.levels[1];
        let mut raster = Raster::new(FEWEST_SAMPLES.max(side as i32));
        let mut impostor = Self { views: Vec::new(), cards: [Vec4::ZERO; ROWS] };
        for row in 0..ROWS {
            let views =
                (0..BEARINGS).flat_map(|bearing| quads.iter().flat_map(move |quad| project(shape, quad, row, bearing)));
            // A margin keeps the edge clear, so that clamping smears nothing.
            let [low, high] =
                views.fold([Vec2::MAX, Vec2::MIN], |[low, high], at| [low.min(at.xy()), high.max(at.xy())]);
            let (half_width, margin) = (1.03 * (-low.x).max(high.x).max(1e-4), 0.015 * (high.y - low.y) + 1e-4);
            let (corner, size) =
                (Vec2::new(-half_width, high.y + margin), Vec2::new(2.0 * half_width, low.y - high.y - 2.0 * margin));
            let mut pictures = Vec::new();
            for bearing in 0..BEARINGS {
                for quad in quads {
                    let corners = project(shape, quad, row, bearing).map(|at| ((at.xy() - corner) / size).extend(at.z));
                    raster.quad(quad, corners, &textures[usize::from(quad[0].texture)]);
                }
                pictures.push(raster.resolve(side as i32));
            }
            let top = half_width * narrowing(&pictures);
            impostor.cards[row] = Vec4::new(corner.y + size.y, corner.y, half_width, top);
            impostor.views.extend(pictures.iter().map(|picture| mipmaps(picture, side)));
        }
        impostor
    }
}

/// How narrow the card's top can be, beside its foot, without cutting any of `views`.
fn narrowing(views: &[Picture]) -> f32 {
    let needed = views.iter().flat_map(|view| {
        let side = view.size().x;
        (0..).zip(view.pixels()).filter(|(_, pixel)| pixel[3] >= 128).map(move |(at, _): (u32, _)| {
            let at = (UVec2::new(at % side, at / side).as_vec2() + 0.5) / side as f32;
            1.0 - (0.98 - (2.0 * at.x - 1.0).abs()).max(0.0) / (1.0 - at.y)
        })
    });
    needed.fold(0.1, f32::max)
}

struct Raster {
    side: i32,
    /// Linear colour, and how near it is.
    samples: Vec<Vec4>,
    linear: [f32; 256],
}

impl Raster {
    const CLEAR: Vec4 = Vec4::new(0.0, 0.0, 0.0, f32::MIN);

    fn new(side: i32) -> Self {
        let linear = std::array::from_fn(|byte| linear_from_srgb(byte as f32 / 255.0));
        Self { side, samples: vec![Self::CLEAR; (side * side) as usize], linear }
    }

    /// `corners` run from 0 to 1 across and down.
    fn quad(&mut self, quad: &Quad, corners: [Vec3; 4], texture: &Mipmaps) {
        for triangle in [[0, 1, 2], [0, 2, 3]] {
            let (vertices, [a, b, c]) =
                (triangle.map(|at| quad[at]), triangle.map(|at| corners[at].xy() * self.side as f32));
            let (area, depths) = ((b - a).perp_dot(c - a), Vec3::from(triangle.map(|at| corners[at].z)));
            if area.abs() < 1e-6 {
                continue;
            }
            let texels = (vertices[1].uv - vertices[0].uv).perp_dot(vertices[2].uv - vertices[0].uv)
                * texture[0].size().element_product() as f32;
            let picture = &texture[((0.5 * (texels / area).abs().log2()) as usize).min(texture.len() - 1)];
            let (size, whole) = (picture.size().x as i32, Region::new(IVec2::ZERO, IVec2::splat(self.side)));
            for at in
                Region::inclusive(a.min(b).min(c).as_ivec2(), a.max(b).max(c).as_ivec2()).intersection(whole).samples()
            {
                let point = at.as_vec2() + 0.5;
                let weights = Vec3::new(
                    (b - point).perp_dot(c - point),
                    (c - point).perp_dot(a - point),
                    (a - point).perp_dot(b - point),
                ) / area;
                let sample = &mut self.samples[whole.index_of(at)];
                if weights.min_element() < 0.0 || weights.dot(depths) <= sample.w {
                    continue;
                }
                let uv = vertices[0].uv * weights.x + vertices[1].uv * weights.y + vertices[2].uv * weights.z;
                let texel = ((uv + 1024.0).as_dvec2() * f64::from(size)).as_ivec2() & (size - 1);
                let [red, green, blue, alpha] = picture.pixels()[(texel.y * size + texel.x) as usize];
                if alpha >= 128 {
                    let shade =
                        vertices[0].color * weights.x + vertices[1].color * weights.y + vertices[2].color * weights.z;
                    *sample = (Vec3::from([red, green, blue].map(|byte| self.linear[usize::from(byte)])) * shade)
                        .extend(weights.dot(depths));
                }
            }
        }
    }

    /// Takes the picture, and leaves the raster clear.
    fn resolve(&mut self, side: i32) -> Picture {
        let along = self.side / side;
        let pixels = Region::new(IVec2::ZERO, IVec2::splat(side)).samples().map(|at| {
            let samples = Region::new(at * along, (at + 1) * along).samples();
            let samples =
                samples.map(|at| std::mem::replace(&mut self.samples[(at.y * self.side + at.x) as usize], Self::CLEAR));
            let sum: Vec4 = samples.filter(|sample| *sample != Self::CLEAR).map(|sample| sample.with_w(1.0)).sum();
            if sum.w > 0.0 { srgb_pixel(sum.truncate() / sum.w, sum.w / (along * along) as f32) } else { [0; 4] }
        });
        Picture::whole(UVec2::splat(side as u32), pixels.collect())
    }
}
