//! The tree's shape: imports point one way and form no circles, and one package has a binary.

mod imports;

use std::collections::{BTreeMap, BTreeSet, VecDeque};
use std::fs;
use std::path::Path;

use self::imports::{Crate, Names};

/// A module may import those of earlier lines, and none of its own line or later ones.
const LAYERS: [&[&str]; 10] = [
    &["features", "hash", "ranges", "shader_constants", "srgb", "tube"],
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

/// In each of these folders, and in those below them, imports form no circle among the files and subfolders.
const WITHOUT_CIRCLES: &[&str] = &[
    "capi",
    "demos",
    "flora",
    "formats",
    "gpu/pipeline",
    "mesh",
    "relief",
    "renderer",
    "scene",
    "shadow",
    "sky",
    "standalone",
    "terrain",
    "view",
    "visibility",
];

fn library() -> Crate {
    let root = Path::new(env!("CARGO_MANIFEST_DIR")).join("src");
    let (mut sources, mut paths) = (Vec::new(), vec![root.clone()]);
    while let Some(path) = paths.pop() {
        if path.is_dir() {
            paths.extend(fs::read_dir(path).unwrap().map(|entry| entry.unwrap().path()));
        } else if path.extension().is_some_and(|extension| extension == "rs") {
            let name = path.strip_prefix(&root).unwrap().to_str().unwrap().replace('\\', "/");
            sources.push((name, fs::read_to_string(path).unwrap()));
        }
    }
    Crate::new(sources.iter().map(|(name, text)| (name.as_str(), text.as_str())))
}

/// A sentence for each thing that is against `layers`. The root stands above them all.
fn faults_of_layers(files: &Crate, layers: &[&[&str]]) -> Vec<String> {
    let listed: BTreeSet<&str> = layers.concat().into_iter().collect();
    let found: BTreeSet<&str> = files.modules().filter_map(|module| module.first()).map(String::as_str).collect();
    let mut faults: Vec<_> = found.difference(&listed).map(|name| format!("{name} is in no layer")).collect();
    faults.extend(listed.difference(&found).map(|name| format!("{name} is listed but does not exist")));

    let layer = |module: &Names| {
        let position = module.first().and_then(|name| layers.iter().position(|layer| layer.contains(&name.as_str())));
        position.unwrap_or(layers.len())
    };
    let upwards =
        files.imports().into_iter().filter(|[from, to]| from.first() != to.first() && layer(to) >= layer(from));
    faults.extend(upwards.map(|[from, to]| format!("{} imports crate::{}", from.join("::"), to.join("::"))));
    faults
}

/// The shortest circle of imports through each file or subfolder of `folder` that is in one, as `a > b > a`.
fn circles(imports: &BTreeSet<[Names; 2]>, folder: &[String]) -> Vec<String> {
    let member = |module: &Names| Some(module.strip_prefix(folder)?.first().cloned().unwrap_or("mod".into()));
    let mut imported = BTreeMap::<String, BTreeSet<String>>::new();
    for [from, to] in imports {
        if let Some((from, to)) = member(from).zip(member(to)).filter(|(from, to)| from != to) {
            imported.entry(from).or_default().insert(to);
        }
    }
    let circle_through = |start: &String| {
        let (mut chains, mut seen) = (VecDeque::from([(start, start.clone())]), BTreeSet::new());
        while let Some((last, chain)) = chains.pop_front() {
            for next in imported.get(last).into_iter().flatten().filter(|next| seen.insert(*next)) {
                if next == start {
                    return Some(format!("{chain} > {next}"));
                }
                chains.push_back((next, format!("{chain} > {next}")));
            }
        }
        None
    };
    imported.keys().filter_map(circle_through).collect()
}

#[test]
fn no_module_imports_one_beside_or_above_it() {
    assert_eq!(faults_of_layers(&library(), &LAYERS), [""; 0]);
}

#[test]
fn the_files_of_a_folder_import_each_other_in_no_circle() {
    let files = library();
    let (imports, mut found) = (files.imports(), Vec::new());
    let folders: BTreeSet<&[String]> = files.modules().filter_map(|module| Some(module.split_last()?.1)).collect();
    for listed in WITHOUT_CIRCLES {
        let listed: Names = listed.split('/').map(String::from).collect();
        assert!(folders.contains(&listed[..]), "{listed:?} is not a folder");
        for folder in folders.iter().filter(|folder| folder.starts_with(&listed)) {
            found.extend(circles(&imports, folder).iter().map(|circle| format!("{}: {circle}", folder.join("/"))));
        }
    }
    assert_eq!(found, [""; 0]);
}

#[test]
fn an_upward_import_is_found_however_it_is_written() {
    let faults = |path: &str, text: &str| {
        let root = "mod high; mod low; pub use high::Thing; pub use glam; #[cfg(test)] mod testing;";
        let high = "pub struct Thing; macro_rules! make { () => {} } pub(crate) use make;";
        let sources = [("lib.rs", root), ("high.rs", high), ("low.rs", ""), ("testing.rs", "use crate::high;")];
        faults_of_layers(&Crate::new(sources.into_iter().chain([(path, text)])), &[&["low"], &["high"]])
    };
    for text in [
        "use crate::high::Thing;",
        "use crate::{glam::Vec3, high::{self as other}};",
        "use crate::{\n    high::*,\n};",
        "use super::high;",
        "use crate::Thing;",
        "pub use crate::high::Thing;",
        "use crate::high::make;",
        "fn f() -> Vec<u8> { vec![crate::high::g::<u8>()] }",
        "pub struct Pair(pub (crate::Thing, u8));",
        "macro_rules! m { () => { $crate::high::g() }; }",
        "mod inner { use super::super::high; }",
        "#[cfg(test)] mod tests {} use crate::high;",
    ] {
        assert_eq!(faults("low.rs", text), ["low imports crate::high"], "{text}");
    }
    assert_eq!(faults("low/deep.rs", "use super::super::Thing;"), ["low::deep imports crate::high"]);
    assert!(faults("low.rs", "use crate::*;").contains(&"low imports crate::high".into()));
    assert_eq!(faults("new.rs", ""), ["new is in no layer"]);
    for text in [
        "/// [`crate::high`]\nconst TEXT: &str = \"crate::high\"; // crate::high",
        "#[cfg(test)] mod tests { use crate::high; }",
        "use crate::glam::Vec3; use other::high; pub(in crate::high) fn f() {}",
    ] {
        assert_eq!(faults("low.rs", text), [""; 0], "{text}");
    }
}

#[test]
fn a_circle_is_found_through_reexports_subfolders_and_the_parents_own_items() {
    let circles = |parent: &str, a: &str, b: &str| {
        let parent = format!("mod a; mod b; pub use a::A; pub use self::b::inner::B; pub struct Own; {parent}");
        let sources = [("f/mod.rs", &*parent), ("f/a.rs", a), ("f/b/mod.rs", ""), ("f/b/inner.rs", b)];
        circles(&Crate::new(sources).imports(), &["f".into()])
    };
    assert_eq!(circles("", "use super::{B, Own};", "use crate::f::Own;"), [""; 0]);
    assert_eq!(circles("", "use super::B;", "use crate::f::A;"), ["a > b > a", "b > a > b"]);
    assert_eq!(circles("fn f(_: A) {}", "use super::Own;", ""), ["a > mod > a", "mod > a > mod"]);
    assert_eq!(circles("fn f() { a::g() }", "use super::B;", "use super::super::Own;").len(), 3);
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
