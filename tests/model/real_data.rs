//! Other people's models, against the figures in the `SOURCES.md` of the folder that `OROGEN_TEST_DATA` names.

use std::collections::HashSet;
use std::path::{Path, PathBuf};
use std::sync::Arc;

use orogen::formats::model::{Model, is_model_path};

use crate::support::{area, posed, triangles};

/// A file that requires one of these must be refused by that name.
const NOT_READ: [&str; 2] = ["KHR_draco_mesh_compression", "KHR_texture_basisu"];

/// How a model differs from its file, and the words of the warning that says so.
#[derive(Default)]
struct Difference {
    warning: Option<&'static str>,
    copied_triangles: usize,
    unused_images: usize,
    unused_clips: usize,
}

fn difference(name: &str) -> Difference {
    let warns = |words| Difference { warning: Some(words), ..Difference::default() };
    match Path::new(name).file_stem().unwrap().to_str().unwrap() {
        "MeshPrimitiveModes" => warns("points and lines"),
        "AnimatedMorphCube" => Difference { unused_clips: 1, ..warns("morph targets") },
        "MultiUVTest" => Difference { unused_images: 1, ..warns("several sets of UVs") },
        "TransmissionTest" | "LightsPunctualLamp" => Difference { unused_images: 1, ..warns("transmission") },
        // Only the diffuse map is taken, and not the specular one or the metallic-roughness fallback.
        "Material_SpecularGlossiness_13" => Difference { unused_images: 2, ..Difference::default() },
        // Two animated nodes share the mesh of the wheels, and each needs a copy with its own joint.
        "CesiumMilkTruck" => Difference { copied_triangles: 768, ..Difference::default() },
        _ => Difference::default(),
    }
}

/// Each listed model under `prefix` that is read, with its line of measurements.
fn listed(prefix: &str) -> Vec<(String, Model, String)> {
    let folder = PathBuf::from(std::env::var_os("OROGEN_TEST_DATA").expect("OROGEN_TEST_DATA names the data"));
    let sources = std::fs::read_to_string(folder.join("SOURCES.md")).unwrap();
    let entry = |text: &str| {
        let name = text.split('`').next().filter(|name| name.starts_with(prefix) && is_model_path(name))?;
        let measured = text.split_once("Measured: ")?.1.lines().next()?;
        let model = Model::read(folder.join(name));
        if let Some(extension) = NOT_READ.iter().find(|extension| measured.contains(&format!("requires {extension}"))) {
            let message = model.unwrap_err().to_string();
            assert!(message.contains(&format!("requires the extension {extension}")), "{message}");
            return None;
        }
        Some((name.to_owned(), model.unwrap(), measured.to_owned()))
    };
    let models: Vec<_> = sources.split("\n- `").filter_map(entry).collect();
    assert!(models.len() >= 10);
    models
}

/// The number before `noun`, or 0.
fn figure(measured: &str, noun: &str) -> usize {
    measured.split_once(noun).map_or(0, |(before, _)| before.rsplit([' ', '(']).next().unwrap().parse().unwrap())
}

#[test]
#[ignore = "needs OROGEN_TEST_DATA"]
fn gltf_models_have_their_triangles_images_and_clips() {
    for (name, model, measured) in listed("gltf/") {
        let count: usize = model.parts.iter().map(|part| part.mesh.indices.len() / 3).sum();
        let Difference { warning, copied_triangles, unused_images, unused_clips } = difference(&name);
        assert_eq!(count, figure(&measured, " triangles") + copied_triangles, "{name}");
        match warning {
            Some(words) => assert!(model.warnings.iter().any(|warning| warning.contains(words)), "{name}"),
            None => assert_eq!(model.warnings, [""; 0], "{name}"),
        }
        let maps = model.materials.iter().flat_map(|material| material.maps());
        let pictures: HashSet<_> = maps.map(|map| Arc::as_ptr(&map.picture)).collect();
        assert_eq!(pictures.len() + unused_images, figure(&measured, " images"), "{name}");
        let clips = model.skeleton.as_ref().map_or(0, |skeleton| skeleton.clips().len());
        assert_eq!(clips + unused_clips, figure(&measured, " animations") + figure(&measured, " clip(s)"), "{name}");

        // A wrong bind matrix or joint order tears a skin apart.
        let surface = |clip, seconds| posed(&model, clip, seconds).into_iter().map(|at| area(at).length()).sum::<f32>();
        for clip in 0..clips {
            let ratio = surface(Some(clip), 0.4) / surface(None, 0.0);
            assert!((0.85..1.15).contains(&ratio), "{name}, clip {clip}: {ratio}");
        }
    }
}

#[test]
#[ignore = "needs OROGEN_TEST_DATA"]
fn obj_cages_have_two_triangles_fewer_than_sides_for_each_face() {
    for (name, model, measured) in listed("cages/") {
        let expected: usize = (3..9).map(|sides| figure(&measured, &format!(" x {sides}-gon")) * (sides - 2)).sum();
        assert_eq!(triangles(&model).len(), expected, "{name}");
    }
}
