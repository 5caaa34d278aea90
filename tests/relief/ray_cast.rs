//! The independent answer: tiny even steps along each ray, in `f64`, with no distance map and no polynomials.

use orogen::glam::{DAffine3, DVec2, DVec3};
use orogen::view::View;

use crate::fields::Field;

/// A pixel's ray, from the near plane.
pub struct Ray {
    pub origin: DVec3,
    /// One unit is one metre along the camera's forward axis.
    pub direction: DVec3,
    pub near: f64,
}

impl Ray {
    pub fn through(view: &View, pixel: DVec2) -> Self {
        let (from_clip, at) =
            (view.clip_from_relative().as_dmat4().inverse(), 2.0 * pixel / view.size().as_dvec2() - 1.0);
        let near_depth = if view.distance(0.25) > view.distance(0.75) { 1.0 } else { 0.0 };
        let [near, further] = [near_depth, 0.5].map(|depth| from_clip.project_point3(at.extend(depth)));
        let metres = [near_depth, 0.5].map(|depth| f64::from(view.distance(depth as f32)));
        Self { origin: view.eye() + near, direction: (further - near) / (metres[1] - metres[0]), near: metres[0] }
    }
}

/// The first `t` from `first` to `last` that is solid, to within a millionth of `step`.
pub fn march(first: f64, last: f64, step: f64, is_solid: impl Fn(f64) -> bool) -> Option<f64> {
    let mut tried = (0..=((last - first) / step).ceil() as u32).map(|count| last.min(first + step * f64::from(count)));
    let mut inside = tried.find(|t| is_solid(*t))?;
    let mut outside = first.max(inside - step);
    for _ in 0..20 {
        let middle = 0.5 * (inside + outside);
        *(if is_solid(middle) { &mut inside } else { &mut outside }) = middle;
    }
    Some(inside)
}

pub trait Subject {
    /// The ray's parameter at its first hit, by steps of `texels`.
    fn cast(&self, ray: &Ray, texels: f64) -> Option<f64>;
}

/// A field on a parallelogram.
pub struct Slab<'a> {
    pub field: &'a Field,
    /// From U, V and depth.
    pub to_world: DAffine3,
    /// The UV of the far corner.
    pub repeat: DVec2,
    pub is_clipped: bool,
    pub has_sides: bool,
}

impl<'a> Slab<'a> {
    pub fn quad(field: &'a Field, size: f64, depth: f64) -> Self {
        let to_world = DAffine3::from_cols(DVec3::X * size, DVec3::Z * size, DVec3::NEG_Y * depth, DVec3::ZERO);
        Self { field, to_world, repeat: DVec2::ONE, is_clipped: true, has_sides: false }
    }
}

impl Subject for Slab<'_> {
    fn cast(&self, ray: &Ray, texels: f64) -> Option<f64> {
        let to_place = self.to_world.inverse();
        let (from, along) = (to_place.transform_point3(ray.origin), to_place.transform_vector3(ray.direction));
        let [low, high] = [DVec3::ZERO, self.repeat.extend(1.0)].map(|corner| (corner - from) / along);
        let (first, last) = (low.min(high).max_element().max(0.0), low.max(high).min_element());
        if first > last || !(self.has_sides || first == 0.0 || first == low.z) {
            return None;
        }
        // A hair further, so that rounding cannot stop it above a black floor.
        let last = if self.is_clipped { last } else { high.z } + 1e-9;
        let samples = DVec3::from(self.field.size.map(f64::from)).max(DVec3::Z * 16.0);
        let place = |t: f64| DVec3::new(from.x + along.x * t, from.y + along.y * t, from.z + along.z * t);
        march(first, last, texels / (along * samples).length(), |t| self.field.is_solid(place(t)))
    }
}

impl Subject for [Slab<'_>] {
    fn cast(&self, ray: &Ray, texels: f64) -> Option<f64> {
        self.iter().filter_map(|slab| slab.cast(ray, texels)).reduce(f64::min)
    }
}

#[derive(Debug)]
pub struct Verdict {
    /// Pixels whose ray hits.
    pub hits: usize,
    pub wrong: usize,
    pub example: Option<String>,
}

/// Compares metres along `view` with the ray through the centre of each pixel, to within `tolerance` metres.
///
/// Even steps can pass the tip of a ridge, so a pixel that is nearer than expected is tried again with finer ones.
pub fn judge(subject: &(impl Subject + ?Sized), view: &View, distances: &[f32], tolerance: f64) -> Verdict {
    let mut verdict = Verdict { hits: 0, wrong: 0, example: None };
    for (index, found) in (0..).zip(distances.iter().map(|distance| f64::from(*distance))) {
        let centre = DVec2::new((index % view.size().x).into(), (index / view.size().x).into()) + 0.5;
        let ray = Ray::through(view, centre);
        let cast = |texels: f64| subject.cast(&ray, texels).map_or(f64::INFINITY, |t| ray.near + t);
        let agrees = |expected: f64| expected == found || (expected - found).abs() <= tolerance;
        let first = cast(0.25);
        verdict.hits += usize::from(first.is_finite());
        let is_right = agrees(first) || (found < first && (agrees(cast(0.01)) || agrees(cast(0.0005))));
        if !is_right {
            verdict.wrong += 1;
            verdict.example.get_or_insert_with(|| format!("{found} at {centre}, not {}", cast(0.01)));
        }
    }
    verdict
}
