//! The tree's shape: imports point one way, and one package has a binary.

use std::fs;
use std::path::Path;

/// A module may import those of earlier lines, and none of its own line or later ones.
const LAYERS: [&[&str]; 10] = [
    &["features", "hash", "srgb", "tube"],
    &["error", "sync", "noise", "random"],
    &["handle", "formats", "view"],
    &["gpu", "terrain"],
    &["clipmap", "blocks", "voxel", "visibility", "subdiv", "relief", "shadow", "sky"],
    &["mesh", "flora"],
    &["renderer", "standalone"],
    &["scene"],
    &["demos"],
    &["capi"],
];

fn imports(path: &Path) -> Vec<(String, String)> {
    if path.is_dir() {
        return fs::read_dir(path).unwrap().flat_map(|entry| imports(&entry.unwrap().path())).collect();
    }
    let text = fs::read_to_string(path).unwrap();
    let code =
        text.split("#[cfg(test)]\nmod tests {").next().unwrap().lines().filter(|line| !line.trim().starts_with("//"));
    let names = code.flat_map(|line| line.split("crate::").skip(1));
    let module = |name: &str| name.split(|letter: char| !letter.is_alphabetic()).next().unwrap().to_owned();
    let is_test = path.iter().rev().take(2).any(|part| part.to_string_lossy().contains("tests"));
    names.filter(|_| !is_test).map(|name| (path.display().to_string(), module(name))).collect()
}

#[test]
fn no_module_imports_one_beside_or_above_it() {
    let layer = |name: &str| LAYERS.iter().position(|layer| layer.contains(&name));
    let folders = fs::read_dir(Path::new(env!("CARGO_MANIFEST_DIR")).join("src")).unwrap();
    let mut checked = 0;
    for folder in folders.map(|entry| entry.unwrap().path()).filter(|path| path.is_dir()) {
        let own = folder.file_name().unwrap().to_str().unwrap();
        for (file, imported) in imports(&folder).into_iter().filter(|(_, imported)| imported != own) {
            assert!(layer(&imported) < Some(layer(own).unwrap()), "{file} imports {imported}");
            checked += 1;
        }
    }
    assert!(checked > 100);
}

#[test]
fn no_other_package_has_a_binary_to_confuse_cargo_install() {
    for package in ["benches/bevy", "fuzz", "tests/host"] {
        let manifest = Path::new(env!("CARGO_MANIFEST_DIR")).join(package).join("Cargo.toml");
        let mut command = std::process::Command::new(env!("CARGO"));
        command.args(["metadata", "--no-deps", "--offline", "--format-version=1", "--manifest-path"]).arg(manifest);
        let found: serde_json::Value = serde_json::from_slice(&command.output().unwrap().stdout).unwrap();
        let others = found["packages"].as_array().unwrap().iter().filter(|package| package["name"] != "orogen");
        let kinds: Vec<_> =
            others.flat_map(|other| other["targets"].as_array().unwrap()).map(|it| &it["kind"][0]).collect();
        assert!(!kinds.is_empty() && kinds.iter().all(|kind| *kind != "bin"), "{package}: {kinds:?}");
    }
}
