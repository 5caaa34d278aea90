//! Curved meshes, where tracing in tangent space is an approximation, against the true displaced shape.

use std::f64::consts::TAU;

use orogen::formats::model::MeshData;
use orogen::glam::{DVec3, Vec2, Vec3};
use orogen::relief::ReliefSurface;

use crate::fields::{Field, hills};
use crate::ray_cast::{Ray, Subject, judge, march};
use crate::support::*;

const DEPTH: f64 = 0.12;
const AROUND: f64 = 3.0;

/// Of radius 1, from y = 0 down to -2, with the field three times round it.
struct Column(Field);

impl Subject for Column {
    fn cast(&self, ray: &Ray, texels: f64) -> Option<f64> {
        march(0.7, 3.5, 0.04 * texels, |t| {
            let DVec3 { x, y, z } = ray.origin + ray.direction * t;
            let depth = (1.0 - x.hypot(z)) / DEPTH;
            depth >= 0.0 && self.0.is_solid(DVec3::new(AROUND * x.atan2(z) / TAU, -0.5 * y, depth))
        })
    }
}

/// Its seam faces +Z.
fn column(field: &Field) -> ReliefSurface {
    const FACES: u32 = 96;
    let mut mesh = MeshData::default();
    for (face, v) in (0..=FACES).flat_map(|face| [(face, 0.0), (face, 1.0)]) {
        let (sin, cos) = (TAU as f32 * (face % FACES) as f32 / FACES as f32).sin_cos();
        mesh.positions.push(Vec3::new(sin, -2.0 * v, cos));
        mesh.normals.push(Vec3::new(sin, 0.0, cos));
        mesh.uvs.push(Vec2::new(AROUND as f32 * face as f32 / FACES as f32, v));
    }
    mesh.indices = (0..FACES).flat_map(|face| [0, 1, 2, 2, 1, 3].map(|corner| 2 * face + corner)).collect();
    ReliefSurface::new(field.bake(), vec![mesh], DEPTH as f32)
}

#[derive(Clone, Copy, Debug)]
struct Pixels {
    /// By the ray cast.
    hit: usize,
    drawn: usize,
    wrong: usize,
}

#[test]
fn a_column_follows_its_true_shape_across_its_seam_and_to_its_silhouette() {
    let (subject, view) = (Column(hills([32, 32]).tiled()), look([0.9, -1.0, 1.7], [0.0, -1.0, 0.0]));
    let mut surface = column(&subject.0);
    let [plain, clipped] = on_small_device(|host| {
        [false, true].map(|silhouettes| {
            surface.silhouettes = silhouettes;
            let distances = distances(host, &mut reliefs_with(host, &surface), &view);
            // Only the middle half of the rows, which pass well within its ends.
            let (start, end) = (distances.len() / 4, distances.len() * 3 / 4);
            let [above, down_to_end] = [start, end].map(|end| judge(&subject, &view, &distances[..end], 0.1 * DEPTH));
            Pixels {
                hit: down_to_end.hits - above.hits,
                drawn: distances[start..end].iter().filter(|distance| distance.is_finite()).count(),
                wrong: down_to_end.wrong - above.wrong,
            }
        })
    });
    let Pixels { hit, drawn, wrong } = clipped;
    assert!(hit > 500 && drawn.abs_diff(hit) <= hit / 50 && wrong <= hit / 20, "{clipped:?}");
    assert!(plain.drawn > hit + hit / 25 && plain.wrong > 3 * wrong, "{plain:?} against {clipped:?}");
}

#[test]
fn uvs_with_no_area_leave_no_hole_and_no_nan() {
    let mut surface = quad(&Field::heights([2, 2], |_, _| 0.5));
    surface.silhouettes = false;
    surface.meshes[0].uvs.fill(Vec2::splat(0.3));
    let view = look([2.0, 1.0, 2.0], [2.0, 0.0, 2.0]);
    let distances = on_small_device(|host| distances(host, &mut reliefs_with(host, &surface), &view));
    assert!(distances.iter().all(|distance| (distance - 1.125).abs() < 1e-3), "{:?}", &distances[..9]);
}
