//! Collisions, rays and light for moving objects.

use orogen::Error;
use orogen::glam::{DVec3, Vec3};
use orogen::standalone::Headless;
use orogen::voxel::*;

use crate::common::{Random, on_device};
use crate::support::*;

pub fn ask(host: &mut Headless, voxels: &mut Voxels, queries: &[Query]) -> Vec<Answer> {
    let (ticket, mut answers) = (voxels.ask(queries).unwrap(), Vec::new());
    // Far from the rock, so that no block is meshed.
    let view = wide_view(DVec3::Y * 1e4, DVec3::X);
    for _ in 0..2 {
        assert!(!voxels.take_answers(ticket, &mut answers).unwrap());
        prepare(host, voxels, &view);
    }
    assert!(voxels.take_answers(ticket, &mut answers).unwrap());
    assert_eq!(answers.len(), queries.len());
    assert!(matches!(voxels.take_answers(ticket, &mut answers), Err(Error::StaleHandle(_))));
    answers
}

fn assert_alike(found: Answer, expected: Answer, tolerance: f64) {
    let is_alike = match (found, expected) {
        (Answer::Contact { normal, depth }, Answer::Contact { normal: other, depth: deep }) => {
            normal.dot(other) > 0.999 && (depth - deep).abs() < tolerance
        }
        (Answer::Hit { position, normal }, Answer::Hit { position: place, normal: other }) => {
            normal.dot(other) > 0.999 && position.distance(place) < tolerance
        }
        (Answer::Ambient(light), Answer::Ambient(other)) => f64::from(light - other).abs() < 3.0 * tolerance,
        _ => found == expected,
    };
    assert!(is_alike, "{found:?} where {expected:?} was expected");
}

#[test]
fn answers_about_a_turned_and_distant_plain_with_a_pit_are_the_analytic_ones() {
    let origin = DVec3::new(-1e6, 40.0, 1e6);
    let placed =
        |settings: &mut FieldSettings| (settings.origin, settings.heading, settings.cell_size) = (origin, 30.0, 0.5);
    let (field, at) =
        (field(Density::Procedural(Procedural::default()), placed), |x, y, z| origin + DVec3::new(x, y, z));
    let cases = [
        (Query::Contact { centre: at(50.0, 0.75, 0.0), radius: 1.0 }, Answer::Contact { normal: Vec3::Y, depth: 0.25 }),
        (Query::Contact { centre: at(50.0, 1.05, 0.0), radius: 1.0 }, Answer::Clear),
        (
            Query::Contact { centre: at(5.5, -20.0, 0.0), radius: 1.0 },
            Answer::Contact { normal: Vec3::NEG_X, depth: 0.5 },
        ),
        (
            Query::Ray { from: at(0.0, 30.0, 0.0), to: at(800.0, -10.0, 0.0) },
            Answer::Hit { position: at(600.0, 0.0, 0.0), normal: Vec3::Y },
        ),
        (
            Query::Ray { from: at(0.0, -20.0, 0.0), to: at(0.0, -20.0, 9.0) },
            Answer::Hit { position: at(0.0, -20.0, 6.0), normal: Vec3::NEG_Z },
        ),
        (Query::Ray { from: at(0.0, 30.0, 0.0), to: at(9.0, 0.1, 0.0) }, Answer::Clear),
        (
            Query::Ray { from: at(50.0, -3.0, 0.0), to: at(50.0, -3.0, 0.0) },
            Answer::Hit { position: at(50.0, -3.0, 0.0), normal: Vec3::Y },
        ),
        (Query::Ambient { position: at(50.0, 1.0, 0.0) }, Answer::Ambient(1.0)),
        (Query::Ambient { position: at(0.0, -20.0, 0.0) }, Answer::Ambient(0.0)),
    ];
    on_device(1, 1, |host| {
        let mut voxels = voxels(host, &field, |_| {});
        voxels.edit(&Edit::dig(ball(at(0.0, -20.0, 0.0), 6.0))).unwrap();
        for (answer, (query, expected)) in ask(host, &mut voxels, &cases.map(|(query, _)| query)).into_iter().zip(cases)
        {
            assert_alike(answer, expected, 0.01);
            assert_alike(voxels.field().answer(&query).unwrap(), expected, 0.01);
        }
        assert!(voxels.ask(&[Query::Ambient { position: DVec3::NAN }]).unwrap_err().to_string().contains("is NaN"));
        assert!(voxels.ask(&vec![cases[0].0; 16_385]).unwrap_err().to_string().contains("16,384"));
        assert_eq!(ask(host, &mut voxels, &[]), []);
    });
}

#[test]
fn the_device_and_the_cpu_give_the_same_answers_in_noisy_caves() {
    let (field, mut random) = (field(Density::Procedural(Procedural::caves()), |_| {}), Random(7));
    let mut place = || DVec3::from([(); 3].map(|()| random.range(-60.0, 0.0))) + DVec3::X * 1e6;
    let kinds = |_| {
        [
            Query::Contact { centre: place(), radius: 2.0 },
            Query::Ray { from: place(), to: place() },
            Query::Ambient { position: place() },
        ]
    };
    let queries: Vec<_> = (0..40).flat_map(kinds).collect();
    let answers = on_device(1, 1, |host| {
        let mut voxels = voxels(host, &field, |_| {});
        ask(host, &mut voxels, &queries)
    });
    queries.iter().zip(&answers).for_each(|(query, answer)| assert_alike(*answer, field.answer(query).unwrap(), 0.003));
    assert!(answers.contains(&Answer::Clear));
    assert!(answers.iter().any(|answer| matches!(answer, Answer::Contact { .. })));
    assert!(answers.iter().any(|answer| matches!(answer, Answer::Hit { .. })));
    assert!(answers.iter().any(|answer| matches!(answer, Answer::Ambient(0.1..0.9))));
}
