//! The names that the loader finds in the table of built-in scenes and sources.

use std::path::Path;

use orogen::scene::Description;

#[test]
fn every_scene_file_among_the_demos_has_its_name() {
    let files = std::fs::read_dir(Path::new(env!("CARGO_MANIFEST_DIR")).join("src/demos")).unwrap();
    let scenes = files.filter_map(|file| Some(file.unwrap().file_name().to_str()?.strip_suffix(".toml")?.to_owned()));
    let read = scenes.map(|name| Description::read(&[format!("demo:{name}")], &[""; 0]).unwrap());
    assert!(read.count() >= 9);
}

#[test]
fn a_wrong_name_is_answered_with_the_right_ones() {
    for (demo, set, expected) in [
        ("demo:vally", "camera.fov=50", "there is no demo:vally; the nearest is demo:valley"),
        ("demo:subdivision", "surface.0.source=demo:statu", "no such built-in surface; the nearest is demo:statue"),
        (
            "demo:relief",
            "relief.0.preset=wal",
            "`wal`, expected one of `paving`, `text`, `grating`, `chain-mail`, `wall`",
        ),
        ("demo:caves", "voxels.preset=cave", "one of `flat`, `canyons`, `arches`, `caves`, `planet`, `arch`"),
        ("demo:caves", "voxels.size=3", "only the planet and the arch have one"),
        ("demo:crowd", "mesh.0.speed=2", "demo:crowd chooses its own"),
    ] {
        let message = Description::read(&[demo], &[set]).unwrap_err().to_string();
        assert!(message.contains(expected), "{message}");
    }
}
