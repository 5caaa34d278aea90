//! Changes of detail: the terrain's under the roots, and the plants' own.

use orogen::flora::{Layer, LayerKind, Materials, PlacedPlant, Planter, Species};
use orogen::formats::model::{AlphaMode, Material, MeshData, Model, TextureMap};
use orogen::glam::{DVec2, DVec3, Vec2, Vec3, Vec3Swizzles};
use orogen::view::{Camera, Light};

use crate::common::{Random, on_device};
use crate::support::{
    SHRUB, SPRUCE, covered, create, grass, layer, orthographic, settings, shoot, shoot_at, stripes, table,
};
use crate::terrain_support::{clipmap, mountains, standing, terrain};

#[test]
fn roots_touch_the_drawn_ground_at_every_level() {
    const SIDE: usize = 160;
    let ground = mountains(1.0);
    on_device(SIDE as u32, SIDE as u32, |host| {
        let (mut rings, mut furthest_moved) = (clipmap(host, &ground, 31, |_| {}), 0.0_f64);
        for span in [60.0, 1200.0] {
            // Tables two pixels wide, seen from above, so that depth is the height of each root.
            let mut species = table(span as f32 / SIDE as f32);
            species.transitions = [1e5; 3];
            let mut tables = layer(LayerKind::Clutter, &species, 0.0, 5000.0);
            let places =
                (0..18 * 18).map(|at| (DVec2::new(f64::from(at % 18), f64::from(at / 18)) - 8.7) * span / 19.3);
            tables.placed = places.map(|place| PlacedPlant::new(0, place.extend(0.0).xzy())).collect();
            let settings = settings(Some(&ground), [tables]);
            let planted =
                Planter::new(&settings).unwrap().plants_in(0, [DVec2::splat(-span), DVec2::splat(span)], None).unwrap();
            let (mut flora, over) = (create(host, &settings), standing(&ground, [0.0; 2], 900.0, [0.0, -1.0, 0.0]).eye);
            // High up, the finest rings blend away.
            for (place, height) in [([0.3, 0.4], 2.0), ([7.9, -11.2], 2.0), ([-3.0, 5.0], 70.0), ([0.3, 0.4], 600.0)] {
                let mut drawn = None;
                let frame = host.render(|canvas| {
                    let centre = canvas.view(&standing(&ground, place, height, [1.0, 0.0, 0.0]));
                    let view = *drawn.insert(canvas.view(&orthographic(over, over - DVec3::Y, span as f32)));
                    rings.prepare(canvas.frame(), &centre, &Light::default())?;
                    flora.prepare_on(canvas.frame(), &centre, &Light::default(), &rings)?;
                    canvas.draw(|pass| flora.draw(pass, &view))
                });
                let depths = frame.and_then(|_| host.read_depth()).unwrap();
                assert_eq!(planted.len(), 18 * 18);
                for plant in &planted {
                    let pixel = ((plant.position.xz() / span + 0.5) * SIDE as f64).as_usizevec2();
                    let root = over.y - f64::from(drawn.unwrap().distance(depths[pixel.y * SIDE + pixel.x])) - 1.0;
                    let expected = rings.drawn_height_at(plant.position.x, plant.position.z).unwrap().unwrap();
                    assert!(
                        (root - expected).abs() < 0.02,
                        "{} is at {root}, and the ground at {expected}",
                        plant.position
                    );
                    furthest_moved = furthest_moved.max((root - plant.position.y).abs());
                }
            }
        }
        assert!(furthest_moved > 10.0, "the rings were never far from the finest level");
    });
}

/// A ball of loose cards, as a modelling tool would export a bush.
fn modelled_bush() -> Species {
    let (mut random, mut mesh, mut material) = (Random(3), MeshData::default(), Material::default());
    let mut point = || Vec3::from([(); 3].map(|()| random.range(-1.0, 1.0) as f32));
    for card in 0..400 {
        let (centre, (right, up)) = (1.3 * point() + 1.5 * Vec3::Y, point().normalize().any_orthonormal_pair());
        let corners = [Vec2::ZERO, Vec2::X, Vec2::ONE, Vec2::Y];
        mesh.positions.extend(corners.map(|at| centre + 0.5 * (right * (at.x - 0.5) + up * (at.y - 0.5))));
        mesh.uvs.extend(corners);
        mesh.indices.extend([0, 1, 2, 0, 2, 3].map(|corner| 4 * card + corner));
    }
    (material.base_color_map, material.alpha) = (Some(TextureMap::new(stripes())), AlphaMode::Mask(0.5));
    Species::from_model("bush", &Model::new(mesh, material)).unwrap()
}

fn alone(species: &Species, transitions: [f32; 3]) -> Layer {
    let (mut layer, mut plant) = (layer(LayerKind::Trees, species, 0.0, 400.0), PlacedPlant::new(0, DVec3::ZERO));
    plant.transitions = Some(transitions);
    layer.placed.push(plant);
    layer
}

/// The pixels of `now` that `last` left bare, and the reverse.
fn flipped(now: &[f32], last: &[f32]) -> usize {
    now.iter().zip(last).filter(|(now, last)| now.is_finite() != last.is_finite()).count()
}

#[test]
fn no_plant_blinks_as_its_level_changes_or_its_range_ends() {
    on_device(64, 64, |host| {
        for species in [SPRUCE.clone(), SHRUB.clone(), modelled_bush()] {
            let mut flora = create(host, &settings(None, [alone(&species, [100.0, 140.0, 200.0])]));
            // The camera stays close, while the eye that decides the levels walks away.
            let middle = DVec3::Y * f64::from(species.height()) / 2.0;
            let camera = orthographic(middle + DVec3::new(30.0, 4.0, 40.0), middle, 1.3 * species.height());
            let shots = (0..110).map(|step| {
                let distance = 95.0 * 1.0135_f64.powi(step);
                (
                    distance,
                    shoot_at(
                        host,
                        &mut flora,
                        [&Camera::look_at(DVec3::X * distance, middle), &camera],
                        0.0,
                        &Light::default(),
                    ),
                )
            });
            let shots: Vec<_> = shots.collect();
            let (whole, mut triangles) =
                (covered(&shots[0].1), shots.iter().map(|(_, shot)| shot.stats.triangles).collect::<Vec<_>>());
            for [(_, last), (distance, now)] in shots.array_windows() {
                let share = covered(now) as f64 / whole as f64;
                assert!(flipped(&now.depth, &last.depth) < whole / 7, "a jump at {distance} m");
                // Halfway through a change, two levels show at once.
                assert!(*distance > 330.0 || (0.75..1.5).contains(&share), "{share} of it shows at {distance} m");
            }
            triangles.dedup();
            assert!(whole > 150 && covered(&shots[109].1) == 0 && triangles.len() >= 6, "{whole} {triangles:?}");
        }
    });
}

#[test]
fn each_placed_plant_has_its_own_transitions() {
    on_device(16, 16, |host| {
        let mut trees = alone(&SHRUB, [5.0, 6.0, 7.0]);
        trees.placed.push(PlacedPlant::new(0, DVec3::X * 4.0));
        trees.placed[1].transitions = Some([10.0, 20.0, 300.0]);
        let mut flora = create(host, &settings(None, [trees]));
        let meshes = [3.0, 100.0, 380.0].map(|distance| {
            shoot(host, &mut flora, &Camera::look_at(DVec3::Z * distance, DVec3::ZERO));
            flora.stats().mesh_plants
        });
        assert_eq!(meshes, [2, 1, 0]);
    });
}

#[test]
fn grass_that_thins_or_comes_late_dissolves() {
    let ground = terrain([200, 200], 2.0, |_| 0.0);
    let mut meadow = grass(5.0, 60.0);
    (meadow.thinning, meadow.rules.materials) = (Some(8.0), Materials::all());
    let mut settings = settings(Some(&ground), [meadow]);
    settings.budget = Some(3000);
    let patch = DVec3::new(100.0, 0.0, 100.0);
    let camera = orthographic(patch + DVec3::new(0.0, 9.0, 9.0), patch, 5.0);
    on_device(64, 64, |host| {
        let mut flora = create(host, &settings);
        // It stands for a while, and then walks out of range across many cells.
        let shots = (0..170).map(|step| {
            let eye = patch + DVec3::new(1.02_f64.powi((step - 30).max(0)) * 5.0 - 5.0, 2.0, 0.0);
            shoot_at(host, &mut flora, [&Camera::look_at(eye, eye + DVec3::X), &camera], 0.0, &Light::default())
        });
        let shots: Vec<_> = shots.collect();
        let whole = covered(&shots[30]);
        assert!(whole > 700 && covered(&shots[0]) == 0 && covered(&shots[169]) == 0);
        assert!(shots.array_windows().all(|[last, now]| flipped(&now.depth, &last.depth) < whole / 8));
    });
}
