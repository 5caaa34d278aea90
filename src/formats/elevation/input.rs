//! Reading a file without keeping it open, so that a mosaic may have more tiles than the process has handles.

use std::fmt::Display;
use std::fs::{self, File};
use std::io::{self, BufReader, Read, Seek, SeekFrom};
use std::path::Path;
use std::sync::Arc;

use crate::formats::FormatError;

/// Large enough that opening the file again costs little beside reading it.
const BUFFER_BYTES: u64 = 1 << 16;

/// A position in a regular file. Each read opens the file anew; clones read independently, on any thread.
#[derive(Clone)]
pub(super) struct Input {
    path: Arc<Path>,
    len: u64,
    position: u64,
}

impl Input {
    pub(super) fn new(path: &Path) -> Result<Self, FormatError> {
        let metadata = fs::metadata(path).map_err(|error| FormatError::io(path, error))?;
        if !metadata.is_file() {
            return Err(FormatError::invalid(path, "is a pipe or a device; save the data to a file and name that"));
        }
        if metadata.len() == 0 {
            return Err(FormatError::invalid(path, "the file is empty; copy or export it again"));
        }
        Ok(Self { path: path.into(), len: metadata.len(), position: 0 })
    }

    pub(super) fn path(&self) -> &Path {
        &self.path
    }

    pub(super) fn len(&self) -> u64 {
        self.len
    }

    pub(super) fn at(&self, position: u64) -> Self {
        Self { position, ..self.clone() }
    }

    pub(super) fn buffered(&self) -> BufReader<Self> {
        BufReader::with_capacity(self.len.min(BUFFER_BYTES) as usize, self.clone())
    }

    pub(super) fn read_at(&self, position: u64, bytes: &mut [u8]) -> Result<(), FormatError> {
        self.at(position).read_exact(bytes).map_err(|error| self.io(error))
    }

    /// The first `count` bytes, or all if there are fewer.
    pub(super) fn start(&self, count: u64) -> Result<Vec<u8>, FormatError> {
        let mut bytes = vec![0; count.min(self.len) as usize];
        self.read_at(0, &mut bytes).map(|()| bytes)
    }

    pub(super) fn io(&self, error: io::Error) -> FormatError {
        FormatError::io(&self.path, error)
    }

    pub(super) fn invalid(&self, cause: impl Into<String>) -> FormatError {
        FormatError::invalid(&self.path, cause)
    }

    /// The file breaks the rules of `format`, in a way that its user cannot mend.
    pub(super) fn damaged(&self, format: &str, detail: impl Display) -> FormatError {
        let detail = detail.to_string();
        self.invalid(format!("the {format} is damaged ({}); copy or export it again", detail.trim_end_matches('.')))
    }

    pub(super) fn unsupported(&self, cause: impl Into<String>) -> FormatError {
        FormatError::unsupported(&self.path, cause)
    }
}

impl Read for Input {
    fn read(&mut self, bytes: &mut [u8]) -> io::Result<usize> {
        if self.position >= self.len {
            return Ok(0);
        }
        let mut file = File::open(&self.path)?;
        file.seek(SeekFrom::Start(self.position))?;
        let count = file.read(bytes)?;
        self.position += count as u64;
        Ok(count)
    }
}

impl Seek for Input {
    fn seek(&mut self, to: SeekFrom) -> io::Result<u64> {
        let position = match to {
            SeekFrom::Start(position) => Some(position),
            SeekFrom::Current(offset) => self.position.checked_add_signed(offset),
            SeekFrom::End(offset) => self.len.checked_add_signed(offset),
        };
        self.position = position.ok_or(io::ErrorKind::UnexpectedEof)?;
        Ok(self.position)
    }
}
