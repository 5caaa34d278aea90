//! Finds the files that a model names. The names often come from another machine, with other slashes, case or folders.

use std::path::{Path, PathBuf};

/// Whether `name` is a URL or a Windows share. One letter before a colon is a drive.
pub(super) fn is_remote(name: &str) -> bool {
    let name = name.replace('\\', "/");
    name.starts_with("//") || name.split_once("://").is_some_and(|(scheme, _)| scheme.len() > 1)
}

/// Tries `name` from `folder` with either slash and in any case, and then its last part alone.
/// If nothing is found, the result is a local path that does not exist, to show in a message.
pub(super) fn locate(folder: &Path, name: &str) -> PathBuf {
    let name = name.replace('\\', "/");
    let beside = name.rsplit('/').next().unwrap_or_default();
    let name = if is_remote(&name) { beside } else { &name };
    let exact = folder.join(name);
    if exact.exists() {
        return exact;
    }
    [name, beside].into_iter().find_map(|name| in_any_case(folder, name)).unwrap_or(exact)
}

fn in_any_case(folder: &Path, name: &str) -> Option<PathBuf> {
    let step = |folder: PathBuf, part: &str| {
        Some(folder.join(part)).filter(|exact| exact.exists()).or_else(|| {
            let (entries, part) = (folder.join(".").read_dir().ok()?, part.to_lowercase());
            let names = entries.flatten().map(|entry| entry.file_name());
            names.filter(|name| name.to_string_lossy().to_lowercase() == part).min().map(|name| folder.join(name))
        })
    };
    name.split('/').try_fold(folder.to_owned(), step).filter(|found| found.is_file())
}
