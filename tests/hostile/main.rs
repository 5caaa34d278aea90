//! Replays the inputs that fuzzing starts from, and those that it has found faults with.
//!
//! In `inputs/READER`, a file whose name starts with `refused` must be refused, and any other must be read.

#![cfg(feature = "scene")]
#![allow(clippy::unwrap_used, reason = "a panic is how a test fails")]

#[path = "../common/allocations.rs"]
mod allocations;
#[path = "../pyramid/anatomy.rs"]
mod anatomy;
mod readers;

use std::path::Path;

fn replay(name: &str, read: fn(&Path, &[u8]) -> readers::Outcome) {
    let inputs = Path::new(env!("CARGO_MANIFEST_DIR")).join("tests/hostile/inputs").join(name).read_dir().unwrap();
    for input in inputs.map(|entry| entry.unwrap()) {
        let (folder, bytes) = (tempfile::tempdir().unwrap(), std::fs::read(input.path()).unwrap());
        let (outcome, allocated) = allocations::counted(|| read(folder.path(), &bytes));
        let is_bad = input.file_name().to_string_lossy().starts_with("refused");
        assert!(
            outcome.is_err() == is_bad && allocated < 256 << 20,
            "{:?}: {outcome:?}, {allocated} bytes",
            input.path()
        );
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

readers!(asc geotiff png exr raw sidecar oro ovs gltf obj mtl cage scene camera_path transforms volume);
