//! What a scene asks for: parsed, overridden and checked, with none of its data read.

use std::path::{Path, PathBuf};

use toml::{Table, Value};

use super::SceneError;
use super::catalog::{Catalog, PREFIX};
use super::keys::check::Fault;
use super::keys::paths::{has_extension, resolve_paths};
use super::keys::{self, Keys, VERSION, overrides, spelling};
use super::load::ground;
use crate::formats::elevation::is_elevation_path;
use crate::formats::model::is_model_path;
use crate::formats::text::read_text;
use crate::formats::{FormatError, Raster, RasterSummary};

/// Room for a list of a hundred thousand tiles. The parser also refuses nesting deeper than 80.
const MAX_BYTES: u64 = 16 << 20;

/// The keys that hold a list of tables.
const LISTS: [&str; 5] = ["clearing", "flora", "mesh", "relief", "surface"];

/// What a bare elevation file is shown with. Its geometry stays exactly the file's.
const BARE_ELEVATION: &str = "render.shadows = true\nterrain = { source = '', roughness = 1.0 }\n";
/// Holds a bare model's place until its path, which need not be Unicode, can be put there.
const BARE_MODEL: &str = "[[mesh]]\nsource = '?'\n";

/// A scene's keys, checked, with their paths resolved.
#[derive(Clone, Debug)]
pub struct Description {
    pub(super) name: PathBuf,
    pub(super) keys: Keys,
    /// Whether the input was data and not a scene, so that the light is chosen to suit the camera.
    pub(super) is_bare: bool,
    pub(super) catalog: &'static Catalog,
}

impl Description {
    /// [`read`](Self::read), with the built-in names of `catalog`.
    pub(crate) fn read_with(
        catalog: &'static Catalog,
        inputs: &[impl AsRef<Path>],
        overrides: &[impl AsRef<str>],
    ) -> Result<Self, SceneError> {
        let inputs: Vec<_> = inputs.iter().map(|input| input.as_ref().to_owned()).collect();
        let name = inputs.first().cloned().unwrap_or_else(|| catalog.default_scene.into());
        let (models, tiles): (Vec<_>, Vec<_>) = inputs.iter().cloned().partition(|input| is_model_path(input));
        let (text, is_bare) = match name.to_str().filter(|name| name.starts_with(PREFIX)) {
            Some(name) => (built_in_scene(catalog, name)?.to_owned(), false),
            None if has_extension(&name, "toml") => (read_text(&name, MAX_BYTES)?, false),
            None => (BARE_ELEVATION.repeat(tiles.len().min(1)) + &BARE_MODEL.repeat(models.len()), true),
        };
        if !is_bare && inputs.len() > 1 {
            return Err(SceneError::Argument(format!(
                "{} is a whole scene; give it as the only input",
                name.display()
            )));
        }
        let mut table = parse(&name, &text)?;
        let mut overridden = Vec::new();
        for assignment in overrides.iter().map(AsRef::as_ref) {
            let applied = overrides::apply(&mut table, assignment);
            overridden
                .push(applied.map_err(|cause| SceneError::Argument(format!("cannot set {assignment:?}: {cause}")))?);
        }
        if table.is_empty() {
            return Err(FormatError::invalid(
                &name,
                "is empty; give it a [terrain], [voxels], [[mesh]], [[surface]] or [[relief]]",
            )
            .into());
        }
        let mut keys = interpret(table, catalog).map_err(|(key, cause)| {
            let related = |set: &&str| key.starts_with(*set) || set.starts_with(&key);
            match overridden.iter().any(related) {
                true => SceneError::Argument(format!("cannot set {key}: {cause}")),
                false => FormatError::invalid(&name, format!("{key}: {cause}")).into(),
            }
        })?;

        if !is_bare {
            resolve_paths(&mut keys, name.parent().unwrap_or(Path::new("")), catalog);
        } else {
            let terrain = keys.terrain.as_mut().filter(|_| !overridden.contains(&"terrain.source"));
            if let Some((terrain, first)) = terrain.zip(tiles.first()) {
                check_kind(first)?;
                terrain.source = tiles;
            }
            for (mesh, path) in keys.mesh.iter_mut().zip(models).filter(|(mesh, _)| mesh.source == Path::new("?")) {
                mesh.source = path;
            }
        }
        Ok(Self { name, keys, is_bare, catalog })
    }

    /// Every file that the scene reads, itself included. A folder of tiles stands as the folder.
    pub fn files(&self) -> impl Iterator<Item = &Path> {
        let terrain = self.keys.terrain.iter().filter(|terrain| !terrain.is_fractal());
        let named =
            terrain.flat_map(|terrain| terrain.source.iter().chain(&terrain.drape)).chain(&self.keys.camera.path);
        let named = named.chain(self.keys.voxels.iter().flat_map(|voxels| voxels.files()));
        let meshes = self.keys.mesh.iter().flat_map(|mesh| std::iter::once(&mesh.source).chain(&mesh.instances));
        let meshes = meshes.chain(self.keys.surface.iter().flat_map(|surface| surface.files()));
        let reliefs = self.keys.relief.iter().flat_map(|relief| relief.files());
        std::iter::once(&self.name)
            .chain(named)
            .chain(&self.keys.light.sky)
            .chain(meshes)
            .chain(reliefs)
            .map(PathBuf::as_path)
            .chain(self.keys.flora.iter().flat_map(|flora| flora.files()))
    }

    /// Whether it has any `[[mesh]]`.
    #[doc(hidden)]
    pub fn has_meshes(&self) -> bool {
        !self.keys.mesh.is_empty()
    }

    /// Whether the terrain comes from files, and so has a [`raster`](Self::raster).
    #[doc(hidden)]
    pub fn has_elevation(&self) -> bool {
        self.keys.terrain.as_ref().is_some_and(|terrain| !terrain.is_fractal())
    }

    /// Opens the terrain's heights, in metres, with NaN where there is no data.
    pub fn raster(&self) -> Result<Box<dyn Raster>, SceneError> {
        Ok(ground::open(self.elevation_keys()?)?.into_raster())
    }

    /// Like [`raster`](Self::raster), with its range and its count of voids. That reads every sample, unless the
    /// terrain is a pyramid.
    #[doc(hidden)]
    pub fn summarised_raster(&self) -> Result<(Box<dyn Raster>, RasterSummary), SceneError> {
        let mut opened = ground::open(self.elevation_keys()?)?;
        let summary = opened.summary()?;
        Ok((opened.into_raster(), summary))
    }

    fn elevation_keys(&self) -> Result<&keys::Terrain, FormatError> {
        let terrain = self.keys.terrain.as_ref().filter(|_| self.has_elevation());
        terrain.ok_or_else(|| {
            FormatError::invalid(
                &self.name,
                "has no finite grid of heights; use an elevation file, or a scene that names one",
            )
        })
    }
}

fn built_in_scene(catalog: &Catalog, name: &str) -> Result<&'static str, SceneError> {
    let found = catalog.scenes.0.iter().find(|(known, _)| *known == name);
    found.map(|(_, text)| *text).ok_or_else(|| {
        let nearest = spelling::nearest(name, catalog.scenes.names());
        SceneError::Argument(format!("there is no {name}; the nearest is {nearest}"))
    })
}

fn check_kind(path: &Path) -> Result<(), FormatError> {
    let is_folder = std::fs::metadata(path).map_err(|error| FormatError::io(path, error))?.is_dir();
    if is_folder || is_elevation_path(path) || has_extension(path, "oro") {
        return Ok(());
    }
    let kinds =
        "a .toml scene, a .glb, .gltf or .obj model, or elevation as .tif, .hgt, .asc, .png, .exr, .r16, .r32 or .oro";
    Err(FormatError::unsupported(path, format!("is not a kind of file that Orogen reads; give {kinds}")))
}

fn parse(name: &Path, text: &str) -> Result<Table, FormatError> {
    let table: Table = text.parse().map_err(|error: toml::de::Error| {
        let line =
            1 + error.span().map_or(0, |span| text.bytes().take(span.start).filter(|byte| *byte == b'\n').count());
        FormatError::invalid(name, format!("line {line} is not valid TOML: {}", error.message().replace('\n', "; ")))
    })?;
    // Checked first, since a newer file's keys would be reported as misspelt.
    match table.get("version").and_then(Value::as_integer).filter(|version| !(1..=VERSION.into()).contains(version)) {
        Some(version) => Err(FormatError::unsupported(
            name,
            format!("is a version {version} scene, and this Orogen reads 1 to {VERSION}; update it"),
        )),
        None => Ok(table),
    }
}

fn interpret(table: Table, catalog: &Catalog) -> Result<Keys, Fault> {
    let known = keys::all_keys();
    let mut tables = vec![(&table, String::new(), 0)];
    for (list, value) in LISTS.into_iter().filter_map(|list| Some((list, table.get(list)?))) {
        let fault = || (list.to_owned(), format!("it is a list; give each of them a [[{list}]] table"));
        let listed = value.as_array().ok_or_else(fault)?.iter().enumerate();
        tables.extend(listed.filter_map(|(index, table)| Some((table.as_table()?, format!("{list}."), index))));
    }
    // Each table of a list is checked as if it were the only one, and then named by its number.
    for (table, prefix, index) in tables {
        if let Some(key) = spelling::unknown_key(table, &prefix, &known) {
            let meant = spelling::nearest(&key, known.iter().map(String::as_str));
            let [key, meant] = [&key, meant].map(|key| match key.split_once('.') {
                Some((list, name)) if LISTS.contains(&list) => format!("{list}.{index}.{}", name.escape_debug()),
                _ => key.escape_debug().to_string(),
            });
            return Err((key, format!("there is no such key; did you mean {meant}?")));
        }
    }
    let keys: Keys = serde_path_to_error::deserialize(table).map_err(|error| {
        let mut key = error.path().to_string().replace(']', "");
        if key.split_once('[').is_some_and(|(list, _)| LISTS.contains(&list)) {
            key = key.replacen('[', ".", 1);
        }
        (key.split('[').next().unwrap_or_default().to_owned(), error.inner().message().replace('\n', " "))
    })?;
    keys.check(catalog).map(|()| keys)
}
