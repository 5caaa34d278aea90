//! Where plants stand: their density, the borders of cells, the rules, and ground made of triangles.

use std::sync::Arc;

use orogen::Error;
use orogen::flora::{
    Clearing, DensityMap, GroundTriangle, Layer, LayerKind, Materials, PlacedPlant, Plant, Planter, TriangleSoup,
};
use orogen::formats::Picture;
use orogen::formats::model::MeshData;
use orogen::glam::{DAffine3, DVec2, DVec3, UVec2, Vec3, Vec3Swizzles};
use orogen::terrain::Voids;

use crate::support::{grass, layer, plants, settings, table};
use crate::terrain_support::{grid, mountains, place, terrain};

#[track_caller]
fn assert_about(count: usize, expected: f64) {
    assert!((count as f64 - expected).abs() <= 0.05 * expected, "{count} plants, and not about {expected}");
}

fn count(plants: &[Plant], test: impl Fn(DVec3) -> bool) -> usize {
    plants.iter().filter(|plant| test(plant.position)).count()
}

/// A square of many slivers round its centre, facing up.
fn fan(centre: DVec3, half: f64, material: Materials) -> impl Iterator<Item = GroundTriangle> {
    let rim = move |step: u32| {
        let direction = DVec2::from_angle(-f64::from(step % 64) * std::f64::consts::TAU / 64.0);
        centre + (direction / direction.abs().max_element() * half).extend(0.0).xzy()
    };
    (0..64).map(move |step| GroundTriangle::new([centre, rim(step), rim(step + 1)], material))
}

fn on_triangles(mut layer: Layer, triangles: impl IntoIterator<Item = GroundTriangle>) -> Layer {
    layer.on_triangles = vec![Arc::new(TriangleSoup::new(triangles))];
    layer
}

#[test]
fn the_density_is_the_one_asked_for() {
    let ground = terrain([201, 201], 5.0, |at| 0.4 * at.x as f32);
    for (density, side) in [(0.013, 400.0), (0.7, 80.0), (4.0, 30.0), (55.0, 9.0)] {
        let meshed = on_triangles(grass(density, 60.0), fan(DVec3::new(300.0, 7.0, 300.0), 290.0, Materials::MEADOW));
        for settings in [settings(Some(&ground), [grass(density, 60.0)]), settings(None, [meshed])] {
            assert_about(plants(&settings, 101.3, 101.3 + side).len(), density * side * side);
        }
    }
}

#[test]
fn borders_of_cells_and_triangles_leave_no_seam_and_plant_nothing_twice() {
    let ground = mountains(2.0);
    let places = |range: f64, is_meshed: bool| {
        let mut layer = grass(4.0, range);
        (layer.rules.materials, layer.rules.slope, layer.on_terrain) = (Materials::all(), [0.0, 90.0], !is_meshed);
        let layer = on_triangles(layer, fan(DVec3::new(0.1, 0.0, 0.2), 50.0, Materials::ROCK).filter(|_| is_meshed));
        let found = plants(&settings(Some(&ground), [layer]), -30.0, 30.0);
        let mut places: Vec<_> = found.iter().map(|plant| plant.position.xz().to_array()).collect();
        places.sort_by(|a, b| a.partial_cmp(b).unwrap());
        places
    };
    // Each range has cells of another size, so a fault at a border would move.
    let expected = places(20.0, false);
    assert!(expected.windows(2).all(|pair| pair[0] != pair[1]));
    for (range, is_meshed) in [(70.0, false), (333.0, false), (20.0, true), (150.0, true)] {
        assert!(places(range, is_meshed) == expected, "{range} {is_meshed}");
    }
    for (axis, start) in
        [0, 1].into_iter().flat_map(|axis| (0..200).map(move |step| (axis, 0.28 * f64::from(step) - 30.0)))
    {
        assert_about(expected.iter().filter(|place| (start..start + 2.0).contains(&place[axis])).count(), 480.0);
    }
}

#[test]
fn a_land_bridge_and_the_ground_under_it_are_both_planted() {
    let centre = |height: f64| DVec3::new(0.0, height, 0.0);
    let underside = fan(centre(8.0), 10.0, Materials::MEADOW)
        .map(|up| GroundTriangle::new([0, 2, 1].map(|at| up.corners[at]), up.material));
    let road = fan(centre(20.0), 10.0, Materials::from_bits_retain(1 << 8));
    let all = fan(centre(0.0), 20.0, Materials::MEADOW)
        .chain(fan(centre(9.0), 10.0, Materials::MEADOW))
        .chain(underside)
        .chain(road);
    let found = plants(&settings(None, [on_triangles(grass(3.0, 40.0), all)]), -50.0, 50.0);
    let [floor, bridge] = [0.0, 9.0].map(|height| count(&found, |at| (at.y - height).abs() < 1e-9));
    assert_about(floor, 3.0 * 1600.0);
    assert_about(bridge, 3.0 * 400.0);
    assert_eq!(floor + bridge, found.len());
}

#[test]
fn a_mirrored_mesh_gives_its_smooth_normals() {
    let corners = [(0.0, 0.0), (0.0, 10.0), (10.0, 10.0), (10.0, 0.0)];
    let mut mesh = MeshData::new(corners.map(|(x, z)| Vec3::new(x, 0.0, z)).to_vec(), vec![0, 1, 2, 0, 2, 3]);
    mesh.normals = corners.map(|(x, _)| Vec3::new(0.12 * x - 0.6, 0.8, 0.0)).to_vec();
    let triangles =
        TriangleSoup::triangles_of(&mesh, DAffine3::from_scale(DVec3::new(-1.0, 1.0, 1.0)), Materials::MEADOW);
    let found = plants(&settings(None, [on_triangles(grass(4.0, 40.0), triangles)]), -20.0, 20.0);
    assert_about(found.len(), 400.0);
    for plant in found {
        assert!(plant.normal.abs_diff_eq(Vec3::new(0.12 * plant.position.x as f32 + 0.6, 0.8, 0.0).normalize(), 1e-4));
    }
}

#[test]
fn nothing_grows_on_cliffs_in_water_or_in_holes() {
    // A beach, a cliff one cell wide and a plateau, with a hole in every ninth sample of it.
    let height = |x: i32, z: i32| match x {
        ..100 => 0.1 * x as f32,
        120..180 if x % 3 == 0 && z % 3 == 0 => f32::NAN,
        _ => 40.0,
    };
    let ground = place(grid([200, 200], Voids::Holes, |at| height(at.x, at.y)), [1.0; 2], |_| {});
    // Sparse plants read their materials from a level that has neither the cliff's edges nor the holes.
    for density in [0.05, 3.0] {
        let mut settings = settings(Some(&ground), [grass(density, 100.0)]);
        settings.palette.sea_level = Some(4.0);
        let found = plants(&settings, -20.0, 220.0);
        for Plant { position, .. } in &found {
            assert_eq!(ground.height_at(position.x, position.z).unwrap(), Some(position.y));
            assert!(position.y > 4.0 && !(99.0..100.0).contains(&position.x), "{position}");
        }
        assert_about(count(&found, |at| at.x < 90.0), density * 50.0 * 199.0);
        assert!(count(&found, |at| (120.0..180.0).contains(&at.x)) > 0);
    }
}

#[test]
fn roots_are_on_the_finest_level_of_synthesised_ground() {
    let ground = mountains(0.5);
    for (density, side) in [(0.002, 500.0), (2.0, 16.0)] {
        let mut layer = grass(density, 100.0);
        (layer.rules.materials, layer.rules.slope) = (Materials::all(), [0.0, 90.0]);
        let found = plants(&settings(Some(&ground), [layer]), -side / 2.0, side / 2.0);
        assert_about(found.len(), density * side * side);
        assert!(
            found
                .iter()
                .all(|Plant { position, .. }| ground.height_at(position.x, position.z).unwrap() == Some(position.y))
        );
    }
}

#[test]
fn slope_height_and_material_rules_hold() {
    // Flat, then 20 degrees up, and flat again. The tree line is at x = 310, and snow lies from 57 metres up.
    let ground = terrain([301, 60], 2.0, |at| (at.x - 100).clamp(0, 100) as f32 * 2.0 * 20_f32.to_radians().tan());
    let span = |change: &dyn Fn(&mut Layer)| {
        let mut settings = settings(Some(&ground), [grass(1.0, 100.0)]);
        (settings.palette.tree_line, settings.palette.snow_line) = (40.0, 60.0);
        settings.layers[0].rules.materials = Materials::all();
        change(&mut settings.layers[0]);
        let found = plants(&settings, 0.0, 600.0);
        let along = || found.iter().map(|plant| plant.position.x);
        [along().fold(f64::MAX, f64::min), along().fold(0.0, f64::max)]
    };
    let is_near =
        |found: [f64; 2], expected: [f64; 2], within: f64| DVec2::from(found).abs_diff_eq(expected.into(), within);
    assert!(is_near(span(&|layer| layer.rules.slope = [19.0, 21.0]), [200.0, 400.0], 0.3));
    assert!(is_near(span(&|layer| layer.rules.height = [18.2, 36.4]), [250.0, 300.0], 0.3));
    assert!(is_near(span(&|layer| layer.rules.materials = Materials::FOREST), [200.0, 310.0], 15.0));
    assert!(is_near(span(&|layer| layer.rules.materials = Materials::SNOW), [357.0, 600.0], 15.0));
}

#[test]
fn a_density_map_scales_the_density_and_clearings_are_clear() {
    let ground = terrain([101, 101], 2.0, |_| 0.0);
    let shades = (0..100 * 100).map(|at| {
        [[255, 255, 255, 255], [128, 128, 128, 255], [0, 0, 0, 255], [255, 255, 255, 0]][at % 100 / 50 + at / 5000 * 2]
    });
    let mut mapped = grass(4.0, 50.0);
    let picture = Picture::new(UVec2::splat(100), shades.collect()).unwrap();
    mapped.rules.density_map = Some(DensityMap::new(picture, DVec2::splat(50.0), DVec2::splat(100.0)));
    let found = plants(&settings(Some(&ground), [mapped]), 0.0, 200.0);
    assert_about(count(&found, |at| at.x < 100.0), 10_000.0);
    assert_about(count(&found, |at| at.x >= 100.0), 5_000.0);
    assert_eq!(count(&found, |at| at.xz().min_element() < 50.0 || at.x > 150.0 || at.z > 100.5), 0);

    let mut cleared = grass(2.0, 50.0);
    let points = |points: &[[f64; 2]]| points.iter().copied().map(DVec2::from).collect();
    cleared.rules.clearings = vec![
        Clearing::around(points(&[[30.0, 30.0]]), 20.0),
        Clearing::around(points(&[[-10.0, 70.0], [50.0, 70.0], [210.0, 70.0]]), 3.0).fading(10.0),
        Clearing::inside(points(&[[100.0, 100.0], [190.0, 100.0], [100.0, 190.0]]), 0.0),
    ];
    let found = plants(&settings(Some(&ground), [cleared]), 0.0, 200.0);
    let is_cleared = |at: DVec3| {
        at.xz().distance(DVec2::splat(30.0)) < 20.0
            || (at.z - 70.0).abs() < 3.0
            || (at.xz().min_element() > 100.0 && at.x + at.z < 290.0)
    };
    assert_eq!(count(&found, is_cleared), 0);
    assert_about(count(&found, |at| (at.z - 70.0).abs() < 13.0), 2.0 * 200.0 * 10.0);
    assert_about(found.len(), 2.0 * (40_000.0 - 1257.0 - 200.0 * 16.0 - 4050.0));
}

#[test]
fn the_seed_alone_decides_the_planting() {
    let ground = terrain([101, 101], 1.0, |_| 0.0);
    let [first, again, other] = [1, 1, 2].map(|seed| {
        let mut layer = grass(1.0, 50.0);
        layer.seed = seed;
        plants(&settings(Some(&ground), [layer]), 10.0, 40.0)
    });
    assert_about(first.len(), 900.0);
    assert_about(other.len(), 900.0);
    assert!(first == again && first.iter().all(|plant| other.iter().all(|other| other.position != plant.position)));
}

#[test]
fn bad_settings_are_named() {
    type Change = fn(&mut Layer);
    let changes: [(&str, Change); 8] = [
        ("density is NaN", |layer| layer.density = f64::NAN),
        ("range is -1", |layer| layer.range = -1.0),
        ("keep it under", |layer| (layer.density, layer.range) = (100.0, 1e5)),
        ("number of species", |layer| layer.species.clear()),
        ("species 0: it is a mesh", |layer| layer.species[0] = table(1.0)),
        ("do not rise", |layer| layer.species[0].transitions = [3.0, 2.0, 9.0]),
        ("greatest slope", |layer| layer.rules.slope = [30.0, 10.0]),
        ("placed plant 0: species is 4", |layer| layer.placed.push(PlacedPlant::new(4, DVec3::ZERO))),
    ];
    for (cause, change) in changes {
        let mut settings = settings(None, [layer(LayerKind::Clutter, &table(1.0), 1.0, 9.0), grass(1.0, 9.0)]);
        change(&mut settings.layers[1]);
        let Err(Error::InvalidSetting(message)) = Planter::new(&settings) else { panic!("{cause} was accepted") };
        assert!(message.starts_with("layer 1: ") && message.contains(cause), "{message}");
    }
}
