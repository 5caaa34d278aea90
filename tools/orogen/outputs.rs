//! The names of output files, checked before any work is done.

use std::fs;
use std::io::Write;
use std::path::{Path, PathBuf};

use orogen::formats::{AtomicFile, FormatError};

use crate::failure::{Failure, Outcome};

/// An output's name, which may stand for one file a frame.
pub struct OutputName {
    path: PathBuf,
    /// What comes before a `%04d`, its width, and what comes after.
    pattern: Option<(String, usize, String)>,
}

impl OutputName {
    /// Refuses a name of the wrong kind, one that is also among `inputs`, and one that cannot be written.
    pub fn new<'a>(path: &Path, extension: &str, mut inputs: impl Iterator<Item = &'a Path>) -> Outcome<Self> {
        if !path.extension().is_some_and(|found| found.eq_ignore_ascii_case(extension)) {
            return Err(Failure::Usage(format!(
                "{} would be written as .{extension}; end its name with that",
                path.display()
            )));
        }
        let name = Self { path: path.to_owned(), pattern: path.to_str().and_then(find_pattern) };
        let first = name.of_frame(0);
        if let Ok(existing) = fs::canonicalize(&first)
            && inputs.any(|input| fs::canonicalize(input).is_ok_and(|input| input == existing))
        {
            return Err(Failure::Usage(format!("{} is also an input; name another output", first.display())));
        }
        AtomicFile::create(first)?;
        Ok(name)
    }

    pub fn is_per_frame(&self) -> bool {
        self.pattern.is_some()
    }

    pub fn of_frame(&self, frame: u64) -> PathBuf {
        let numbered =
            |(before, width, after): &(String, usize, String)| format!("{before}{frame:0width$}{after}").into();
        self.pattern.as_ref().map_or_else(|| self.path.clone(), numbered)
    }
}

/// Finds `%d`, or `%01d` to `%09d`. Any other percent sign is part of the name.
fn find_pattern(name: &str) -> Option<(String, usize, String)> {
    (0..10).rev().find_map(|width| {
        let marker = if width == 0 { "%d".to_owned() } else { format!("%0{width}d") };
        let (before, after) =
            name.rsplit_once(&marker).filter(|(_, after)| width > 0 || !after.starts_with(char::is_alphanumeric))?;
        Some((before.to_owned(), width, after.to_owned()))
    })
}

pub fn write_json(path: &Path, value: &serde_json::Value) -> Outcome {
    let output = AtomicFile::create(path)?;
    output.file().write_all(format!("{value:#}\n").as_bytes()).map_err(|error| FormatError::io(path, error))?;
    Ok(output.commit()?)
}
