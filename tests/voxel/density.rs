//! The built-in density: what each setting does, and that the device and the CPU agree on it.

use std::sync::Arc;

use orogen::formats::Picture;
use orogen::glam::{DVec2, DVec3, UVec2};
use orogen::voxel::*;

use crate::common::{Random, on_device};
use crate::support::*;

/// Mid grey in the west, and `east` there, from 64 m before `centre` to 64 m after.
fn control_map(centre: DVec2, east: [u8; 4]) -> Option<ControlMap> {
    let picture = Arc::new(Picture::new(UVec2::new(2, 1), vec![[128; 4], east]).unwrap());
    Some(ControlMap { picture, corner: centre - 64.0, size: DVec2::splat(128.0) })
}

fn density(procedural: &Procedural) -> impl Fn(f64, f64, f64) -> f32 + use<> {
    let field = field(Density::Procedural(procedural.clone()), |_| {});
    move |x, y, z| field.density_at(DVec3::new(x, y, z)).unwrap()
}

#[test]
fn each_setting_does_what_it_says() {
    let with = |change: &dyn Fn(&mut Procedural)| {
        let mut procedural = Procedural::default();
        change(&mut procedural);
        density(&procedural)
    };
    let hills = |procedural: &mut Procedural| procedural.octaves = vec![Octave::new(20.0, 30.0)];
    let line = || (0..200).map(f64::from);
    assert_eq!(with(&|_| {})(5.0, -3.0, 7.0), 3.0);
    assert_eq!(with(&|all| all.ground = Ground::Planet { radius: 80.0 })(0.0, -80.0, 70.0), 10.0);

    let limited = with(&|all| {
        hills(all);
        [all.floor, all.ceiling] = [-2.0, 3.0].map(|height| Some(Limit { height, softness: 0.0 }));
    });
    assert!(line().all(|x| limited(x, -2.1, 0.0) > 0.0 && limited(x, 3.1, 0.0) < 0.0));
    assert!(line().any(|x| limited(x, -1.9, 0.0) < 0.0) && line().any(|x| limited(x, 2.9, 0.0) > 0.0));

    let shelved = with(&|all| all.shelves = vec![Shelf { height: 10.0, thickness: 4.0, strength: 12.0 }]);
    assert_eq!([shelved(0.0, 10.0, 0.0), shelved(0.0, 12.0, 0.0)], [2.0, -12.0]);
    let terraced = with(&|all| all.terraces = Some(Terraces { spacing: 5.0, strength: 2.0 }));
    assert!(
        (0..9)
            .map(|step| 5.0 * f64::from(step))
            .all(|y| terraced(0.0, y + 3.5, 0.0) + 3.5 > terraced(0.0, y, 0.0) + 1.5)
    );

    let spot =
        FlatSpot { centre: DVec2::new(1e6, 9.0), height: 4.0, inner_radius: 5.0, outer_radius: 9.0, weight: 1.0 };
    let flattened = with(&|all| (hills(all), all.flat_spots = vec![spot]).1);
    assert!((flattened(1e6 + 4.0, 3.0, 9.0) - 1.0).abs() < 1e-4);
    assert_eq!(flattened(1e6 + 9.5, 3.0, 9.0), with(&hills)(1e6 + 9.5, 3.0, 9.0));

    // With no warp left in the east, level ground is level there.
    let warped = with(&|all| {
        (all.warps, all.control_map) = (vec![Octave::new(9.0, 5.0)], control_map(DVec2::ZERO, [128, 128, 0, 255]))
    });
    assert!(line().all(|z| warped(40.0, 0.0, z).abs() < 1e-6) && line().any(|z| warped(-40.0, 0.0, z).abs() > 2.0));
    // With no squash, the noise is the same all the way up.
    let walls = with(&|all| (hills(all), all.control_map = control_map(DVec2::ZERO, [0, 128, 128, 255])).1);
    let change = |x| (walls(x, 15.0, 0.0) + 15.0 - walls(x, 0.0, 0.0)).abs();
    assert!(change(40.0) < 1e-3 && change(-40.0) > 0.1);
}

#[test]
fn the_cpu_makes_the_same_surface_as_the_device_with_every_setting_1000_km_out() {
    let (far, mut everything) = (DVec3::new(1e6, 0.0, -1e6), Procedural::arches());
    let centre = DVec2::new(far.x, far.z);
    everything.control_map = control_map(centre, [200, 250, 30, 255]);
    everything.flat_spots =
        vec![FlatSpot { centre: centre + 8.0, height: 9.0, inner_radius: 3.0, outer_radius: 12.0, weight: 0.9 }];
    let mut rich = field(Density::Procedural(everything), |_| {});
    let mut beam = Edit::build(Brush::Capsule { ends: [far + 5.0, far + 25.0], radius: 2.5 });
    beam.softness = 2.0;
    rich.edit(&beam).unwrap();
    rich.edit(&Edit::dig(Brush::Box { centre: far + 9.3, size: DVec3::new(4.0, 9.0, 6.0) })).unwrap();
    let arch = field(FieldSettings::arch(30.0).density, |_| {});
    on_device(1, 1, |host| {
        for (field, corner) in [(rich, far), (arch, DVec3::ZERO)] {
            let region = Some([corner, corner + 32.0]);
            let (made, expected) =
                (extract(host, &field, Method::Compute, region).mesh, field.bake_mesh(region).unwrap());
            assert!(made.triangles.len() > 500 && made.triangles.len().abs_diff(expected.triangles.len()) <= 8);
            let places: std::collections::HashSet<_> = expected.positions.iter().map(|at| steps(*at)).collect();
            let is_near = |at: &&DVec3| {
                let nudges = DVec3::AXES.into_iter().flat_map(|axis| [-1.0, 0.0, 1.0].map(|step| axis * step / 1024.0));
                nudges.into_iter().any(|nudge| places.contains(&steps(**at + nudge)))
            };
            assert!(made.positions.len() - made.positions.iter().filter(is_near).count() <= 4);
        }
    });
}

#[test]
fn no_block_that_the_settings_rule_out_has_a_surface() {
    let mut random = Random(4);
    for preset in [Procedural::canyons(), Procedural::arches(), Procedural::caves(), Procedural::planet()] {
        let field = field(Density::Procedural(preset), |settings| settings.cell_size = 0.02);
        // Blocks this small are ruled out as close to the surface as the bounds can tell.
        let hits = (0..40).filter(|_| {
            let [x, z] = [(); 2].map(|()| random.range(-70.0, 70.0));
            let query = Query::Ray { from: DVec3::new(x, 60.0, z), to: DVec3::new(x, -60.0, z) };
            let coarse = crate::support::field(field.settings().density.clone(), |_| {});
            let Answer::Hit { position, .. } = coarse.answer(&query).unwrap() else { return false };
            let sign = |rise: f64| field.density_at(position + DVec3::Y * rise).unwrap() > 0.0;
            let crosses = sign(-0.3) != sign(0.3);
            let reach = DVec3::new(0.02, 0.3, 0.02);
            assert!(
                !crosses || !field.bake_mesh(Some([position - reach, position + reach])).unwrap().triangles.is_empty()
            );
            crosses
        });
        assert!(hits.take(4).count() == 4);
    }
}

#[test]
fn settings_out_of_range_are_named() {
    let refusal = |change: &dyn Fn(&mut Procedural, &mut FieldSettings)| {
        let (mut procedural, mut settings) = (Procedural::default(), FieldSettings::arch(30.0));
        change(&mut procedural, &mut settings);
        settings.density = Density::Procedural(procedural);
        VoxelField::new(&settings).unwrap_err().to_string()
    };
    assert!(refusal(&|all, _| all.octaves = vec![Octave::new(1.0, 1.0); 13]).contains("octaves is 13"));
    assert!(refusal(&|all, _| all.warps = vec![Octave::new(1.0, f64::NAN)]).contains("amplitude is NaN"));
    assert!(refusal(&|_, all| all.cell_size = 0.0).contains("cell size"));
    assert!(refusal(&|_, all| all.bounds = Some([DVec3::ONE, DVec3::ZERO])).contains("low corner first"));
    let mut endless = field(bumpy(Ground::Plain), |_| {});
    assert!(endless.bake_mesh(None).unwrap_err().to_string().contains("endless"));
    for (brush, cause) in
        [(ball(DVec3::NAN, 1.0), "position is NaN"), (ball(DVec3::ZERO, -1.0), "size of an edit is -1")]
    {
        assert!(endless.edit(&Edit::dig(brush)).unwrap_err().to_string().contains(cause), "{cause}");
    }
}
