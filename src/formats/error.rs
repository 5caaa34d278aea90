//! The error of every reader and writer: a file and a cause.

use std::io;
use std::path::{Path, PathBuf};

/// A file could not be read or written.
#[derive(Debug, thiserror::Error)]
#[error("{}: {kind}", path.display())]
#[non_exhaustive]
pub struct FormatError {
    /// The file at fault.
    pub path: PathBuf,
    /// What is wrong with it.
    pub kind: FormatErrorKind,
}

/// The cause of a [`FormatError`].
#[derive(Debug, thiserror::Error)]
#[non_exhaustive]
pub enum FormatErrorKind {
    /// There is no such file.
    #[error("no such file or folder; check the path")]
    NotFound,
    /// The operating system refused to read or write.
    #[error("{0}")]
    Io(io::Error),
    /// The contents break the format's rules.
    #[error("{0}")]
    Invalid(String),
    /// The file is well formed, but uses something that Orogen does not read.
    #[error("{0}")]
    Unsupported(String),
    /// The file is past a documented limit.
    #[error("{0}")]
    TooLarge(String),
    /// The caller stopped the work.
    #[error("interrupted, and left as it was")]
    Cancelled,
}

impl FormatError {
    /// An error of `kind` about `path`.
    pub fn new(path: impl AsRef<Path>, kind: FormatErrorKind) -> Self {
        Self { path: path.as_ref().to_owned(), kind }
    }

    /// Wraps an error from the operating system.
    pub fn io(path: impl AsRef<Path>, error: io::Error) -> Self {
        let kind = match error.kind() {
            io::ErrorKind::NotFound => FormatErrorKind::NotFound,
            io::ErrorKind::UnexpectedEof => FormatErrorKind::Invalid("the file ends early; copy it again".into()),
            _ => FormatErrorKind::Io(error),
        };
        Self::new(path, kind)
    }

    /// The contents of `path` break its format's rules.
    pub fn invalid(path: impl AsRef<Path>, cause: impl Into<String>) -> Self {
        Self::new(path, FormatErrorKind::Invalid(cause.into()))
    }

    /// `path` uses something that is not read.
    pub fn unsupported(path: impl AsRef<Path>, cause: impl Into<String>) -> Self {
        Self::new(path, FormatErrorKind::Unsupported(cause.into()))
    }

    /// `path` is past a limit.
    pub fn too_large(path: impl AsRef<Path>, cause: impl Into<String>) -> Self {
        Self::new(path, FormatErrorKind::TooLarge(cause.into()))
    }
}
