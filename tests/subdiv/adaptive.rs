//! Refinement by flatness: closed from any camera, as flat as asked, and within its budget.

use orogen::formats::model::Cage;
use orogen::glam::{DAffine3, DMat3, DVec3, Vec2};
use orogen::subdiv::{Refinement, SurfaceSettings};
use orogen::view::{Camera, Depth, Projection, View};

use crate::cages::{self, cone, creased_cube, cube, pinched_cube, torus, with_islands};
use crate::common::Random;
use crate::measure::{Reference, depth_in, open_edges};
use crate::support::{SIZE, Tessellator, flat_to, look, refined, triangles};
use crate::with_tessellator;

/// In turn far, near, skimming the surface across the near plane, and orthographic.
fn random_view(random: &mut Random, number: usize, surface: &[DVec3]) -> View {
    let anchor = surface[random.range(0.0, surface.len() as f64) as usize];
    let mut way = || DVec3::from([(); 3].map(|()| random.range(-1.0, 1.0))).normalize();
    let eye = anchor + way() * [5.0, 1.2, 0.08, 4.0][number % 4];
    let mut camera = Camera::look_at(eye, anchor + 0.3 * way());
    if number % 4 == 3 {
        camera.projection = Projection::Orthographic { height: 2.0, near: 0.1, far: 20.0 };
    }
    camera.view(SIZE, if number.is_multiple_of(3) { Depth::Forward } else { Depth::Reversed })
}

/// Returns the largest error, as a share of the flatness.
fn check_from_random_cameras(
    tessellator: &mut Tessellator<'_>,
    cage: Cage,
    settings: &SurfaceSettings,
    level: u32,
) -> f32 {
    let (cage, mut random, mut uniform) = (with_islands(cage), Random(level.into()), settings.clone());
    let Refinement::Flatness(flatness) = settings.refinement else { unreachable!() };
    (uniform.refinement, uniform.max_triangles) = (Refinement::Level(level), None);
    let fine = tessellator.tessellate(&cage, &uniform, &look([0.0; 3], [1.0; 3]));
    let (reference, points, surface) =
        (Reference::new(&fine), fine.welded().positions, tessellator.add(&cage, settings));
    let (mut worst, mut measured) = (0.0_f32, 0);
    for number in 0..6 {
        let view = random_view(&mut random, number, &points);
        let coarse = tessellator.download(surface, &view);
        let (error, count) = reference.screen_error(&coarse, &view);
        assert_eq!(open_edges(&coarse), 0, "camera {number}");
        assert!(error <= flatness, "camera {number}: {error} pixels with {} triangles", triangles(&coarse));
        (worst, measured) = (worst.max(error / flatness), measured + count);
    }
    tessellator.subdivision.remove(surface).unwrap();
    assert!(measured > points.len());
    worst
}

#[test]
fn from_random_cameras_it_is_closed_and_as_flat_as_asked_but_not_much_flatter() {
    let mut sheared = flat_to(1.0);
    let shape = DMat3::from_cols(DVec3::new(-2.0, 0.0, 0.0), DVec3::new(0.6, 0.7, 0.0), DVec3::Z);
    sheared.transform = DAffine3::from_mat3_translation(shape, DVec3::new(1e6, 0.0, -1e6));
    with_tessellator(|tessellator| {
        let cases = [
            (torus(7, 4), flat_to(0.5), 5),
            (pinched_cube(), flat_to(0.25), 6),
            (creased_cube(3.5), flat_to(0.5), 6),
            (cone(9), sheared, 5),
        ];
        for (number, (cage, settings, level)) in cases.into_iter().enumerate() {
            let worst = check_from_random_cameras(tessellator, cage, &settings, level);
            assert!(worst > 0.4, "cage {number}: {worst}");
        }
    });
}

#[test]
fn the_table_finds_displacement_that_lies_between_samples() {
    // A spike of one texel and a thin ridge, on hills that fall to nothing at the seams.
    let height = |uv: Vec2| {
        let hills = (uv * std::f32::consts::TAU).map(f32::sin).element_product().powi(2);
        let is_thin =
            (uv * 32.0).floor() == Vec2::new(9.0, 21.0) || ((uv.x * 32.0).floor() == 19.0 && (uv.y - 0.5).abs() < 0.2);
        if is_thin { 1.0 } else { (0.5 * hills - 0.01).max(0.0) }
    };
    let mut settings = flat_to(1.0);
    settings.displacement = Some(cages::map(32, 0.05, height));
    with_tessellator(|tessellator| assert!(check_from_random_cameras(tessellator, cube(), &settings, 6) > 0.3));
}

#[test]
fn a_displaced_cube_of_six_islands_is_closed_at_unequal_levels() {
    let mut settings = flat_to(0.5);
    settings.displacement = Some(cages::map(32, 0.2, |uv| 0.5 + 0.5 * (9.0 * uv.x + 4.0 * uv.y * uv.y).sin()));
    with_tessellator(|tessellator| {
        for mut cage in [cube(), creased_cube(Cage::SHARP)] {
            cage.uvs = with_islands(cube()).uvs.iter().map(|uv| uv * Vec2::new(1.0 / 11.0, 1.0)).collect();
            let surface = tessellator.tessellate(&cage, &settings, &look([0.9, 0.3, 1.5], [3.0, 0.0, -1.0]));
            let on_face = |face| surface.mesh.uvs.iter().filter(|uv| (5.5 * uv.x + 0.25) as u32 == face).count();
            let counts = [0, 1, 2, 3, 4, 5].map(on_face);
            assert!(counts.iter().max().unwrap() > &(4 * counts.iter().min().unwrap()), "{counts:?}");
            assert_eq!(open_edges(&surface), 0);
        }
    });
}

#[test]
fn what_is_off_screen_is_not_refined_and_a_close_view_needs_a_quarter_of_uniforms_triangles() {
    let (cage, close) = (with_islands(torus(12, 5)), look([1.3, -0.7, 0.6], [1.2, 0.3, 0.1]));
    with_tessellator(|tessellator| {
        let coarsest = triangles(&tessellator.at_level(&cage, 0));
        for away in [look([0.0, 0.0, 5.0], [0.0, 0.0, 9.0]), look([0.0, 0.0, 1e3], [0.0; 3])] {
            assert_eq!(triangles(&tessellator.tessellate(&cage, &flat_to(0.5), &away)), coarsest);
        }
        let adaptive = tessellator.tessellate(&cage, &flat_to(0.1), &close);
        let positions = adaptive.welded().positions;
        assert!(2 * positions.iter().filter(|at| depth_in(&close, **at).is_some()).count() > positions.len());
        // Level 3 is not flat enough, so uniform refinement needs at least four times its triangles.
        let [uniform, fine] = [3, 4].map(|level| tessellator.at_level(&cage, level));
        let (error, counts) =
            (Reference::new(&fine).screen_error(&uniform, &close).0, [&adaptive, &uniform].map(triangles));
        assert!(error > 0.1 && counts[0] < counts[1], "{error} {counts:?}");
    });
}

#[test]
fn a_smaller_budget_gives_a_coarser_surface_that_is_closed_and_the_same_on_every_run() {
    let (cage, view) = (torus(7, 4), look([1.5, -1.2, 0.8], [0.5, 0.0, 0.0]));
    with_tessellator(|tessellator| {
        let mut before = usize::MAX;
        for (budget, is_over) in [(150_000, false), (9_000, true), (2_500, true), (700, true), (100, true)] {
            let mut settings = flat_to(0.05);
            settings.max_triangles = Some(budget);
            let surface = tessellator.add(&cage, &settings);
            let first = tessellator.download(surface, &view);
            tessellator.prepare(&view);
            let (count, stats) = (triangles(&first), tessellator.subdivision.stats());
            assert_eq!((stats.triangles, stats.over_budget, open_edges(&first)), (count as u64, is_over.into(), 0));
            assert!(
                count <= budget as usize && count < before && (!is_over || 2 * count > budget as usize),
                "{count} of {budget}"
            );
            tessellator.prepare(&look([9.0; 3], [0.0; 3]));
            assert!(tessellator.download(surface, &view).mesh == first.mesh);
            tessellator.subdivision.remove(surface).unwrap();
            before = count;
        }
        let mut settings = refined(Refinement::Level(5));
        settings.max_triangles = Some(1000);
        assert_eq!(triangles(&tessellator.tessellate(&cube(), &settings, &view)), 768);
    });
}
