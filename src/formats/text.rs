//! Text as people save it: UTF-8 or UTF-16, with or without a byte-order mark, with any line ending.

use std::fs::{self, File};
use std::io::Read;
use std::path::Path;

use encoding_rs::{Encoding, UTF_8, UTF_16BE, UTF_16LE};

use super::FormatError;

/// Reads a text file of at most `max_bytes`. The result has no byte-order mark, and its lines end in `\n`.
///
/// A legacy code page cannot be told from the bytes, so text that is not Unicode is an error that names the line.
#[cfg_attr(not(feature = "elevation"), allow(dead_code))]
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
pub(crate) fn decode(bytes: &[u8]) -> (String, bool) {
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

#[cfg(test)]
mod tests {
    use super::*;

    fn read(bytes: &[u8], max_bytes: u64) -> Result<String, String> {
        let folder = tempfile::tempdir().unwrap();
        let path = folder.path().join("text");
        fs::write(&path, bytes).unwrap();
        read_text(path, max_bytes).map_err(|error| error.to_string())
    }

    #[test]
    fn every_unicode_encoding_and_line_ending_gives_the_same_text() {
        for text in ["a\nhöhe\n", "\u{feff}a\r\nhöhe\r\n", "a\rhöhe\r"] {
            let wide = [u16::to_le_bytes, u16::to_be_bytes].map(|bytes| text.encode_utf16().flat_map(bytes).collect());
            for bytes in wide.into_iter().chain([text.as_bytes().to_vec()]) {
                assert_eq!(read(&bytes, 100).unwrap(), "a\nhöhe\n");
            }
        }
        assert_eq!(read(b"", 0).unwrap(), "");
    }

    #[test]
    fn code_pages_binary_files_long_files_and_folders_are_refused() {
        assert!(read(b"a\r\nh\xf6he", 100).unwrap_err().contains("line 2 is not UTF-8"));
        assert!(read(b"ab\0\0", 100).unwrap_err().contains("line 1"));
        assert!(read(b"abcd", 3).unwrap_err().contains("limit of 3 bytes"));
        assert!(read_text(".", 100).unwrap_err().to_string().contains("is a folder"));
    }
}
