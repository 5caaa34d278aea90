//! The keys that `docs/scenes.md` lists, and a scene to try them on.

use std::fs;

use orogen::formats::Picture;
use orogen::glam::UVec2;
use orogen::scene::{Description, SceneError};

use crate::page::{Page, root};

pub const PAGE: &str = "docs/scenes.md";

/// One row of the page.
pub struct Key {
    /// With its tables before it, as in `flora.species.weight`.
    pub name: String,
    /// What `--set` calls it in the first table of each list, as in `flora.0.species.0.weight`.
    pub settable_name: String,
    pub kind: String,
    /// Where the page gives it as TOML, and not in words.
    pub default: Option<String>,
    pub meaning: String,
}

/// The name of the table that a heading such as `[[flora]]` starts.
fn table_name(heading: &str) -> Option<&str> {
    heading.starts_with("`[").then(|| heading.trim_matches(['`', '[', ']']))
}

pub fn tables() -> Vec<String> {
    Page::read(PAGE).headings.iter().filter_map(|heading| table_name(heading)).map(String::from).collect()
}

pub fn keys() -> Vec<Key> {
    let page = Page::read(PAGE);
    let keys = page.rows.iter().map(|row| {
        let [key, kind, default, _unit, meaning] = &row.cells[..] else { panic!("{:?} is not a key", row.cells) };
        let (mut name, mut settable_name) = (String::new(), String::new());
        for part in table_name(&row.heading).into_iter().flat_map(|table| table.split('.')) {
            let is_list = page.headings.contains(&format!("`[[{name}{part}]]`"));
            name += &format!("{part}.");
            settable_name += &format!("{part}.{}", if is_list { "0." } else { "" });
        }
        let key = key.trim_matches('`');
        Key {
            name: name + key,
            settable_name: settable_name + key,
            kind: kind.clone(),
            default: default.strip_prefix('`').and_then(|code| code.strip_suffix('`')).map(String::from),
            meaning: meaning.clone(),
        }
    });
    keys.collect()
}

/// One of every table, with only the keys that it cannot do without.
const EVERY_TABLE: &str = r#"
terrain.source = "fractal"
voxels = { preset = "flat", edits = [{ at = [0, 0, 0], radius = 1 }] }
mesh = [{ source = "skinned.glb" }]
surface = [{ source = "tent.obj" }]
relief = [{ height = "stripes.png" }]
flora = [{ species = [{ source = "stripes.png" }], place = [{ position = [0, 0] }] }]
clearing = [{ points = [[0, 0]] }]
"#;

/// A folder with that scene, and the files that it names.
pub struct Sample(tempfile::TempDir);

impl Sample {
    pub fn new() -> Self {
        let folder = tempfile::tempdir().unwrap();
        for (from, name) in [("gltf", "skinned.glb"), ("cage", "tent.obj")] {
            fs::copy(root().join("tests/hostile/inputs").join(from).join(name), folder.path().join(name)).unwrap();
        }
        let stripes = (0..64).map(|at: u8| [at % 8 * 36, at % 3 * 120, 90, 255]).collect();
        Picture::new(UVec2::splat(8), stripes).unwrap().write_png(folder.path().join("stripes.png")).unwrap();
        Self(folder)
    }

    pub fn with(&self, overrides: &[impl AsRef<str>]) -> Result<Description, SceneError> {
        self.read(EVERY_TABLE, overrides)
    }

    pub fn read(&self, text: &str, overrides: &[impl AsRef<str>]) -> Result<Description, SceneError> {
        let path = self.0.path().join("scene.toml");
        fs::write(&path, text).unwrap();
        Description::read(&[path], overrides)
    }
}

/// Each field that the loader has read a scene into, with its tables before it, and the first line of its value.
///
/// The structs that keys are deserialised into also derive `Debug`, so this is the loader's own list.
pub fn fields(description: &Description) -> Vec<(String, String)> {
    let (mut fields, mut parents) = (Vec::new(), Vec::<(usize, &str)>::new());
    let printed = format!("{description:#?}");
    for line in printed.lines() {
        let Some((name, value)) = line.trim_start().split_once(": ") else { continue };
        let indent = line.len() - line.trim_start().len();
        parents.retain(|(outer, _)| *outer < indent);
        parents.push((indent, name));
        let path = parents.iter().map(|(_, name)| *name).collect::<Vec<_>>().join(".");
        fields.extend(path.strip_prefix("keys.").map(|key| (key.to_owned(), value.to_owned())));
    }
    fields
}
