//! Every technique casts into the cascades and receives them, and the valley has them all at once.

use orogen::formats::Picture;
use orogen::glam::UVec2;
use orogen::gpu::FrameStats;
use orogen::renderer::{Diagnostics, Renderer};
use orogen::scene::{Description, Pace, Scene};
use orogen::standalone::{Headless, StandaloneSettings};
use orogen::visibility::{Culling, Occlusion, OcclusionSettings};

use crate::common::{on_device, on_device_with};

fn load(input: impl AsRef<std::path::Path>, overrides: &[&str]) -> Scene {
    Scene::load(&Description::read(&[input], overrides).unwrap()).unwrap()
}

/// Frame `frame` of the scene's own path, once nothing is held back.
fn finish(host: &mut Headless, renderer: &mut Renderer, scene: &Scene, frame: u64) -> (Picture, FrameStats) {
    let mut draw_if_complete = || {
        let stats = host.render(|canvas| {
            let view = canvas.view(&scene.camera(frame)).at_time(frame as f64 / Scene::FRAMES_PER_SECOND);
            renderer.prepare(canvas.frame(), &view, scene.light())?;
            canvas.draw(|pass| if renderer.is_complete() { renderer.draw(pass, &view) } else { Ok(()) })
        });
        renderer.is_complete().then_some(stats.unwrap())
    };
    let stats = (0..200).find_map(|_| draw_if_complete()).unwrap();
    (host.read_color().unwrap(), stats)
}

/// A slab of voxels, or any other table, that fills the picture from 3 m above; the sun is 30 degrees up in the south.
const FLOORS: [(&str, &str); 4] = [
    ("blocks", "[terrain]\nsource = 'flat.r32'\nmethod = 'blocks'\norigin = [-16, 0, -16]"),
    (
        "voxels",
        "[voxels]\npreset = 'arch'\nsize = 4\nvoxel_size = 0.5\nedits = [{ at = [0, -1, 0], size = [8, 2, 8], build = true }]",
    ),
    ("subdivision", "[[surface]]\nsource = 'square.obj'\nscale = 9"),
    ("relief", "[[relief]]\npreset = 'paving'\nsize = [8, 8]\nposition = [-4, 0, -4]\nself_shadows = false"),
];

/// Each stands out of view, in the way of the sun, over a floor that is a mesh.
const CASTERS: [(&str, &str); 5] = [
    ("blocks", "[terrain]\nsource = 'flat.r32'\nmethod = 'blocks'\norigin = [-16, 17.3, 14]"),
    (
        "voxels",
        "[voxels]\npreset = 'arch'\nsize = 4\nvoxel_size = 0.5\norigin = [0, 17.3, 30]\nedits = [{ at = [0, 17.3, 30], radius = 3, build = true }]",
    ),
    ("subdivision", "[[surface]]\nsource = 'square.obj'\nscale = 9\nposition = [0, 17.3, 30]"),
    ("relief", "[[relief]]\npreset = 'paving'\nsize = [8, 8]\nposition = [-4, 17.3, 26]"),
    ("trees", "[[flora]]\nkind = 'trees'\nspecies = ['beech']\ndensity = 0\nplace = [{ position = [0, 6.5, 30] }]"),
];

#[test]
fn each_technique_receives_a_shadow_and_casts_one_from_outside_the_view() {
    let folder = tempfile::tempdir().unwrap();
    let write = |name: &str, bytes: &[u8]| std::fs::write(folder.path().join(name), bytes).unwrap();
    write("square.obj", b"v -1 0 -1\nv -1 0 1\nv 1 0 1\nv 1 0 -1\nf 1 2 3 4\n");
    write("flat.r32", &[0; 33 * 33 * 4]);
    let square = |at: &str| format!("[[mesh]]\nsource = 'square.obj'\nscale = 9\nposition = {at}\n");
    let floors = FLOORS.map(|(name, table)| (name, "receives", square("[0, 17.3, 30]") + table));
    let casters = CASTERS.map(|(name, table)| (name, "casts", square("[0, 0, 0]") + table));
    on_device(16, 16, |host| {
        for (name, duty, tables) in floors.into_iter().chain(casters) {
            let common_keys = "render = { shadows = true, shadow_size = 128, shadow_cascades = 1, shadow_distance = 8 }\n\
                camera = { eye = [0, 3, 0], target = [0, 0, 0], fov = 30 }\nlight = { sun_azimuth = 180, sun_elevation = 30 }\n";
            write("scene.toml", format!("{common_keys}{tables}").as_bytes());
            let scene = load(folder.path().join("scene.toml"), &[]);
            let (mut renderer, _) = scene.renderer(host.gpu(), host.target(), Pace::Offline).unwrap();
            let mut brightness = |renderer: &mut Renderer| -> f32 {
                finish(host, renderer, &scene, 0).0.pixels().iter().map(|pixel| f32::from(pixel[0])).sum()
            };
            let shadowed = brightness(&mut renderer);
            renderer.shadows = None;
            let share = shadowed / brightness(&mut renderer);
            // The sky still lights what is in shadow, so a black picture is as wrong as a sunny one.
            assert!((0.25..0.6).contains(&share), "where {name} {duty} a shadow, {share} of the light is left");
        }
    });
}

#[test]
fn culling_leaves_the_valley_as_it_is_in_the_wind() {
    let scene = load(
        "demo:valley",
        &["render.culling=none", "render.shadow_size=128", "terrain.clipmap_size=63", "flora.0.range=25"],
    );
    let mut settings = StandaloneSettings::default();
    settings.glow = scene.glow();
    on_device_with(UVec2::new(96, 54), settings, |host| {
        let (mut renderer, _) = scene.renderer(host.gpu(), host.target(), Pace::Offline).unwrap();
        // At the start, and among the houses.
        for frame in [7, 2400] {
            let mut shoot = |culling: Culling| {
                let (mut settings, mut diagnostics) = (OcclusionSettings::default(), Diagnostics::default());
                (settings.culling, diagnostics.no_culling) = (culling, culling == Culling::None);
                renderer.occlusion = Some(Occlusion::new(host.gpu(), host.target(), &settings).unwrap());
                renderer.set_diagnostics(diagnostics);
                // The second frame is the first that has a history.
                let shots = [frame, frame + 1]
                    .map(|frame| (finish(host, &mut renderer, &scene, frame), host.read_depth().unwrap()));
                (shots[1].0.1.triangles, shots.map(|((picture, _), depth)| (picture, depth)))
            };
            let (all_triangles, unculled) = shoot(Culling::None);
            assert!(unculled[0].1 != unculled[1].1);
            for culling in [Culling::Chc, Culling::Hiz] {
                let (triangles, culled) = shoot(culling);
                assert!(culled == unculled && 2 * triangles < all_triangles, "{culling} at frame {frame}");
            }
        }
    });
}
