//! Cuts a polygon in space into triangles that keep its winding.

use earcut::Earcut;
use glam::{DVec2, DVec3};

/// Ear clipping slows down steeply on an outline that crosses itself.
const MAX_CONCAVE_CORNERS: usize = 16_384;
/// [`least_area`] takes cubic time.
const MAX_SEARCHED_CORNERS: usize = 64;

/// Twice the area, along the normal. It suits polygons that are concave or not quite flat.
pub(super) fn area_vector(mut outline: impl Iterator<Item = DVec3>) -> DVec3 {
    let first = outline.next().unwrap_or_default();
    let spokes = outline.map(|point| point - first);
    spokes.fold((DVec3::ZERO, DVec3::ZERO), |(sum, last), spoke| (sum + last.cross(spoke), spoke)).0
}

/// Keeps its working space from one polygon to the next.
#[derive(Default)]
pub(super) struct Triangulator {
    earcut: Earcut<f64>,
    flattened: Vec<DVec2>,
    triangles: Vec<u32>,
}

impl Triangulator {
    /// Three indices into `outline` for each triangle.
    pub fn triangulate(&mut self, outline: &[DVec3]) -> Result<&[u32], String> {
        let Self { earcut, flattened, triangles } = self;
        let count = outline.len();
        if count == 3 {
            return Ok(&[0, 1, 2]);
        }
        let normal = area_vector(outline.iter().copied()).normalize_or(DVec3::Y);
        let across = normal.any_orthonormal_vector();
        let up = normal.cross(across);
        flattened.clear();
        flattened
            .extend(outline.iter().map(|point| point - outline[0]).map(|at| DVec2::new(at.dot(across), at.dot(up))));
        let turn = |[a, b, c]: [usize; 3]| (flattened[b] - flattened[a]).perp_dot(flattened[c] - flattened[a]);

        triangles.clear();
        // A fan is right exactly when none of its triangles is turned over.
        if (2..count).all(|corner| turn([0, corner - 1, corner]) >= 0.0) {
            triangles.extend((2..count as u32).flat_map(|corner| [0, corner - 1, corner]));
        } else if count > MAX_CONCAVE_CORNERS {
            return Err(format!("has a concave face of over {MAX_CONCAVE_CORNERS} corners; triangulate it on export"));
        } else {
            earcut.earcut(flattened.iter().map(DVec2::to_array), &[], triangles);
            for triangle in triangles.as_chunks_mut().0 {
                if turn(triangle.map(|corner| corner as usize)) < 0.0 {
                    triangle.swap(1, 2);
                }
            }
        }
        // Where a bent face crosses itself as seen flat, ear clipping leaves a hole.
        if triangles.len() < 3 * (count - 2) && count <= MAX_SEARCHED_CORNERS {
            least_area(outline, triangles);
        }
        Ok(triangles)
    }
}

/// Of all the ways to close `outline`, the one of least area in space, by dynamic programming.
fn least_area(outline: &[DVec3], triangles: &mut Vec<u32>) {
    let count = outline.len();
    // For the corners from `first` to `last`: their least area, and the apex of the triangle on that chord.
    let mut best = vec![(0.0, 0); count * count];
    for (first, last) in (2..count).flat_map(|span| (0..count - span).map(move |first| (first, first + span))) {
        let with_apex = |apex: usize| {
            let area = (outline[apex] - outline[first]).cross(outline[last] - outline[first]).length();
            (area + best[first * count + apex].0 + best[apex * count + last].0, apex)
        };
        best[first * count + last] =
            (first + 1..last).map(with_apex).min_by(|a, b| a.0.total_cmp(&b.0)).unwrap_or_default();
    }
    triangles.clear();
    let mut chords = vec![(0, count - 1)];
    while let Some((first, last)) = chords.pop() {
        let apex = best[first * count + last].1;
        triangles.extend([first, apex, last].map(|corner| corner as u32));
        chords.extend([(first, apex), (apex, last)].into_iter().filter(|(first, last)| last - first >= 2));
    }
}
