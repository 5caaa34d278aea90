//! What perfect visible sets would leave out, found by casting a ray to every sample.

use orogen::blocks::VisibleSetSettings;
use orogen::glam::{DVec3, IVec2, Vec3Swizzles};
use orogen::terrain::{Region, Terrain};
use orogen::view::View;

const BLOCK_CELLS: i32 = 16;

/// How many blocks in `view` are hidden from all the eyes that share its set. `None` where sets are not used:
/// off the map, under the ground, or above the last band.
///
/// Those eyes fill a square of the map up to the top of a band. The ones at the top's corners see the most.
pub fn hidden_blocks(terrain: &Terrain, sets: &VisibleSetSettings, view: &View) -> Option<u32> {
    let (origin, spacing) = (terrain.settings().origin, terrain.settings().spacing);
    let last = terrain.source().size().unwrap().as_ivec2() - 1;
    let ground = |sample: IVec2| {
        let at = origin.xz() + sample.as_dvec2() * spacing;
        DVec3::new(at.x, terrain.height_at(at.x, at.y).unwrap().unwrap(), at.y)
    };
    let samples = |first: IVec2, side: i32| Region::new(first, (first + side).min(last) + 1).samples().map(ground);

    if view.eye().y < terrain.height_at(view.eye().x, view.eye().z).unwrap()? {
        return None;
    }
    let side = sets.square_cells.unwrap() as i32;
    let square = ((view.eye() - origin).xz() / spacing).as_ivec2() / side * side;
    let highest = samples(square, side).map(|point| point.y).fold(f64::MIN, f64::max);
    let tops = sets.eye_heights.unwrap().map(|metres| highest + f64::from(metres));
    let top = tops.into_iter().find(|top| view.eye().y <= *top)?;
    let eyes =
        [IVec2::ZERO, IVec2::X, IVec2::Y, IVec2::ONE].map(|to| ground((square + to * side).min(last)).with_y(top));

    // The ray stops short, so as not to hit its own target.
    let is_blocked =
        |eye: DVec3, to: DVec3| terrain.raycast(eye, to - eye, 0.999 * eye.distance(to)).unwrap().is_some();
    let blocks = Region::new(IVec2::ZERO, (last + BLOCK_CELLS - 1) / BLOCK_CELLS).samples();
    let hidden = blocks
        .map(|block| samples(block * BLOCK_CELLS, BLOCK_CELLS).collect::<Vec<_>>())
        .filter(|points| box_may_show(view, points))
        .filter(|points| points.iter().all(|point| eyes.iter().all(|eye| is_blocked(*eye, *point))));
    Some(hidden.count() as u32)
}

/// False if the box round `points` is wholly behind the eye, or beyond one side of the picture.
fn box_may_show(view: &View, points: &[DVec3]) -> bool {
    let [min, max] = [DVec3::min, DVec3::max].map(|pick| points.iter().copied().reduce(pick).unwrap() - view.eye());
    let corners = [0, 1, 2, 3, 4, 5, 6, 7].map(|bits| {
        let corner = DVec3::select([1, 2, 4].map(|bit| bits & bit != 0).into(), max, min);
        let clip = view.clip_from_relative().as_dmat4() * corner.extend(1.0);
        [clip.w, clip.w - clip.x, clip.w + clip.x, clip.w - clip.y, clip.w + clip.y]
    });
    (0..5).all(|plane| corners.iter().any(|inside| inside[plane] >= 0.0))
}
