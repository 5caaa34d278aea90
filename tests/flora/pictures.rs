//! Whole pictures that must be the same, and the edges of cards.

use orogen::flora::{Feelers, FloraSettings, LayerKind, Materials, PlacedPlant};
use orogen::glam::{DVec2, DVec3, UVec2};
use orogen::standalone::StandaloneSettings;
use orogen::terrain::{Region, Terrain, Voids};
use orogen::view::{Camera, Depth, Light};

use crate::common::{Random, on_device, on_device_with};
use crate::support::{SHRUB, covered, create, grass, layer, orthographic, settings, shoot, shoot_at, table};
use crate::terrain_support::{clipmap, grid, hills, place, standing, terrain};

/// Thinned grass, tumbled slabs and shrubs, in a gale that takes them far from where they rest.
pub fn heath(ground: &Terrain) -> FloraSettings {
    let (mut shrub, mut slab, mut tufts) = (SHRUB.clone(), table(0.4), grass(1.5, 40.0));
    (shrub.sway, slab.tilt, tufts.species[0].sway, tufts.thinning) = (1.5, 180.0, 0.6, Some(9.0));
    let layers = [tufts, layer(LayerKind::Clutter, &slab, 0.05, 50.0), layer(LayerKind::Trees, &shrub, 0.01, 150.0)];
    let mut settings = settings(Some(ground), layers);
    (settings.wind.strength, settings.feelers) = (4.0, Some(Feelers::default()));
    for layer in &mut settings.layers {
        (layer.rules.materials, layer.rules.slope) = (Materials::all(), [0.0, 90.0]);
    }
    settings
}

#[test]
fn culling_changes_nothing_with_wind_on() {
    let ground = terrain([300, 300], 2.0, hills);
    on_device(41, 31, |host| {
        // Small rings, so that roots are far from where they were planted.
        let (mut rings, mut flora, mut random) =
            (clipmap(host, &ground, 15, |_| {}), create(host, &heath(&ground)), Random(1));
        let (mut triangles, mut drawn) = ([0; 2], 0);
        for step in 0..24 {
            let direction = [random.range(-1.0, 1.0), random.range(-0.7, 0.1), random.range(-1.0, 1.0)];
            let centre = standing(&ground, [300.0 + f64::from(step), 300.0], random.range(0.3, 14.0), direction);
            let narrow = orthographic(centre.eye, centre.eye + DVec3::from(direction), 5.0);
            let [culled, unculled] = [false, true].map(|no_culling| {
                flora.diagnostics_mut().no_culling = no_culling;
                let stats = host.render(|canvas| {
                    let view =
                        canvas.view(if step % 2 == 0 { &centre } else { &narrow }).at_time(0.37 * f64::from(step));
                    rings.prepare(canvas.frame(), &view, &Light::default())?;
                    flora.prepare_on(canvas.frame(), &view, &Light::default(), &rings)?;
                    canvas.draw(|pass| flora.draw(pass, &view))
                });
                triangles[usize::from(no_culling)] += stats.unwrap().triangles;
                (host.read_color().unwrap(), host.read_depth().unwrap())
            });
            assert!(culled == unculled, "step {step}");
            drawn += culled.1.iter().filter(|depth| **depth > 0.0).count();
        }
        assert!(2 * triangles[0] < triangles[1] && drawn > 3000, "{triangles:?} {drawn}");
    });
}

#[test]
fn a_place_looks_the_same_when_revisited_and_far_from_the_origin() {
    let source = grid([300, 300], Voids::Fill, hills);
    let far = DVec3::new(5e5, 0.0, 5e6);
    let [ground, moved] =
        [DVec3::ZERO, far].map(|origin| place(source.clone(), [2.0; 2], |settings| settings.origin = origin));
    let at = |x: f64| standing(&ground, [x, 250.0], 3.0, [1.0, -0.3, 0.2]);
    on_device(64, 48, |host| {
        let expected = shoot(host, &mut create(host, &heath(&ground)), &at(200.0));
        assert!(covered(&expected) > 400);

        let mut settings = heath(&ground);
        settings.budget = Some(2000);
        let mut flora = create(host, &settings);
        for x in
            (0..20).map(|step| 200.0 + 17.0 * f64::from(step)).chain((0..9).map(|step| 173.0 + 3.0 * f64::from(step)))
        {
            shoot(host, &mut flora, &at(x));
        }
        let mut frames = (0..400).map(|_| (shoot(host, &mut flora, &at(200.0)), flora.stats()));
        let (revisited, stats) = frames.find(|(_, stats)| stats.complete).unwrap();
        assert_eq!((revisited.differences(&expected, 0.0, 0), stats.dropped), (0, 0));

        let mut camera = at(200.0);
        camera.eye += far;
        assert!(shoot(host, &mut create(host, &heath(&moved)), &camera).differences(&expected, 1e-4, 1) < 4);
        let later = shoot_at(host, &mut flora, [&at(200.0); 2], 2.5, &Light::default());
        assert!(later.differences(&expected, 1e-3, 2) > 200, "the wind moves nothing");
    });
}

#[test]
fn plants_follow_an_edit_of_the_terrain() {
    let source = grid([60, 60], Voids::Fill, |_| 0.0);
    let ground = place(source.clone(), [1.0; 2], |_| {});
    let (settings, camera) =
        (settings(Some(&ground), [grass(4.0, 40.0)]), standing(&ground, [20.0, 30.0], 4.0, [1.0, -0.4, 0.0]));
    on_device(48, 36, |host| {
        let mut flora = create(host, &settings);
        let before = shoot(host, &mut flora, &camera);
        source.write(Region::new([26, 26].into(), [34, 34].into()), &[1.5; 64]).unwrap();
        flora.mark_changed([DVec2::splat(20.0), DVec2::splat(40.0)]);
        let (after, expected) = (shoot(host, &mut flora, &camera), shoot(host, &mut create(host, &settings), &camera));
        assert!(after.differences(&expected, 1e-5, 1) == 0 && after.differences(&before, 0.01, 255) > 50);
    });
}

#[test]
fn a_shadow_view_does_not_change_as_the_camera_turns_and_moves() {
    let mut trees = layer(LayerKind::Trees, &SHRUB, 0.0, 100.0);
    trees.placed.push(PlacedPlant::new(0, DVec3::ZERO));
    let from_sun = orthographic(DVec3::new(20.0, 20.0, 5.0), DVec3::Y, 5.0);
    on_device(48, 48, |host| {
        let mut flora = create(host, &settings(None, [trees]));
        let [first, second] = [DVec3::new(5.0, 2.0, 0.0), DVec3::new(-3.0, 1.0, 4.0)].map(|eye| {
            shoot_at(host, &mut flora, [&Camera::look_at(eye, DVec3::ZERO), &from_sun], 0.0, &Light::default())
        });
        assert!(covered(&first) > 400 && first.differences(&second, 1e-4, 255) < 3);
    });
}

#[test]
fn cards_keep_their_coverage_and_colour_at_any_size_and_msaa_smooths_them() {
    let mut tufts = grass(0.0, 100.0);
    tufts.species[0].tilt = 0.0;
    tufts.placed =
        (0..64).map(|at| PlacedPlant::new(0, DVec3::new(f64::from(at % 8), f64::from(at / 8), 0.0) * 0.613)).collect();
    let (settings, middle) = (settings(None, [tufts]), DVec3::new(2.2, 2.4, 0.0));
    // With only the sky's light, all of a card is lit alike.
    let mut light = Light::default();
    light.sun_color *= 0.0;
    for (samples, depth) in [(1, Depth::Forward), (4, Depth::Reversed)] {
        let mut device = StandaloneSettings::default();
        (device.samples, device.depth) = (samples, depth);
        on_device_with(UVec2::splat(400), device, |host| {
            let mut flora = create(host, &settings);
            flora.wind_mut().strength = 0.0;
            for metres in [5.2, 11.0, 23.0, 45.0] {
                let camera = orthographic(middle + DVec3::Z * 9.0, middle, metres);
                let shot = shoot_at(host, &mut flora, [&camera; 2], 0.0, &light);
                let linear = |pixel: &[u8; 4]| (f32::from(pixel[1]) / 255.0).powf(2.3);
                let brightest = shot.picture.pixels().iter().map(linear).fold(0.0, f32::max);
                let shares: Vec<_> = shot.picture.pixels().iter().map(|pixel| linear(pixel) / brightest).collect();
                let coverage = shares.iter().sum::<f32>() / (64.0 * (0.5 * 400.0 / metres).powi(2));
                let partial = shares.iter().filter(|share| (0.05..0.9).contains(*share)).count();
                assert!((coverage - 0.375 * 60.0 / 64.0).abs() < 0.05, "{coverage} over {metres} m with {samples}");
                assert_eq!(partial > 0, samples == 4, "{metres}");
            }
        });
    }
}
