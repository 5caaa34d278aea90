//! Rendering reliefs, and checking their depths.

use orogen::glam::{DVec3, UVec2, Vec2};
use orogen::gpu::FrameStats;
use orogen::relief::{ReliefSettings, ReliefSurface, Reliefs};
use orogen::standalone::Headless;
use orogen::view::{Camera, Depth, Light, View};

use crate::common::on_device;
use crate::fields::Field;
use crate::ray_cast::{Subject, judge};

pub const SIZE: UVec2 = UVec2::new(48, 36);
/// Metres: a thousandth of the usual depth.
pub const TOLERANCE: f64 = 2.5e-4;

pub fn on_small_device<T>(test: impl FnOnce(&mut Headless) -> T) -> T {
    on_device(SIZE.x, SIZE.y, test)
}

pub fn look(eye: [f64; 3], target: [f64; 3]) -> View {
    Camera::look_at(eye.into(), target.into()).view(SIZE, Depth::Reversed)
}

/// At `target` from `metres` away, `degrees` from straight above, and from a `bearing` in radians.
pub fn look_from(target: DVec3, metres: f64, degrees: f64, bearing: f64) -> View {
    let (aside, up) = degrees.to_radians().sin_cos();
    look((target + metres * DVec3::new(aside * bearing.cos(), up, aside * bearing.sin())).into(), target.into())
}

/// Four metres square and a quarter deep.
pub fn quad(field: &Field) -> ReliefSurface {
    ReliefSurface::quad(field.bake(), Vec2::splat(4.0), 0.25)
}

pub fn reliefs_with(host: &Headless, surface: &ReliefSurface) -> Reliefs {
    let mut reliefs = Reliefs::new(host.gpu(), host.target(), &ReliefSettings::default()).unwrap();
    reliefs.add("test", surface).unwrap();
    reliefs
}

pub fn render(host: &mut Headless, reliefs: &mut Reliefs, view: &View, light: &Light) -> FrameStats {
    let paint = host.render(|canvas| {
        reliefs.prepare(canvas.frame(), view, light)?;
        canvas.draw(|pass| reliefs.draw(pass, view))
    });
    paint.unwrap()
}

pub fn read_distances(host: &mut Headless, view: &View) -> Vec<f32> {
    host.read_depth().unwrap().into_iter().map(|depth| view.distance(depth)).collect()
}

pub fn distances(host: &mut Headless, reliefs: &mut Reliefs, view: &View) -> Vec<f32> {
    render(host, reliefs, view, &Light::default());
    read_distances(host, view)
}

#[track_caller]
pub fn assert_matches(subject: &(impl Subject + ?Sized), view: &View, distances: &[f32]) {
    let verdict = judge(subject, view, distances, TOLERANCE);
    assert!(verdict.hits > 200 && verdict.wrong == 0, "{verdict:?} from {}", view.eye());
}

#[track_caller]
pub fn assert_exact(host: &mut Headless, surface: &ReliefSurface, subject: &(impl Subject + ?Sized), views: &[View]) {
    let mut reliefs = reliefs_with(host, surface);
    for view in views {
        assert_matches(subject, view, &distances(host, &mut reliefs, view));
    }
}
