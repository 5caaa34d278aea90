//! The built-in scenes and the art in them, all made in code.
//!
//! This stands above the loader, which finds all of it through [`CATALOG`]. To add a demo, put its scene file in this
//! folder and give it a row.

mod balls;
mod city;
mod crowd;
mod fields;
mod ground_noise;
mod mesh_builder;
mod relief;
mod subdivision;
mod village;

use std::path::Path;

use self::relief::{ironwork, paving, plaque, wall};
use self::subdivision::{octopus, stag, stone};
use crate::scene::catalog::{Catalog, FieldPreset, Named, ReliefPreset};
use crate::scene::{Description, SceneError};

static CATALOG: Catalog = Catalog {
    default_scene: "demo:valley",
    scenes: Named(&[
        ("demo:blocks", include_str!("blocks.toml")),
        ("demo:caves", include_str!("caves.toml")),
        ("demo:city", include_str!("city.toml")),
        ("demo:crowd", include_str!("crowd.toml")),
        ("demo:meadow", include_str!("meadow.toml")),
        ("demo:mountains", include_str!("mountains.toml")),
        ("demo:relief", include_str!("relief.toml")),
        ("demo:subdivision", include_str!("subdivision.toml")),
        ("demo:valley", include_str!("valley.toml")),
    ]),
    camera_paths: Named(&[("demo:city", city::route::tour), ("demo:city-flyover", city::route::flyover)]),
    models: Named(&[("demo:city", city::build), ("demo:crowd", crowd::build), ("demo:village", village::build)]),
    surfaces: Named(&[
        ("demo:octopus", || vec![octopus::build(), stone::dais()]),
        ("demo:statue", || vec![stag::build(), stone::plinth()]),
    ]),
    reliefs: Named(&[
        ("paving", ReliefPreset { bake: paving::build, repeats: [true; 2] }),
        ("text", ReliefPreset { bake: plaque::build, repeats: [false; 2] }),
        ("grating", ReliefPreset { bake: ironwork::grating, repeats: [true; 2] }),
        ("chain-mail", ReliefPreset { bake: ironwork::chain_mail, repeats: [true; 2] }),
        ("wall", ReliefPreset { bake: wall::build, repeats: [true, false] }),
    ]),
    fields: Named(&[
        ("flat", FieldPreset::new(fields::flat)),
        ("canyons", FieldPreset::new(fields::canyons)),
        ("arches", FieldPreset::new(fields::arches)),
        ("caves", FieldPreset { is_underground: true, ..FieldPreset::new(fields::caves) }),
        ("planet", FieldPreset { has_size: true, ..FieldPreset::new(fields::planet) }),
        ("arch", FieldPreset { has_size: true, lod_detail: Some(5.0), ..FieldPreset::new(fields::arch) }),
    ]),
    balls: balls::throw,
};

impl Description {
    /// Reads a `.toml` scene, a `demo:` name, or any number of models, elevation files and folders of tiles.
    /// With no input it is `demo:valley`. Each of `overrides` is `KEY=VALUE`.
    pub fn read(inputs: &[impl AsRef<Path>], overrides: &[impl AsRef<str>]) -> Result<Self, SceneError> {
        Self::read_with(&CATALOG, inputs, overrides)
    }
}
