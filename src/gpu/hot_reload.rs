//! Swaps shaders in while the program runs.

use std::collections::{BTreeSet, HashMap};
use std::path::PathBuf;
use std::sync::Arc;

use super::compiler::{self, ShaderError};
use super::{Device, Gpu};

/// Watches a copy of the `glsl` folder, and recompiles the shaders whose source or includes change.
///
/// A shader that does not compile leaves its pipelines as they were.
pub struct HotReload {
    device: Arc<Device>,
    root: PathBuf,
    /// Contents, not times, so that no save is missed and saving unchanged text does nothing.
    checksums: HashMap<String, u32>,
    /// The files that each shader read when it was last compiled.
    inputs: HashMap<String, BTreeSet<String>>,
}

impl HotReload {
    /// Watches `folder`. The first [`poll`](Self::poll) compiles everything in it.
    ///
    /// # Safety
    /// The shaders there run on the device unchecked. They must keep the bindings and blocks of those they replace,
    /// and stay in bounds.
    pub unsafe fn new(gpu: &Gpu, folder: impl Into<PathBuf>) -> Self {
        Self { device: gpu.device.clone(), root: folder.into(), checksums: HashMap::new(), inputs: HashMap::new() }
    }

    /// Recompiles what has changed, and returns the name of each new shader or why it failed. Techniques pick the new
    /// ones up in their next `prepare` and `draw`. It reads the whole folder, so a few calls a second are enough.
    pub fn poll(&mut self) -> Vec<Result<String, ShaderError>> {
        let names = match compiler::sources(&self.root) {
            Ok(names) => names,
            Err(error) => return vec![Err(error)],
        };
        // A file that cannot be read is probably being saved, and the next poll will see it.
        let changed: BTreeSet<String> = names
            .iter()
            .filter_map(|name| Some((name, crc32fast::hash(compiler::read(&self.root, name).ok()?.as_bytes()))))
            .filter(|&(name, checksum)| self.checksums.insert(name.clone(), checksum) != Some(checksum))
            .map(|(name, _)| name.clone())
            .collect();
        let mut results = Vec::new();
        for name in names {
            let Some(stage) = compiler::stage(&name) else { continue };
            if self.inputs.get(&name).is_none_or(|inputs| !inputs.is_disjoint(&changed)) {
                let (code, inputs) = compiler::compile(&self.root, &name, stage);
                self.inputs.insert(name.clone(), inputs);
                results.push(code.map(|code| self.device.shaders.replace(&name, code)).map(|()| name));
            }
        }
        results
    }
}
