//! Setting a scene key to the default that the reference gives for it changes nothing.

use orogen::formats::Picture;
use orogen::mesh::MeshSettings;
use orogen::relief::ReliefSettings;
use orogen::scene::{Pace, Scene};
use orogen::standalone::Headless;
use orogen::terrain::stream::StreamSettings;
use orogen::voxel::VoxelSettings;

use crate::common::on_device;
use crate::reference::{self, Sample};

/// Brings all of the sample into one view, and turns on whatever other keys depend on.
const IN_VIEW: [&str; 19] = [
    "render.shadows=true",
    "render.glow=true",
    "camera.eye=[2, 4.5, 7]",
    "camera.target=[2, 2, 0]",
    "terrain.origin=[-36500, -850, -33792]",
    "terrain.levels=8",
    "voxels.range=20",
    "voxels.octaves=[[5, 1, 1]]",
    "mesh.0.position=[0, 3, 4]",
    "surface.0.position=[3, 3, 4]",
    "surface.0.displacement=stripes.png",
    "relief.0.position=[-3, 2, -1]",
    "flora.0.density=3",
    "flora.0.range=15",
    "flora.0.patchiness=0.3",
    "flora.0.on=['voxels']",
    "flora.0.voxel_box=[[-4, -3, -4], [8, 3, 6]]",
    "flora.0.place.0.position=[2, 3, 4]",
    "flora.0.species=[{ source = 'stripes.png' }, 'daisy']",
];

/// All that a host can see of a scene.
#[derive(PartialEq)]
struct Outcome {
    settings: String,
    /// What each frame did, until the scene was whole.
    progress: Vec<String>,
    picture: Picture,
}

fn outcome(host: &mut Headless, sample: &Sample, assignments: &[String]) -> Outcome {
    let overrides: Vec<_> = IN_VIEW.into_iter().chain(assignments.iter().map(String::as_str)).collect();
    let scene = Scene::load(&sample.with(&overrides).unwrap()).unwrap();
    let (mut renderer, _) = scene.renderer(host.gpu(), host.target(), Pace::Interactive).unwrap();
    let (mut progress, mut is_complete) = (Vec::new(), false);
    while !is_complete {
        let rendered = host.render(|canvas| {
            let view = canvas.view(&scene.camera(0)).at_time(0.3);
            is_complete = renderer.prepare_complete(canvas.frame(), &view, scene.light())?;
            if is_complete { canvas.draw(|pass| renderer.draw(pass, &view)) } else { Ok(()) }
        });
        let triangles = rendered.unwrap().triangles;
        progress.push(format!("{triangles} {:?}", renderer.voxels.as_ref().unwrap().stats()));
    }
    let (flora, occlusion) = (scene.flora().unwrap(), renderer.occlusion.as_ref().unwrap().settings());
    let (layer, species) = (&flora.layers[0], &flora.layers[0].species[0]);
    let of_flora = (flora.palette, &layer.rules, layer.detail, species.highland, species.follows_slope);
    let settings = (scene.camera(0), scene.light(), scene.glow(), scene.samples(), occlusion, of_flora);
    Outcome { settings: format!("{settings:?}"), progress, picture: host.read_color().unwrap() }
}

#[test]
fn each_default_that_is_given_as_a_value_is_the_loaders() {
    let sample = Sample::new();
    let unset = sample.with(&[""; 0]).unwrap();
    let fields = reference::fields(&unset);
    // A key that is read as `None` gets its default only when the scene is loaded or drawn.
    let mut deferred = Vec::new();
    for key in reference::keys() {
        let Some(default) = key.default else { continue };
        let assignment = format!("{}={default}", key.settable_name);
        if fields.iter().any(|(name, value)| *name == key.name && value == "None,") {
            deferred.push(assignment);
        } else {
            let set = sample.with(&[&assignment]).unwrap();
            assert!(format!("{set:?}") == format!("{unset:?}"), "{assignment} is not the default");
        }
    }
    assert!(!deferred.is_empty());
    on_device(128, 96, |host| {
        let expected = outcome(host, &sample, &[]);
        if outcome(host, &sample, &deferred) != expected {
            deferred.retain(|assignment| outcome(host, &sample, std::slice::from_ref(assignment)) != expected);
            panic!("these are not the defaults: {deferred:?}");
        }
    });
}

/// The sample is too small and too simple for these to change its picture.
#[test]
fn the_defaults_that_no_picture_shows_are_the_librarys() {
    let keys = reference::keys();
    for (name, default) in [
        ("render.mesh_lod_levels", MeshSettings::default().lod_levels.to_string()),
        ("render.mesh_lod_pixels", MeshSettings::default().lod_pixels.to_string()),
        ("render.relief_lookups", ReliefSettings::default().max_lookups.to_string()),
        ("terrain.cache_mb", (StreamSettings::default().cache_bytes >> 20).to_string()),
        ("voxels.pool_mb", (VoxelSettings::default().pool_bytes >> 20).to_string()),
    ] {
        assert_eq!(keys.iter().find(|key| key.name == name).unwrap().default, Some(default), "{name}");
    }
}
