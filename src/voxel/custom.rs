//! A user's own density function, compiled into the shaders that evaluate density.

use std::cell::RefCell;
use std::collections::{BTreeMap, HashMap};
use std::io::Read;
use std::path::{Path, PathBuf};
use std::sync::Arc;

use crate::gpu::{ShaderError, compile_with, shader_stage};

macro_rules! sources {
    ($($name:literal),+) => {
        [$(($name, include_str!(concat!(env!("CARGO_MANIFEST_DIR"), "/glsl/", $name)))),+]
    };
}

/// Every shader that evaluates density, and what they include.
const SOURCES: [(&str, &str); 15] = sources!(
    "voxel/samples.comp",
    "voxel/vertices.comp",
    "voxel/query.comp",
    "voxel/whole_cells.geom",
    "voxel/triangle.vert",
    "voxel/shared_vertex.vert",
    "voxel/batch.glsl",
    "voxel/compute.glsl",
    "voxel/constants.glsl",
    "voxel/density.glsl",
    "voxel/features.glsl",
    "voxel/feedback.glsl",
    "voxel/field.glsl",
    "voxel/terrain.glsl",
    "voxel/vertex.glsl"
);
/// What `density.glsl` includes in order to get the user's file.
const USERS_FILE: &str = "voxel/custom";
const MAX_BYTES: u64 = 1 << 20;

/// A GLSL file that defines `float density(vec3 position)`, compiled. The position is in metres in the field's frame.
#[derive(Clone)]
pub struct DensityShader {
    path: PathBuf,
    /// The text of each file that the last attempt read, or `None` if it could not.
    inputs: BTreeMap<PathBuf, Option<String>>,
    pub(super) builds: Arc<HashMap<&'static str, Vec<u32>>>,
}

impl DensityShader {
    /// Compiles the file at `path`, which may include files beside it. Errors give the file and line.
    ///
    /// # Safety
    /// The code runs on the device unchecked, now and whenever the file is reloaded. It must end, declare no
    /// bindings, and stay in bounds.
    pub unsafe fn compile(path: impl Into<PathBuf>) -> Result<Self, ShaderError> {
        let mut shader = Self { path: path.into(), inputs: BTreeMap::new(), builds: Arc::default() };
        read(&shader.path)?;
        shader.build().map(|()| shader)
    }

    /// Compiles again if any of its files has changed since the last attempt, and returns whether it did.
    pub(super) fn reload(&mut self) -> Result<bool, ShaderError> {
        if self.inputs.iter().all(|(path, text)| read(path).ok() == *text) {
            return Ok(false);
        }
        self.build().map(|()| true)
    }

    fn build(&mut self) -> Result<(), ShaderError> {
        let inputs = RefCell::new(BTreeMap::new());
        let load = |name: &str, from: &str| {
            if let Some((name, text)) = SOURCES.iter().find(|(known, _)| *known == name) {
                return Ok((name.to_string(), text.to_string()));
            }
            let path =
                if name == USERS_FILE { self.path.clone() } else { Path::new(from).with_file_name("").join(name) };
            let text = read(&path);
            inputs.borrow_mut().entry(path.clone()).or_insert_with(|| text.as_ref().ok().cloned());
            Ok((path.display().to_string(), text?))
        };
        let stages = SOURCES.iter().filter_map(|(name, _)| Some((*name, shader_stage(name)?)));
        let built = stages.map(|(name, stage)| Ok((name, compile_with(name, stage, &["CUSTOM_DENSITY"], load)?)));
        let built: Result<HashMap<_, _>, ShaderError> = built.collect();
        self.inputs = inputs.take();
        self.builds = built.map_err(|error| self.attribute_to_user(error))?.into();
        Ok(())
    }

    /// A missing function or brace shows up in the library's code, which is not where the user should look.
    fn attribute_to_user(&self, error: ShaderError) -> ShaderError {
        match error {
            ShaderError::Compile(messages) if messages.starts_with("voxel/") => ShaderError::Compile(format!(
                "{}: it must define `float density(vec3 position)`, and no name that the library uses: {messages}",
                self.path.display()
            )),
            other => other,
        }
    }
}

fn read(path: &Path) -> Result<String, ShaderError> {
    let read = || {
        // Opening a pipe could wait for ever.
        let metadata = std::fs::metadata(path)?;
        if !metadata.is_file() || metadata.len() > MAX_BYTES {
            return Err(std::io::Error::other(format!("is not a file of at most {MAX_BYTES} bytes")));
        }
        let mut bytes = Vec::new();
        std::fs::File::open(path)?.take(MAX_BYTES).read_to_end(&mut bytes).map(|_| bytes)
    };
    let bytes = read().map_err(|cause| ShaderError::Io { path: path.to_owned(), cause })?;
    let wide = |unit: fn([u8; 2]) -> u16| {
        String::from_utf16_lossy(&Vec::from_iter(bytes.as_chunks().0.iter().copied().map(unit)))
    };
    // Only comments can hold more than ASCII, so nothing is lost with a legacy encoding.
    let text = match bytes[..] {
        [0xff, 0xfe, ..] => wide(u16::from_le_bytes),
        [0xfe, 0xff, ..] => wide(u16::from_be_bytes),
        _ => String::from_utf8_lossy(&bytes).into_owned(),
    };
    Ok(text.trim_start_matches('\u{feff}').replace("\r\n", "\n").replace('\r', "\n").replace(['\0', '\u{a0}'], " ")
        + "\n")
}

impl std::fmt::Debug for DensityShader {
    fn fmt(&self, formatter: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        write!(formatter, "DensityShader({})", self.path.display())
    }
}
