//! Text as people save it: UTF-8 or UTF-16, with or without a byte-order mark, with any line ending.

use std::fs::{self, File};
use std::io::Read;
use std::path::Path;

use encoding_rs::{Encoding, UTF_8, UTF_16BE, UTF_16LE};

use super::FormatError;

/// Reads a text file of at most `max_bytes`. The result has no byte-order mark, and its lines end in `\n`.
///
/// A legacy code page cannot be told from the bytes, so text that is not Unicode is an error that names the line.
pub fn read_text(path: impl AsRef<Path>, max_bytes: u64) -> Result<String, FormatError> {
    let path = path.as_ref();
    let (text, malformed) = decode(&read_bytes(path, max_bytes)?);
    if let Some(at) = text.find(|c| c == '\0' || (malformed && c == char::REPLACEMENT_CHARACTER)) {
        let line = text[..at].matches('\n').count() + 1;
        return Err(FormatError::invalid(
            path,
            format!("line {line} is not UTF-8 or UTF-16 text; save the file as UTF-8"),
        ));
    }
    Ok(text)
}

/// Like [`read_text`], for files whose meaning is all in ASCII: what is not Unicode, such as an accent in a name, is
/// replaced.
pub(crate) fn read_legacy_text(path: &Path, max_bytes: u64) -> Result<String, FormatError> {
    Ok(decode(&read_bytes(path, max_bytes)?).0)
}

/// The text, and whether any of it had to be replaced.
fn decode(bytes: &[u8]) -> (String, bool) {
    let (text, malformed) = detect_encoding(bytes).decode_with_bom_removal(bytes);
    (text.replace("\r\n", "\n").replace('\r', "\n"), malformed)
}

fn read_bytes(path: &Path, max_bytes: u64) -> Result<Vec<u8>, FormatError> {
    let io = |error| FormatError::io(path, error);
    let metadata = fs::metadata(path).map_err(io)?;
    // Opening a named pipe waits for a writer that may never come. The shell's pipes, under /dev, already have one.
    let from_the_shell = (path.starts_with("/dev") || path.starts_with("/proc")) && !metadata.is_dir();
    if !metadata.is_file() && !from_the_shell {
        return Err(FormatError::invalid(path, "is a folder, pipe or device; name a text file"));
    }
    let too_large = || {
        FormatError::too_large(
            path,
            format!("is longer than the limit of {max_bytes} bytes; check that it is the right file"),
        )
    };
    if metadata.len() > max_bytes {
        return Err(too_large());
    }
    let mut bytes = Vec::new();
    File::open(path).and_then(|file| file.take(max_bytes.saturating_add(1)).read_to_end(&mut bytes)).map_err(io)?;
    if bytes.len() as u64 > max_bytes {
        return Err(too_large());
    }
    Ok(bytes)
}

/// The encoding of text that begins with `start`. Unmarked UTF-16 shows in the zero half of its first character.
pub(crate) fn detect_encoding(start: &[u8]) -> &'static Encoding {
    match (Encoding::for_bom(start), start) {
        (Some((marked, _)), _) => marked,
        (None, [1..=255, 0, ..]) => UTF_16LE,
        (None, [0, 1..=255, ..]) => UTF_16BE,
        (None, _) => UTF_8,
    }
}
