//! Replays the inputs that fuzzing starts from, and those that it has found faults with.
//!
//! In `inputs/READER`, a file whose name starts with `refused` must be refused, and any other must be read.

#![cfg(feature = "scene")]
#![allow(clippy::unwrap_used, reason = "a panic is how a test fails")]

#[path = "../common/allocations.rs"]
mod allocations;
#[path = "../pyramid/file_layout.rs"]
mod file_layout;
mod readers;

use std::path::Path;

/// Words that the refusal of each file must have, so that none is refused for a fault that it was not made to show.
const CAUSES: [(&str, &str); 12] = [
    ("asc/refused-vast.asc", "past the limit"),
    ("exr/refused-vast.exr", "past the limit"),
    ("geotiff/refused-vast.tif", "past the limit"),
    ("gltf/refused-deep.gltf", "recursion limit"),
    ("gltf/refused-vast.gltf", "4000000000 vertices"),
    ("oro/refused-cut.oro", "ends after"),
    ("ovs/refused-cut.ovs", "cut short"),
    ("png/refused-vast.png", "past the limit"),
    ("raw/refused-odd.r32", "nearest square"),
    ("scene/refused-deep.toml", "recursion depth"),
    ("transforms/refused-vast.npy", "bytes of data"),
    ("volume/refused-vast.npy", "bytes of data"),
];

fn replay(name: &str, read: fn(&Path, &[u8]) -> readers::Outcome) {
    let inputs = Path::new(env!("CARGO_MANIFEST_DIR")).join("tests/hostile/inputs").join(name).read_dir().unwrap();
    let inputs: Vec<_> = inputs.map(|entry| entry.unwrap().path()).collect();
    assert!(!inputs.is_empty());
    for input in inputs {
        let (folder, bytes) = (tempfile::tempdir().unwrap(), std::fs::read(&input).unwrap());
        let (outcome, allocated) = allocations::counted(|| read(folder.path(), &bytes));
        let is_bad = input.file_name().unwrap().to_string_lossy().starts_with("refused");
        assert!(outcome.is_err() == is_bad && allocated < 256 << 20, "{input:?}: {outcome:?}, {allocated} bytes");
        if let Some((_, cause)) = CAUSES.iter().find(|(file, _)| input.ends_with(file)) {
            let message = outcome.unwrap_err().to_string();
            assert!(message.contains(cause), "{input:?}: {message}");
        }
    }
}

macro_rules! readers {
    ($($reader:ident)+) => {$(
        #[test]
        fn $reader() {
            replay(stringify!($reader), readers::$reader);
        }
    )+};
}

readers!(asc geotiff png exr raw sidecar oro ovs gltf obj mtl cage texture scene camera_path transforms volume);
