use orogen::clipmap::{Clipmap, ClipmapSettings};
use orogen::formats::model::{Material, MeshData, Model};
use orogen::glam::{DAffine3, DQuat, DVec2, DVec3, UVec2, Vec3, Vec3Swizzles};
use orogen::mesh::{Batching, Instance, MeshSettings, Meshes};
use orogen::renderer::Renderer;
use orogen::shadow::{ShadowSettings, Shadows};
use orogen::standalone::{Headless, StandaloneSettings};
use orogen::terrain::{HeightGrid, Terrain, TerrainSettings, Voids};
use orogen::view::{Camera, Depth, Light};

use crate::common::{Random, on_device, on_device_with};
use crate::shoot;

const SIZE: UVec2 = UVec2::new(160, 120);
const FAR_AWAY: DVec3 = DVec3::new(500_000.0, 0.0, 5_000_000.0);

/// A level square.
struct Square {
    centre: DVec3,
    half_side: f64,
}

fn settings() -> ShadowSettings {
    let mut settings = ShadowSettings::default();
    (settings.size, settings.distance) = (512, 120.0);
    settings
}

/// Level ground at `origin`, as a mesh or as terrain, under `casters`.
fn shadowed_ground(host: &Headless, origin: DVec3, casters: &[Square], is_terrain: bool) -> Renderer {
    let corners = [(-1.0, -1.0), (-1.0, 1.0), (1.0, 1.0), (1.0, -1.0)].map(|(x, z)| Vec3::new(x, 0.0, z));
    let mut meshes = Meshes::new(host.gpu(), host.target(), &MeshSettings::default()).unwrap();
    let model = meshes
        .add_model("square", &Model::new(MeshData::new(corners.into(), vec![0, 1, 2, 0, 2, 3]), Material::default()));
    let batch = meshes.add_batch(model.unwrap(), Batching::Instanced).unwrap();
    let floor = Square { centre: DVec3::ZERO, half_side: 400.0 };
    for Square { centre, half_side } in casters.iter().chain((!is_terrain).then_some(&floor)) {
        let transform =
            DAffine3::from_scale_rotation_translation(DVec3::splat(*half_side), DQuat::IDENTITY, origin + centre);
        meshes.add_instance(batch, &Instance::new(transform)).unwrap();
    }
    let mut renderer = Renderer::default();
    renderer.meshes = Some(meshes);
    renderer.shadows = Some(Shadows::new(host.gpu(), &settings()).unwrap());
    if is_terrain {
        let (mut place, mut rings) = (TerrainSettings::default(), ClipmapSettings::default());
        (place.origin, place.spacing, place.roughness, rings.size) =
            (origin - DVec3::new(400.0, 0.0, 400.0), DVec2::splat(25.0), 0.0, 31);
        let grid = HeightGrid::new(UVec2::splat(33), vec![0.0; 33 * 33], Voids::Fill).unwrap();
        let terrain = Terrain::new(std::sync::Arc::new(grid), &place).unwrap();
        renderer.clipmap = Some(Clipmap::new(host.gpu(), host.target(), terrain, &rings).unwrap());
    }
    renderer
}

/// How far inside a shadow a point on the ground is; negative in the sun.
fn depth_in_shadow(point: DVec3, sun: DVec3, casters: &[Square]) -> f64 {
    let inside = |Square { centre, half_side }: &Square| {
        half_side - (point + sun * (centre.y / sun.y) - centre).xz().abs().max_element()
    };
    casters.iter().map(inside).fold(f64::MIN, f64::max)
}

fn ground_under(camera: &Camera, pixel: usize) -> Option<DVec3> {
    let at =
        DVec2::new((pixel % SIZE.x as usize) as f64, (pixel / SIZE.x as usize) as f64) + 0.5 - SIZE.as_dvec2() / 2.0;
    let ray = camera.orientation * DVec3::new(at.x, -at.y, -f64::from(SIZE.y) / 2.0 / 30_f64.to_radians().tan());
    (ray.y < 0.0).then(|| camera.eye - ray * (camera.eye.y / ray.y))
}

#[test]
fn shadows_lie_where_a_ray_to_the_sun_is_stopped_in_every_cascade() {
    let light = Light::daylight(200.0, 40.0);
    let (sun, mut random) = (light.sun_direction.as_dvec3(), Random(1));
    // All are above the camera's view, and the last stands kilometres towards the sun.
    let mut casters: Vec<Square> = [4.0, 8.0, 14.0, 25.0, 45.0, 80.0]
        .map(|ahead: f64| Square {
            centre: DVec3::new(random.range(-0.4, 0.4) * ahead, 0.0, -ahead) + sun * 150.0,
            half_side: 0.2 * ahead,
        })
        .into();
    casters.push(Square { centre: DVec3::new(-9.0, 0.0, -17.0) + sun * 3000.0, half_side: 3.0 });
    for (origin, depth, is_terrain) in [(DVec3::ZERO, Depth::Reversed, false), (FAR_AWAY, Depth::Forward, true)] {
        let mut host_settings = StandaloneSettings::default();
        host_settings.depth = depth;
        on_device_with(SIZE, host_settings, |host| {
            let mut renderer = shadowed_ground(host, origin, &casters, is_terrain);
            let camera = Camera::look_at(origin + DVec3::Y * 5.0, origin + DVec3::new(0.0, 0.0, -10.0));
            let (shadowed, _) = shoot(host, &mut renderer, &camera, &light, 0.0);
            assert_eq!(shoot(host, &mut renderer, &camera, &light, 0.0).1.objects_created, 0);
            renderer.shadows = None;
            let (open, _) = shoot(host, &mut renderer, &camera, &light, 0.0);

            let mut counts = [0; 2];
            for (pixel, (shadowed, open)) in shadowed.pixels().iter().zip(open.pixels()).enumerate() {
                let Some(point) = ground_under(&camera, pixel).map(|point| point - origin) else { continue };
                let inside = depth_in_shadow(point, sun, &casters);
                // The filter is three texels wide, and a texel is at most 1/60 of the distance.
                if point.length() < 110.0 && inside.abs() > 0.15 + 0.05 * point.length() {
                    counts[usize::from(inside > 0.0)] += 1;
                    let is_right = if inside > 0.0 {
                        f32::from(shadowed[0]) < 0.7 * f32::from(open[0])
                    } else {
                        shadowed[0].abs_diff(open[0]) <= 1
                    };
                    assert!(is_right, "{point}, {inside} m inside: {shadowed:?} for {open:?}");
                }
            }
            assert!(counts[0] > 5000 && counts[1] > 500, "{counts:?}");
        });
    }
}

#[test]
fn a_shadow_s_edge_stands_still_while_the_camera_that_it_is_fitted_to_creeps_and_turns() {
    on_device(SIZE.x, SIZE.y, |host| {
        let light = Light::daylight(217.0, 50.0);
        let mut renderer = shadowed_ground(
            host,
            FAR_AWAY,
            &[Square { centre: light.sun_direction.as_dvec3() * 9.0, half_side: 0.3 }],
            false,
        );
        // So close that a texel spans several pixels.
        let watcher = Camera::look_at(FAR_AWAY + DVec3::Y, FAR_AWAY);
        let pictures = [0.0, 0.013, 0.031, 0.4].map(|step| {
            let mover = Camera::look_at(FAR_AWAY + DVec3::new(step, 2.0, 4.0 - step), FAR_AWAY + DVec3::X * 3.0 * step);
            let drawn = host.render(|canvas| {
                let (mover, watcher) = (canvas.view(&mover), canvas.view(&watcher));
                renderer.prepare(canvas.frame(), &mover, &light)?;
                canvas.draw(|pass| renderer.draw(pass, &watcher))
            });
            drawn.unwrap();
            host.read_color().unwrap()
        });
        let reds = |index: usize| pictures[index].pixels().iter().map(|pixel| pixel[0]);
        assert!(reds(0).max().unwrap() - reds(0).min().unwrap() > 80);
        for later in 1..pictures.len() {
            assert!(reds(0).zip(reds(later)).all(|(first, later)| first.abs_diff(later) <= 2), "step {later}");
        }
    });
}

#[test]
fn settings_out_of_range_are_named() {
    on_device(1, 1, |host| {
        let changes: [(fn(&mut ShadowSettings), _); 3] = [
            (|to| to.cascades = 5, "cascades"),
            (|to| to.size = 0, "size"),
            (|to| to.distance = f32::NAN, "distances"),
        ];
        for (change, name) in changes {
            let mut settings = settings();
            change(&mut settings);
            assert!(Shadows::new(host.gpu(), &settings).err().unwrap().to_string().contains(name));
        }
    });
}
