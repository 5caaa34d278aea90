//! A host culls `Meshes` with no `Renderer`, behind occluders that it draws itself.

use orogen::Error;
use orogen::glam::DVec3;
use orogen::mesh::{Batching, Instance, MeshSettings, Meshes};
use orogen::standalone::Headless;
use orogen::view::{Light, View};
use orogen::visibility::{Culling, Hierarchy, Occlusion};

use crate::common::on_device;
use crate::models::{cube, plain};
use crate::support::*;

fn cubes(host: &Headless, batches: &[(Batching, Vec<Instance>)]) -> Meshes {
    let mut settings = MeshSettings::default();
    settings.gpu_culling_from = 1;
    let mut meshes = Meshes::new(host.gpu(), host.target(), &settings).unwrap();
    let model = meshes.add_model("cube", &plain(cube())).unwrap();
    for (batching, instances) in batches {
        let batch = meshes.add_batch(model, *batching).unwrap();
        instances.iter().for_each(|instance| _ = meshes.add_instance(batch, instance).unwrap());
    }
    meshes
}

fn view_from(host: &Headless, x: f64) -> View {
    look([x, 0.0, 10.0], [x, 0.0, 0.0]).view(SIZE, host.target().depth)
}

#[test]
fn the_hosts_wall_hides_meshes_until_the_camera_steps_past_it() {
    on_device(SIZE.x, SIZE.y, |host| {
        let mut wall = cubes(host, &[(Batching::Individual, vec![block([0.0; 3], [60.0, 60.0, 1.0])])]);
        let rows =
            |z: f64| (0..200).map(move |n| block([f64::from(n % 20) - 10.0, f64::from(n / 20) - 5.0, z], [0.5; 3]));
        // The GPU culls the first batch, and the hierarchy holds the second.
        let mut things =
            cubes(host, &[(Batching::Instanced, rows(-60.0).collect()), (Batching::Constants, rows(-70.0).collect())]);
        let mut walk = |culling: Culling| {
            let mut occlusion = Occlusion::new(host.gpu(), host.target(), &settings(culling, |_| {})).unwrap();
            let frames = [0.0; 12].into_iter().chain([42.0]).map(|x| {
                let (view, light) = (view_from(host, x), Light::default());
                let stats = host.render(|canvas| {
                    wall.prepare(canvas.frame(), &view, &light)?;
                    things.prepare_occluded(canvas.frame(), &view, &light, &mut occlusion)?;
                    canvas.draw(|pass| {
                        wall.draw(pass, &view)?;
                        things.draw_occluded(pass, &view, &mut occlusion)
                    })
                });
                assert_eq!(occlusion.stats().culling, culling);
                let distances: Vec<_> =
                    host.read_depth().unwrap().into_iter().map(|depth| view.distance(depth)).collect();
                let stats = stats.unwrap();
                // Each query draws a box of its own.
                (stats.triangles - 12 * u64::from(stats.queries), distances)
            });
            frames.collect::<Vec<_>>()
        };
        let expected = walk(Culling::Frustum);
        assert_eq!(expected[11].0, 12 * 401);
        let behind_the_wall = expected[12].1.iter().filter(|depth| (60.0..90.0).contains(*depth)).count();
        assert!(behind_the_wall > 10, "{behind_the_wall}");
        for culling in METHODS {
            let frames = walk(culling);
            assert!(frames.iter().zip(&expected).all(|(frame, expected)| frame.1 == expected.1), "{culling:?}");
            assert_eq!(frames[11].0, 12, "{culling:?} drew more than the wall");
        }
    });
}

#[test]
fn an_occlusion_that_was_prepared_for_other_objects_is_an_error() {
    on_device(SIZE.x, SIZE.y, |host| {
        let mut meshes = cubes(host, &[(Batching::Individual, vec![block([0.0; 3], [1.0; 3])])]);
        let mut occlusion = Occlusion::new(host.gpu(), host.target(), &settings(Culling::Chc, |_| {})).unwrap();
        let (view, mut others) = (view_from(host, 0.0), Hierarchy::default());
        others.insert(0, DVec3::ZERO, DVec3::ONE).unwrap();
        let drawn = host.render(|canvas| {
            meshes.prepare(canvas.frame(), &view, &Light::default())?;
            occlusion.prepare(canvas.frame(), &view, &mut others)?;
            canvas.draw(|pass| meshes.draw_occluded(pass, &view, &mut occlusion))
        });
        assert!(matches!(drawn, Err(Error::Misuse(cause)) if cause.contains("prepare_occluded")));
    });
}
