//! From a file to a [`Model`], whatever its format.

use std::path::Path;

use super::limits::MAX_BYTES;
use super::{Model, gltf, obj};
use crate::formats::FormatError;
use crate::formats::binary::read_whole;

/// Whether `path` ends in `.gltf`, `.glb` or `.obj`, in any case.
pub fn is_model_path(path: impl AsRef<Path>) -> bool {
    matches!(extension(path.as_ref()).as_str(), "gltf" | "glb" | "obj")
}

pub(super) fn extension(path: &Path) -> String {
    path.extension().unwrap_or_default().to_string_lossy().to_lowercase()
}

impl Model {
    /// Reads glTF 2.0, GLB or OBJ, with the buffers, materials and images that it names. Every mesh has normals, and
    /// tangents if it has a normal map. It never opens a network address. Images decode on rayon's pool.
    pub fn read(path: impl AsRef<Path>) -> Result<Self, FormatError> {
        let path = path.as_ref();
        if !is_model_path(path) {
            return Err(FormatError::unsupported(path, "is not .gltf, .glb or .obj; export it as one of those"));
        }
        let bytes = read_model_bytes(path)?;
        let folder = path.parent().unwrap_or(Path::new(""));
        let model =
            if extension(path) == "obj" { obj::read(path, bytes) } else { gltf::read(path, Some(folder), &bytes) };
        finish(path, model?)
    }

    /// Reads a GLB or glTF that holds all its own data, and opens no file. `name` is for messages.
    pub fn from_glb(name: impl AsRef<Path>, bytes: &[u8]) -> Result<Self, FormatError> {
        finish(name.as_ref(), gltf::read(name.as_ref(), None, bytes)?)
    }
}

pub(super) fn read_model_bytes(path: &Path) -> Result<Vec<u8>, FormatError> {
    let bytes = read_whole(path, MAX_BYTES)?;
    if bytes.starts_with(b"version https://git-lfs") {
        return Err(FormatError::invalid(path, "is a Git LFS pointer; fetch the model with `git lfs pull`"));
    }
    Ok(bytes)
}

fn finish(path: &Path, mut model: Model) -> Result<Model, FormatError> {
    if model.parts.is_empty() {
        return Err(FormatError::invalid(path, "has no triangles to draw; export it with its faces"));
    }
    model.check().map_err(|cause| FormatError::invalid(path, format!("{cause}; export it again")))?;
    for warning in &mut model.warnings {
        *warning = format!("{}: {warning}", path.display());
    }
    Ok(model)
}
