//! Shadow feelers, against ray casts of the tests' own.

use orogen::flora::{Feelers, FloraSettings, LayerKind, Materials, PlacedPlant, Plant, Planter, Species};
use orogen::glam::{DVec2, DVec3, IVec2, Vec2, Vec3, Vec3Swizzles};
use orogen::terrain::Region;
use orogen::view::{Camera, Light};

use crate::common::on_device;
use crate::support::{covered, create, grass, layer, orthographic, settings, shoot_at, stripes, table};
use crate::terrain_support::{mountains, terrain};

fn with_rays(mut settings: FloraSettings, rays: u32) -> FloraSettings {
    settings.feelers.insert(Feelers::default()).rays = rays;
    (settings.layers[0].rules.materials, settings.layers[0].rules.slope) = (Materials::all(), [0.0, 90.0]);
    settings
}

fn shaded_plants(settings: &FloraSettings, [from, to]: [f64; 2], sun: Vec3) -> Vec<Plant> {
    Planter::new(settings).unwrap().plants_in(0, [DVec2::splat(from), DVec2::splat(to)], Some(sun)).unwrap()
}

#[test]
fn the_terrain_shades_the_plants_that_a_ray_cast_says() {
    // Grass on low hills, and plants as high as trees and as far apart in mountains.
    let knolls = terrain([300, 300], 2.0, |at| 9.0 * (at.x as f32 / 7.0).sin() * (at.y as f32 / 9.0).cos());
    let cases = [(knolls, 1.0, 0.5, [200.0, 300.0], 14.0), (mountains(8.0), 0.001, 16.0, [0.0, 3000.0], 33.0)];
    for (ground, density, height, square, elevation) in cases {
        let (sun, species) = (
            Light::daylight(240.0, elevation).sun_direction,
            Species::from_picture(&stripes(), 1, Vec2::splat(height)),
        );
        let mut cards = layer(LayerKind::Grass, &species.unwrap(), density, 400.0);
        cards.species[0].scale = [1.0; 2];
        let plants = shaded_plants(&with_rays(settings(Some(&ground), [cards]), 1), square, sun);
        let is_shaded = |at: DVec2| {
            let top = ground.height_at(at.x, at.y).unwrap().unwrap() + 0.9 * f64::from(height);
            ground.raycast(DVec3::new(at.x, top, at.y), sun.as_dvec3(), 20_000.0).unwrap().is_some()
        };
        // The manual's figure for the lattice on which the terrain's shadow is found.
        let lattice = (4.0 / density.sqrt()).min(32.0);
        let (mut shaded, mut on_the_edge, mut total) = (0, 0, 0);
        for plant in plants.iter().step_by(plants.len() / 300) {
            let (at, is_dark) = (plant.position.xz(), plant.past_terrain[1] == 0.0);
            if is_shaded(at) != is_dark {
                let mut around = Region::inclusive(IVec2::NEG_ONE, IVec2::ONE).samples();
                assert!(
                    around.any(|step| is_shaded(at + lattice * step.as_dvec2()) == is_dark),
                    "{at} is far from the edge of a shadow"
                );
                on_the_edge += 1;
            }
            shaded += usize::from(is_shaded(at));
            total += 1;
        }
        assert!(
            shaded > total / 7 && shaded < total * 6 / 7 && on_the_edge * 20 < total,
            "{on_the_edge} differ and {shaded} are shaded, of {total}"
        );
    }
}

/// Grass, and trees whose crowns stop three quarters of the light.
fn wood(rays: u32) -> FloraSettings {
    let mut tree = table(1.0);
    let proxy = tree.proxy.as_mut().unwrap();
    (proxy.centre, proxy.radii, proxy.opacity, proxy.trunk) = (9.0, Vec2::new(3.0, 5.0), 0.75, 0.5);
    tree.scale = [0.6, 1.4];
    let mut trees = layer(LayerKind::Trees, &tree, 0.004, 300.0);
    trees.placed.push(PlacedPlant::new(0, DVec3::new(120.0, 0.0, 125.0)));
    with_rays(settings(Some(&terrain([120, 120], 2.0, |at| 0.1 * at.x as f32)), [grass(2.0, 50.0), trees]), rays)
}

#[test]
fn trees_shade_the_plants_that_marching_through_their_proxies_says() {
    let (settings, sun) = (wood(1), Light::daylight(130.0, 35.0).sun_direction);
    let trees = Planter::new(&settings).unwrap().plants_in(1, [DVec2::splat(80.0), DVec2::splat(190.0)], None).unwrap();
    let aside = sun.cross(Vec3::Y).normalize().as_dvec3();
    let marched = |start: DVec3| {
        let passes = |tree: &Plant| {
            let points = (0..800)
                .map(|step| (start + sun.as_dvec3() * 0.04 * f64::from(step) - tree.position) / f64::from(tree.scale));
            let at = |at: DVec3| match () {
                () if at.with_y(0.0).length() < 0.5 && (0.0..9.0).contains(&at.y) => 0.0,
                () if ((at - DVec3::Y * 9.0) / DVec3::new(3.0, 5.0, 3.0)).length() < 1.0 => 0.25,
                () => 1.0,
            };
            points.map(at).fold(1.0, f32::min)
        };
        trees.iter().filter(|tree| (tree.position - start).dot(aside).abs() < 5.0).map(passes).product::<f32>()
    };
    let plants = shaded_plants(&settings, [100.0, 130.0], sun);
    let expected: Vec<_> = plants.iter().map(|plant| marched(plant.position + DVec3::Y * 0.3 * 0.5)).collect();
    let wrong = plants.iter().zip(&expected).filter(|(plant, light)| plant.past_trees[0] != **light).count();
    assert!(
        wrong <= 2 && [0.0, 0.25, 1.0].iter().all(|light| expected.iter().filter(|found| *found == light).count() > 20),
        "{wrong}"
    );

    // More rays soften the edges, and keep the whole.
    let soft = shaded_plants(&wood(5), [100.0, 130.0], sun);
    let partial = |plants: &[Plant]| plants.iter().filter(|plant| (0.3..0.99).contains(&plant.past_trees[0])).count();
    let whole = |plants: &[Plant]| plants.iter().map(|plant| 1.0 - plant.past_trees[0]).sum::<f32>();
    assert!(partial(&plants) == 0 && partial(&soft) > 100 && (whole(&soft) / whole(&plants) - 1.0).abs() < 0.06);
}

#[test]
fn drawn_shadows_follow_the_sun_under_a_budget() {
    // A wall 10 metres high runs north to south.
    let ground = terrain([101, 101], 1.0, |at| if at.x == 50 { 10.0 } else { 0.0 });
    let mut settings = with_rays(settings(Some(&ground), [grass(6.0, 60.0)]), 5);
    settings.budget = Some(8000);
    let centre = DVec3::new(50.0, 0.0, 50.0);
    let cameras = [Camera::look_at(centre + DVec3::Y, centre), orthographic(centre + DVec3::Y * 40.0, centre, 40.0)];
    on_device(80, 80, |host| {
        let mut flora = create(host, &settings);
        for (azimuth, shaded, lit) in [(90.0, 24..36, [2..16, 44..78]), (270.0, 44..56, [2..36, 64..78])] {
            let mut frames = (0..200).map(|_| {
                (shoot_at(host, &mut flora, cameras.each_ref(), 0.0, &Light::daylight(azimuth, 45.0)), flora.stats())
            });
            let (first, (shot, _)) = (frames.next().unwrap().1, frames.find(|(_, stats)| stats.complete).unwrap());
            assert!(!first.complete && (4000..10_000).contains(&first.planted) && covered(&shot) > 1000, "{first:?}");
            let greens = |columns: std::ops::Range<usize>| {
                let pixels = shot.picture.pixels().iter().zip(&shot.depth).enumerate();
                pixels
                    .filter(move |(at, (_, depth))| columns.contains(&(at % 80)) && depth.is_finite())
                    .map(|(_, (pixel, _))| pixel[1])
            };
            assert!(greens(shaded).max().unwrap() + 20 < lit.into_iter().flat_map(greens).min().unwrap());
        }
    });
}
