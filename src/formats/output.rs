//! Output files that appear whole or not at all.

use std::fs::{self, File};
use std::io;
use std::path::{Path, PathBuf};

use tempfile::NamedTempFile;

use super::FormatError;

/// A file that is written beside its destination and takes that name only on [`commit`](Self::commit).
/// Dropping it instead removes what was written and leaves any older file as it was.
#[derive(Debug)]
#[doc(hidden)]
pub struct AtomicFile {
    destination: PathBuf,
    partial: NamedTempFile,
}

impl AtomicFile {
    /// Starts a file that will replace `path`. A symbolic link is followed, and an old file's permissions are kept.
    pub fn create(path: impl AsRef<Path>) -> Result<Self, FormatError> {
        let path = path.as_ref();
        let old = fs::metadata(path).ok();
        if old.as_ref().is_some_and(|old| !old.is_file()) {
            return Err(FormatError::invalid(path, "is a folder or a device; name a regular file to write"));
        }
        let destination = if path.is_symlink() { fs::canonicalize(path).ok() } else { None };
        let destination = destination.unwrap_or_else(|| path.to_owned());
        let folder = destination.parent().filter(|folder| !folder.as_os_str().is_empty()).unwrap_or(Path::new("."));
        if !folder.is_dir() {
            return Err(FormatError::invalid(path, "its folder does not exist; create the folder first"));
        }
        // Opened by hand because tempfile's own files are readable by their owner alone.
        let open = |path: &Path| File::options().read(true).write(true).create_new(true).open(path);
        let start = || -> io::Result<NamedTempFile> {
            let partial = tempfile::Builder::new().prefix(".orogen-").suffix(".partial").make_in(folder, open)?;
            if let Some(old) = &old {
                partial.as_file().set_permissions(old.permissions())?;
            }
            Ok(partial)
        };
        let partial = start().map_err(|error| FormatError::io(path, error))?;
        Ok(Self { destination, partial })
    }

    /// The unfinished file, open for reading, writing and seeking. It is not buffered.
    pub fn file(&self) -> &File {
        self.partial.as_file()
    }

    /// Flushes the file to disk and gives it its name.
    pub fn commit(self) -> Result<(), FormatError> {
        let Self { destination, partial } = self;
        partial.as_file().sync_all().map_err(|error| FormatError::io(&destination, error))?;
        partial.persist(&destination).map(drop).map_err(|failure| FormatError::io(&destination, failure.error))
    }
}

#[cfg(test)]
mod tests {
    use std::io::Write;

    use super::*;

    #[test]
    fn the_old_file_stays_until_commit_and_nothing_is_left_behind() {
        let folder = tempfile::tempdir().unwrap();
        let path = folder.path().join("out.bin");
        fs::write(&path, "old").unwrap();

        let abandoned = AtomicFile::create(&path).unwrap();
        abandoned.file().write_all(b"half").unwrap();
        drop(abandoned);
        assert_eq!(fs::read(&path).unwrap(), b"old");

        let finished = AtomicFile::create(&path).unwrap();
        finished.file().write_all(b"new").unwrap();
        finished.commit().unwrap();
        assert_eq!(fs::read(&path).unwrap(), b"new");
        assert_eq!(fs::read_dir(folder.path()).unwrap().count(), 1);
    }

    #[test]
    fn folders_and_missing_folders_are_refused_by_name() {
        let folder = tempfile::tempdir().unwrap();
        assert!(AtomicFile::create(folder.path()).unwrap_err().to_string().contains("is a folder"));
        let error = AtomicFile::create(folder.path().join("absent/out.bin")).unwrap_err().to_string();
        assert!(error.contains("out.bin") && error.contains("folder does not exist"), "{error}");
    }
}
