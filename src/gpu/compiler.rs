//! GLSL to SPIR-V with shaderc, and the record of what the committed SPIR-V was made from.

use std::cell::RefCell;
use std::collections::{BTreeMap, BTreeSet};
use std::fmt::Write;
use std::fs;
use std::path::{Path, PathBuf};

/// A shader could not be read, compiled or written.
#[derive(Debug, thiserror::Error)]
#[non_exhaustive]
pub enum ShaderError {
    /// A file or folder could not be read or written.
    #[error("{}: {cause}", path.display())]
    Io {
        /// The file or folder.
        path: PathBuf,
        /// What the operating system said.
        cause: std::io::Error,
    },
    /// The compiler's messages, each with its file and line.
    #[error("{0}")]
    Compile(String),
}

fn at(path: &Path) -> impl FnOnce(std::io::Error) -> ShaderError {
    move |cause| ShaderError::Io { path: path.to_owned(), cause }
}

/// Deeper than any real chain of includes, so a cycle is an error.
const MAX_INCLUDE_DEPTH: usize = 32;

/// The paths under `root` of everything in its folders but `spv/`, sorted, with `/` as the separator.
pub(super) fn sources(root: &Path) -> Result<Vec<String>, ShaderError> {
    let mut names = Vec::new();
    for folder in fs::read_dir(root).map_err(at(root))?.flatten() {
        if folder.path().is_dir() && folder.file_name() != "spv" {
            for file in fs::read_dir(folder.path()).map_err(at(&folder.path()))?.flatten() {
                names.push(format!("{}/{}", folder.file_name().display(), file.file_name().display()));
            }
        }
    }
    names.retain(|name| name.ends_with(".glsl") || stage(name).is_some());
    names.sort();
    Ok(names)
}

/// The stage of the source `name`, or `None` for an include.
pub(crate) fn stage(name: &str) -> Option<shaderc::ShaderKind> {
    match name.rsplit('.').next() {
        Some("vert") => Some(shaderc::ShaderKind::Vertex),
        Some("geom") => Some(shaderc::ShaderKind::Geometry),
        Some("frag") => Some(shaderc::ShaderKind::Fragment),
        Some("comp") => Some(shaderc::ShaderKind::Compute),
        _ => None,
    }
}

/// A source with the line ends and byte-order mark that editors differ on taken out.
pub(super) fn read(root: &Path, name: &str) -> Result<String, ShaderError> {
    let path = root.join(name);
    Ok(fs::read_to_string(&path).map_err(at(&path))?.trim_start_matches('\u{feff}').replace("\r\n", "\n"))
}

/// Compiles the source `name`, whose includes are relative to `root`. It also returns every file that it read or
/// tried to, whether or not it succeeds.
pub(super) fn compile(
    root: &Path,
    name: &str,
    stage: shaderc::ShaderKind,
) -> (Result<Vec<u32>, ShaderError>, BTreeSet<String>) {
    let inputs = RefCell::new(BTreeSet::new());
    let load = |included: &str, _: &str| {
        inputs.borrow_mut().insert(included.to_owned());
        Ok((included.to_owned(), read(root, included)?))
    };
    (compile_with(name, stage, &[], load), inputs.take())
}

/// Compiles the source `name` with `macros` defined. `load` is given a name and the file that asks for it, and returns
/// the name that messages should use, and the text.
pub(crate) fn compile_with(
    name: &str,
    stage: shaderc::ShaderKind,
    macros: &[&str],
    load: impl Fn(&str, &str) -> Result<(String, String), ShaderError>,
) -> Result<Vec<u32>, ShaderError> {
    let failed = |error: shaderc::Error| match error {
        shaderc::Error::CompilationError(_, messages) => ShaderError::Compile(messages.trim_end().to_owned()),
        other => ShaderError::Compile(format!("{name}: {other}")),
    };
    // Unoptimised: drivers optimise anyway, and the names serve debuggers and the test of struct layouts.
    let mut options = shaderc::CompileOptions::new().map_err(failed)?;
    // SPIR-V 1.5 rather than 1.6, whose group sizes and discards would need two more features enabled.
    options.set_target_env(shaderc::TargetEnv::Vulkan, shaderc::EnvVersion::Vulkan1_2 as u32);
    options.set_warnings_as_errors();
    macros.iter().for_each(|name| options.add_macro_definition(name, None));
    options.set_include_callback(|included, _, from, depth| {
        if depth > MAX_INCLUDE_DEPTH {
            return Err(format!("includes nest more than {MAX_INCLUDE_DEPTH} deep"));
        }
        let (resolved_name, content) = load(included, from).map_err(|error| error.to_string())?;
        Ok(shaderc::ResolvedInclude { resolved_name, content })
    });
    let compiler = shaderc::Compiler::new().map_err(failed)?;
    let built = compiler.compile_into_spirv(&load(name, "")?.1, stage, name, "main", Some(&options));
    Ok(built.map_err(failed)?.as_binary().to_vec())
}

/// Compiles every shader under `root`, a copy of the `glsl` folder, into its `spv` folder, and records there the
/// checksum of each source and result. Nothing is written unless all compile. Returns how many there were.
#[doc(hidden)]
pub fn compile_shaders(root: &Path) -> Result<usize, ShaderError> {
    let mut records: BTreeMap<PathBuf, String> = BTreeMap::new();
    let mut outputs = Vec::new();
    for name in sources(root)? {
        let checksums = records.entry(root.join("spv").join(&name).with_file_name("checksums.txt")).or_default();
        let _ = writeln!(checksums, "{:08x} {name}", crc32fast::hash(read(root, &name)?.as_bytes()));
        if let Some(stage) = stage(&name) {
            let bytes: Vec<u8> = compile(root, &name, stage).0?.into_iter().flat_map(u32::to_le_bytes).collect();
            let _ = writeln!(checksums, "{:08x} spv/{name}.spv", crc32fast::hash(&bytes));
            outputs.push((root.join(format!("spv/{name}.spv")), bytes));
        }
    }
    let count = outputs.len();
    outputs.extend(records.into_iter().map(|(path, checksums)| (path, checksums.into_bytes())));
    for (path, bytes) in outputs {
        // Untouched files keep their times, so cargo does not rebuild for them.
        if fs::read(&path).ok().as_ref() != Some(&bytes) {
            fs::create_dir_all(path.parent().unwrap_or(root))
                .and_then(|()| fs::write(&path, bytes))
                .map_err(at(&path))?;
        }
    }
    Ok(count)
}
