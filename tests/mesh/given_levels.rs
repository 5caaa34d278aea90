//! Levels of detail that the host gives.

use std::sync::Arc;

use orogen::formats::model::{CoarserLevel, MeshData, Model};
use orogen::glam::{Affine3A, DVec3, Vec3};
use orogen::mesh::{Instance, MeshSettings};

use crate::models::{ball, cube, plain, quad};
use crate::support::*;

/// A cube, then a square in its middle that strays by 0.5, and then nothing, which strays by 1.
fn dwindling() -> Model {
    let mut model = plain(cube());
    model.parts[0].coarser_levels = vec![CoarserLevel::new(quad(), 0.5), CoarserLevel::new(MeshData::default(), 1.0)];
    model
}

#[test]
fn each_level_takes_over_where_its_error_shrinks_to_the_pixels_allowed() {
    const ALLOWED_PIXELS: f64 = 4.0;
    // A metre covers this many pixels from a metre away. Distances count from the sphere round the cube.
    let (pixels, radius) = (0.5 * f64::from(SIZE.y) / 30_f64.to_radians().tan(), 0.75_f64.sqrt());
    let [first, second] = [0.5, 1.0].map(|error| error * pixels / ALLOWED_PIXELS + radius);
    on_small_device(|host| {
        // The part stands at the origin either way.
        for (method, shift) in METHODS.into_iter().flat_map(|method| [(method, Vec3::ZERO), (method, Vec3::Z * 3.0)]) {
            let (mut model, mut settings) = (dwindling(), settings_for(method));
            model.parts[0].transforms = vec![Affine3A::from_translation(shift)];
            (settings.lod_levels, settings.lod_pixels) = (4, ALLOWED_PIXELS as f32);
            let mut meshes = empty(host, &settings);
            fill(&mut meshes, "cube", &model, method.batching, &[Instance::at(-shift.as_dvec3())]);
            let cases = [(first - 0.01, 12, 0.5), (first + 0.01, 2, 0.0), (second - 0.01, 2, 0.0)];
            for (distance, triangles, front) in cases {
                let shot = shoot(host, &mut meshes, &look([0.0, 0.0, distance], [0.0; 3]));
                let nearest = shot.distances.iter().copied().fold(f32::INFINITY, f32::min);
                assert_eq!(shot.stats.triangles, triangles, "{method:?} from {distance}");
                assert!(
                    (f64::from(nearest) - (distance - front)).abs() < 1e-3,
                    "{method:?}: {nearest} from {distance}"
                );
            }
            let shot = shoot(host, &mut meshes, &look([0.0, 0.0, second + 0.01], [0.0; 3]));
            assert_eq!((shot.stats.triangles, shot.covered()), (0, 0), "{method:?}");
        }
    });
}

#[test]
fn a_level_that_reaches_past_the_finest_is_not_culled_too_soon() {
    let (mut model, mut aside, mut instance) = (plain(cube()), quad(), Instance::at(DVec3::ZERO));
    aside.positions.iter_mut().for_each(|position| *position += Vec3::X * 9.0);
    (model.parts[0].coarser_levels, instance.level) = (vec![CoarserLevel::new(aside, 9.0)], Some(1));
    on_small_device(|host| {
        for method in METHODS {
            // From there, a metre covers 26 pixels.
            let shot = shoot_model(host, method, &model, &[instance], &look([9.0, 0.0, 2.0], [9.0, 0.0, 0.0]));
            assert_eq!(shot.covered(), 26 * 26, "{method:?}");
        }
    });
}

#[test]
fn a_bad_chain_is_refused_by_name() {
    type Spoil = fn(&mut Vec<CoarserLevel>);
    let cases: [(Spoil, &str); 5] = [
        (|levels| levels[1].error = 0.25, "level 2: its error is 0.25; it must be finite, and at least 0.5"),
        (|levels| levels[0].error = f32::NAN, "level 1: its error is NaN"),
        (
            |levels| Arc::make_mut(&mut levels[0].mesh).normals.clear(),
            "level 1: it and the part's mesh must both have normals",
        ),
        (|levels| Arc::make_mut(&mut levels[0].mesh).indices[0] = 4, "level 1: triangle 0 uses vertex 4"),
        (|levels| *levels = vec![CoarserLevel::new(ball(3), 1.0); 8], "it has 8 coarser levels, and 7 is the most"),
    ];
    on_small_device(|host| {
        let mut meshes = empty(host, &MeshSettings::default());
        for (spoil, cause) in cases {
            let mut model = dwindling();
            spoil(&mut model.parts[0].coarser_levels);
            let message = meshes.add_model("rock.glb", &model).unwrap_err().to_string();
            assert!(message.starts_with(&format!("rock.glb: part 0: {cause}")), "{message}");
        }
    });
}
