//! Baking the visible sets of block terrain, with progress shown: before drawing, or as `orogen bake -o OUT.ovs`.

use std::io::Write;
use std::sync::Arc;

use orogen::blocks::VisibleSets;
use orogen::formats::{AtomicFile, FormatError, FormatErrorKind};
use orogen::scene::{Description, Scene};

use crate::arguments::Bake;
use crate::failure::{Failure, Outcome, print, printable};
use crate::interrupt;
use crate::outputs::OutputName;
use crate::progress::Progress;

const EXTENSION: &str = "ovs";

pub fn is_output(arguments: &Bake) -> bool {
    arguments.output.extension().is_some_and(|extension| extension.eq_ignore_ascii_case(EXTENSION))
}

/// The scene's sets, if it uses any.
pub fn fetch(scene: &Scene) -> Outcome<Option<Arc<VisibleSets>>> {
    let mut progress = None;
    Ok(scene.visible_sets(|done, total| {
        progress.get_or_insert_with(|| Progress::new("baking visible sets")).show(done, total)
    })?)
}

pub fn bake(arguments: &Bake) -> Outcome {
    let Bake { input, output, max_error } = arguments;
    if *max_error != 0.0 {
        return Err(Failure::Usage("--max-error is for pyramids; visible sets are exact".into()));
    }
    let overrides = input.overrides.iter().map(String::as_str).chain(["terrain.method=blocks", "render.culling=auto"]);
    let description = Description::read(&input.inputs, &overrides.collect::<Vec<_>>())?;
    OutputName::new(output, EXTENSION, description.files())?;
    let scene = Scene::load(&description)?;
    scene.warnings().for_each(|warning| log::warn!("{}", printable(warning)));
    interrupt::catch();
    let file = AtomicFile::create(output)?;
    let bytes = fetch(&scene)?.ok_or_else(|| FormatError::new(output, FormatErrorKind::Cancelled))?.to_bytes();
    file.file().write_all(&bytes).map_err(|error| FormatError::io(output, error))?;
    file.commit()?;
    print(&printable(&format!("{}: {} bytes", output.display(), bytes.len())))
}
