//! Binary files, read into memory within a limit.

use std::fs::{self, File};
use std::io::{self, Read};
use std::path::Path;

use super::FormatError;

/// Reads a file of at most `max_bytes`.
pub(crate) fn read_whole(path: &Path, max_bytes: u64) -> Result<Vec<u8>, FormatError> {
    if length(path)? > max_bytes {
        let cause = format!("is longer than the limit of {max_bytes} bytes; check that it is the right file");
        return Err(FormatError::too_large(path, cause));
    }
    read_start(path, max_bytes)
}

/// Reads the first `max_bytes` of a file, or as many as it has.
pub(crate) fn read_start(path: &Path, max_bytes: u64) -> Result<Vec<u8>, FormatError> {
    let wanted = length(path)?.min(max_bytes);
    let read = || -> io::Result<_> {
        let mut bytes = Vec::new();
        bytes.try_reserve_exact(usize::try_from(wanted).unwrap_or(usize::MAX))?;
        File::open(path)?.take(wanted).read_to_end(&mut bytes)?;
        Ok(bytes)
    };
    read().map_err(|error| FormatError::io(path, error))
}

fn length(path: &Path) -> Result<u64, FormatError> {
    let metadata = fs::metadata(path).map_err(|error| FormatError::io(path, error))?;
    // Opening a pipe could wait for ever.
    if !metadata.is_file() {
        return Err(FormatError::invalid(path, "is a folder, pipe or device; name a file"));
    }
    Ok(metadata.len())
}
