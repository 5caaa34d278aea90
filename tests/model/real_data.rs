//! Other people's models, against the figures in the `SOURCES.md` of the folder that `OROGEN_TEST_DATA` names.

use std::collections::HashSet;
use std::path::PathBuf;
use std::sync::Arc;

use orogen::formats::model::{Model, is_model_path};

use crate::support::{area, posed, triangles};

/// Each listed model under `prefix`, with its line of measurements.
fn listed(prefix: &str) -> Vec<(String, Model, String)> {
    let folder = PathBuf::from(std::env::var_os("OROGEN_TEST_DATA").expect("OROGEN_TEST_DATA names the data"));
    let sources = std::fs::read_to_string(folder.join("SOURCES.md")).unwrap();
    let entry = |text: &str| {
        let name = text.split('`').next().filter(|name| name.starts_with(prefix) && is_model_path(name))?;
        let measured = text.split_once("Measured: ")?.1.lines().next()?;
        Some((name.to_owned(), Model::read(folder.join(name)).unwrap(), measured.to_owned()))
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
        assert_eq!(count, figure(&measured, " triangles"), "{name}");
        let maps = model.materials.iter().flat_map(|material| material.maps());
        let pictures: HashSet<_> = maps.map(|map| Arc::as_ptr(&map.picture)).collect();
        assert_eq!(pictures.len(), figure(&measured, " images"), "{name}");
        let clips = model.skeleton.as_ref().map_or(0, |skeleton| skeleton.clips().len());
        assert_eq!(clips, figure(&measured, " animations"), "{name}");
        assert_eq!(model.warnings.is_empty(), measured.contains("modes [4]"), "{name}: {:?}", model.warnings);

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
