//! Cages whose limit is known, and cages at the edge of what can be subdivided.

use orogen::Error;
use orogen::formats::model::Cage;
use orogen::glam::{Vec2, Vec3};
use orogen::subdiv::{Refinement, SurfaceSettings};

use crate::cages::{self, cage, cone, creased_cube, cube, pinched_cube, quad};
use crate::measure::open_edges;
use crate::support::{flat_to, look, refined, triangles};
use crate::with_tessellator;

#[test]
fn a_smooth_cubes_corner_is_at_a_half_at_every_level() {
    with_tessellator(|tessellator| {
        for (level, count) in [(0, 12), (1, 48), (2, 192), (4, 3072)] {
            let ball = tessellator.at_level(&cube(), level);
            let corners =
                ball.welded().positions.iter().filter(|at| (at.abs() - 0.5).abs().max_element() < 1e-6).count();
            assert_eq!((corners, triangles(&ball), open_edges(&ball)), (8, count, 0), "level {level}");
            assert!(
                ball.mesh
                    .positions
                    .iter()
                    .zip(&ball.mesh.normals)
                    .all(|(at, normal)| at.normalize().dot(*normal) > 0.99)
            );
        }
    });
}

#[test]
fn a_fully_creased_cube_is_a_cube_and_a_lone_quad_is_square() {
    let view = look([2.0, 1.5, 3.0], [0.0; 3]);
    with_tessellator(|tessellator| {
        for (settings, per_face) in [(refined(Refinement::Level(3)), 128), (flat_to(0.1), 2)] {
            let (cube, square) = (
                tessellator.tessellate(&creased_cube(Cage::SHARP), &settings, &view),
                tessellator.tessellate(&quad(), &settings, &view),
            );
            assert_eq!([triangles(&cube), triangles(&square), open_edges(&cube)], [6 * per_face, per_face, 0]);
            for (position, normal) in cube.mesh.positions.iter().zip(&cube.mesh.normals) {
                assert!((position.dot(*normal) - 1.0).abs() < 1e-4 && normal.abs().max_element() > 0.9999);
            }
            // Its UVs are the whole map, upright.
            for ((position, uv), tangent) in
                square.mesh.positions.iter().zip(&square.mesh.uvs).zip(&square.mesh.tangents)
            {
                assert!(position.distance(Vec3::new(2.0 * uv.x - 1.0, 1.0 - 2.0 * uv.y, 0.0)) < 1e-6);
                assert!(tangent.abs_diff_eq(Vec3::X.extend(1.0), 1e-3));
            }
        }
        let mut round = quad();
        round.round_corners = true;
        assert!(
            tessellator.at_level(&round, 0).mesh.positions.iter().all(|at| at.abs().max_element() < 2.0 / 3.0 + 1e-6)
        );
    });
}

#[test]
fn valences_of_two_and_sixty_four_and_unused_points_give_closed_finite_surfaces() {
    let mut spare = cube();
    spare.points.extend([Vec3::splat(1e9), Vec3::NAN]);
    let view = look([1.0, 1.0, 2.5], [0.0; 3]);
    with_tessellator(|tessellator| {
        for cage in [pinched_cube(), cone(64), cone(3), spare] {
            for settings in [0, 1, 3].map(|level| refined(Refinement::Level(level))).into_iter().chain([flat_to(0.3)]) {
                let surface = tessellator.tessellate(&cage, &settings, &view);
                assert_eq!(open_edges(&surface), 0);
                assert!(surface.mesh.normals.iter().all(|normal| normal.is_normalized()));
            }
        }
    });
}

#[test]
fn displacement_follows_the_normal_and_the_maps_rows() {
    let mut settings = refined(Refinement::Level(3));
    let mut ramps = cages::map(16, 0.5, |uv| 0.25 * uv.x + 0.75 * uv.y);
    ramps.offset = -0.1;
    settings.displacement = Some(ramps);
    with_tessellator(|tessellator| {
        for position in tessellator.tessellate(&quad(), &settings, &look([0.0, 0.0, 5.0], [0.0; 3])).mesh.positions {
            let uv = (0.5 + Vec2::new(0.5, -0.5) * position.truncate())
                .clamp(Vec2::splat(0.5 / 16.0), Vec2::splat(15.5 / 16.0));
            assert!((position.z - (0.5 * (0.25 * uv.x + 0.75 * uv.y) - 0.1)).abs() < 1e-5, "{position}");
        }
    });
}

#[test]
fn what_cannot_be_subdivided_is_refused_with_the_element_at_fault() {
    let with_faces = |faces: &[&[u32]]| cage(cube().points, faces.iter().map(|face| face.to_vec()));
    let changed = |change: fn(&mut Cage)| {
        let mut cage = cube();
        change(&mut cage);
        cage
    };
    let cases = [
        (with_faces(&[]), "it has no faces"),
        (
            with_faces(&[&[0, 1, 2], &[1, 0, 3], &[0, 1, 4]]),
            "point 0 to point 1 has more than two faces: face 0, face 1 and face 2",
        ),
        (with_faces(&[&[0, 1, 2], &[0, 1, 3]]), "face 0 and face 1 both run along the edge from point 0 to point 1"),
        (with_faces(&[&[0, 1, 2], &[2, 3, 4]]), "point 2 joins faces that share no edge"),
        (with_faces(&[&[0, 1, 2], &[3, 4]]), "face 1 has 2 corners"),
        (with_faces(&[&[0, 1, 2, 1]]), "face 0 uses point 1 twice"),
        (with_faces(&[&[0, 1, 8]]), "face 0 uses point 8, and there are 8"),
        (cone(1025), "face 1025 has 1025 corners"),
        (changed(|cage| cage.points[3].y = f32::NAN), "point 3, which is not finite"),
        (changed(|cage| cage.corners.truncate(23)), "need 24 corners, and there are 23"),
        (changed(|cage| cage.uvs = vec![Vec2::ZERO; 8]), "24 corners but 8 UVs"),
        (changed(|cage| cage.creases.push(([0, 7], 1.0))), "the edge from point 0 to point 7, which no face has"),
        (changed(|cage| cage.sharp_points.push((9, 1.0))), "point 9 is made sharp"),
    ];
    with_tessellator(|tessellator| {
        for (cage, expected) in cases {
            let error = tessellator.subdivision.add("bust", &cage, &SurfaceSettings::default()).unwrap_err();
            assert!(matches!(error, Error::InvalidModel { .. }) && error.to_string().starts_with("bust: "));
            assert!(error.to_string().contains(expected), "{error}");
            assert!(cage.check().unwrap_err().to_string().contains(expected));
        }
        for (refinement, cause) in [
            (Refinement::Level(12), "asks for 201326592 triangles"),
            (Refinement::Level(13), "level is 13"),
            (Refinement::Flatness(0.0), "flatness is 0"),
            (Refinement::Flatness(f32::NAN), "flatness is NaN"),
        ] {
            let error = tessellator.subdivision.add("", &cube(), &refined(refinement)).unwrap_err();
            assert!(error.to_string().contains(cause), "{error}");
        }
    });
}
