//! The heights, voxels and plants that a seed gives are those of the release, bit for bit. Users build on them.
//!
//! Each number is a checksum of what the release gives. A change that alters one moves a user's world: mend the change,
//! and leave the number.

// Sines and powers come from the system's library, whose last bit differs between platforms.
#![cfg(all(target_arch = "x86_64", target_os = "linux", target_env = "gnu"))]

use orogen::flora::{BuiltIn, LayerKind, Planter};
use orogen::glam::{DVec2, DVec3, IVec2, UVec2};
use orogen::scene::{Description, Scene};
use orogen::terrain::{HeightGrid, HeightSource, Region};

/// Debug output is exact: it gives a float in as many digits as tell it from its neighbours.
fn checksum(values: impl IntoIterator<Item = impl std::fmt::Debug>) -> u32 {
    let mut sum = crc32fast::Hasher::new();
    values.into_iter().for_each(|value| sum.update(format!("{value:?},").as_bytes()));
    sum.finalize()
}

fn load(text: &str) -> Scene {
    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join("scene.toml");
    std::fs::write(&path, text).unwrap();
    Scene::load(&Description::read(&[path], &[""; 0]).unwrap()).unwrap()
}

fn square(side: i32) -> Region {
    Region::new(IVec2::ZERO, IVec2::splat(side))
}

#[test]
fn fractal_heights_match_the_release() {
    let sums = [0, 7].map(|seed| {
        let scene = load(&format!("terrain = {{ source = 'fractal', seed = {seed}, detail_levels = 2 }}"));
        let places = square(24).samples().map(|at| at.as_dvec2() * 317.3 - 3000.0);
        checksum(places.map(|at| scene.terrain().unwrap().height_at(at.x, at.y).unwrap().unwrap()))
    });
    assert_eq!(sums, [0x37c1514b, 0xeffee8e3]);
}

#[test]
fn the_ribs_in_a_filled_void_match_the_release() {
    // Only a wide void in steep, rough ground gets ribs.
    let ground = |at: IVec2| match at.distance_squared(IVec2::new(40, 50)) < 30 * 30 {
        true => f32::NAN,
        false => (25 * at.x + 10 * at.y + (at.x * at.x * 7 + at.y * at.y * 13 + at.x * at.y) % 23) as f32,
    };
    let (grid, mut heights) = (HeightGrid::from_fn(UVec2::splat(96), ground).unwrap(), vec![0.0; 96 * 96]);
    grid.read(0, square(96), &mut heights).unwrap();
    assert_eq!(checksum(heights), 0x0123ee27);
}

#[test]
fn voxel_densities_match_the_release() {
    let sums =
        ["'flat'", "'canyons'", "'arches'", "'caves'", "'planet'", "'planet', size = 90", "'arch'"].map(|preset| {
            let scene = load(&format!("voxels = {{ preset = {preset}, seed = 5 }}"));
            let field = scene.voxel_field().unwrap();
            let place =
                |at: i32| IVec2::new(at % 10, at / 100).extend(at / 10 % 10).as_dvec3() * 4.3 - DVec3::splat(19.0);
            checksum([field.world_bounds()]) ^ checksum((0..1000).map(|at| field.density_at(place(at))))
        });
    assert_eq!(sums, [0x5947f1a3, 0x307f530b, 0x263492b7, 0x37eb0afc, 0xcf01b763, 0x76989d8d, 0x4ff9f6d5]);
}

/// A species' measures come from its geometry, and decide its plants' transitions and the shade that they cast.
#[test]
fn the_measures_of_built_in_species_match_the_release() {
    let sums = [LayerKind::Grass, LayerKind::Clutter, LayerKind::Trees].map(|kind| {
        let species = BuiltIn::of_kind(kind).iter().map(|name| name.generate());
        checksum(species.map(|species| (species.height(), species.sway, species.transitions, species.proxy)))
    });
    assert_eq!(sums, [0x3ba47c1e, 0x62101922, 0x5a3c75fb]);
}

#[test]
fn the_plants_of_the_valley_match_the_release() {
    let scene = Scene::load(&Description::read(&["demo:valley"], &[""; 0]).unwrap()).unwrap();
    let (settings, eye) = (scene.flora().unwrap(), scene.camera(0).eye);
    let mut planter = Planter::new(settings).unwrap();
    let sums = settings.layers.iter().enumerate().map(|(index, layer)| {
        let reach = layer.range.min(if layer.kind == LayerKind::Grass { 12.0 } else { 250.0 });
        let area = [-reach, reach].map(|side| DVec2::new(eye.x, eye.z) + side);
        let plants = planter.plants_in(index, area, Some(scene.light().sun_direction)).unwrap();
        let sum = checksum(plants.iter().map(|plant| {
            let pose = (plant.position.to_array(), plant.normal.to_array(), plant.scale, plant.turn);
            (plant.species, pose, plant.tint.to_array(), plant.transitions, plant.past_terrain, plant.past_trees)
        }));
        (plants.len(), sum)
    });
    assert_eq!(
        sums.collect::<Vec<_>>(),
        [(8067, 0xcba69dae), (1221, 0x14192f8c), (1237, 0x11a4179f), (40, 0x6a2163ea)]
    );
}
