//! The paths among a scene's keys.

use std::path::{Path, PathBuf};

use super::Keys;
use crate::scene::catalog::Catalog;

pub(in crate::scene) fn has_extension(path: &Path, extension: &str) -> bool {
    path.extension().is_some_and(|found| found.eq_ignore_ascii_case(extension))
}

/// Makes each path that names a file relative to `folder`, where the scene is.
pub(in crate::scene) fn resolve_paths(keys: &mut Keys, folder: &Path, catalog: &Catalog) {
    let resolve = |path: &mut PathBuf| {
        let joined = folder.join(&*path);
        // A scene written on Windows has backslashes, which elsewhere are part of a name.
        let portable = folder.join(path.to_string_lossy().replace('\\', "/"));
        *path = if !joined.exists() && portable.exists() { portable } else { joined };
    };
    // A built-in path with something after it is probably misspelt, and is reported as it was written.
    let is_built_in = |path: &Path| catalog.camera_paths.names().any(|name| path.to_string_lossy().starts_with(name));
    let path = keys.camera.path.iter_mut().filter(|path| !is_built_in(path));
    path.chain(&mut keys.light.sky).for_each(resolve);
    keys.relief.iter_mut().flat_map(|relief| relief.files_mut()).for_each(resolve);
    keys.surface.iter_mut().flat_map(|surface| surface.files_mut(catalog)).for_each(resolve);
    keys.voxels.iter_mut().flat_map(|voxels| voxels.files_mut()).for_each(resolve);
    keys.flora.iter_mut().flat_map(|flora| flora.files_mut()).for_each(resolve);
    for mesh in keys.mesh.iter_mut().filter(|mesh| mesh.built_in(catalog).is_none()) {
        mesh.instances.iter_mut().chain([&mut mesh.source]).for_each(resolve);
    }
    if let Some(terrain) = &mut keys.terrain {
        terrain.drape.iter_mut().chain(&mut terrain.visible_sets).for_each(resolve);
        if !terrain.is_fractal() {
            terrain.source.iter_mut().for_each(resolve);
        }
    }
}
