//! Fixtures, scratch files and the assertions that every format shares.

use std::fs;
use std::path::{Path, PathBuf};

use orogen::formats::Raster;
use orogen::formats::elevation::{Elevation, ImportSettings};

/// The columns and rows of the pattern.
pub const SIZE: [u32; 2] = [19, 18];

/// `value` of each column and row, north first.
pub fn grid_of<T>([columns, rows]: [u32; 2], value: impl Fn(u32, u32) -> T) -> Vec<T> {
    (0..rows)
        .flat_map(|row| (0..columns).map(move |column| (column, row)))
        .map(|(column, row)| value(column, row))
        .collect()
}

/// What the fixtures hold: uneven, from 0 to 127. `tools/make-fixtures` has the same formula.
pub fn pattern(column: u32, row: u32) -> u32 {
    (7 * column * column + 31 * row + 3 * column * row) % 128
}

/// The pattern, with `height` of each value.
pub fn pattern_as(height: impl Fn(f64) -> f64) -> Vec<f32> {
    grid_of(SIZE, |column, row| height(pattern(column, row).into()) as f32)
}

pub fn fixture(name: &str) -> PathBuf {
    Path::new(env!("CARGO_MANIFEST_DIR")).join("tests/elevation/fixtures").join(name)
}

/// The elevation files in `folder`, of which there must be some.
pub fn files_in(folder: &Path) -> Vec<PathBuf> {
    let entries = fs::read_dir(folder).unwrap().map(|entry| entry.unwrap().path());
    let mut files: Vec<_> = entries.filter(|path| orogen::formats::elevation::is_elevation_path(path)).collect();
    files.sort();
    assert!(!files.is_empty(), "nothing in {}", folder.display());
    files
}

/// A folder that is removed when dropped.
pub struct Scratch(tempfile::TempDir);

impl Scratch {
    pub fn new() -> Self {
        Self(tempfile::tempdir().unwrap())
    }

    pub fn path(&self) -> &Path {
        self.0.path()
    }

    pub fn write(&self, name: &str, contents: impl AsRef<[u8]>) -> PathBuf {
        let path = self.path().join(name);
        fs::create_dir_all(path.parent().unwrap()).unwrap();
        fs::write(&path, contents).unwrap();
        path
    }
}

pub fn options(set: impl FnOnce(&mut ImportSettings)) -> ImportSettings {
    let mut options = ImportSettings::default();
    set(&mut options);
    options
}

pub fn open(path: impl AsRef<Path>) -> Elevation {
    open_with(path, |_| {})
}

pub fn open_with(path: impl AsRef<Path>, set: impl FnOnce(&mut ImportSettings)) -> Elevation {
    Elevation::open(&[path], &options(set)).unwrap()
}

/// Checks a whole read, and then bands of several heights forwards, backwards and with gaps.
#[track_caller]
pub fn assert_heights(elevation: &mut Elevation, expected: &[f32]) {
    let label = format!("{elevation:?}");
    assert_same(&elevation.read_all().unwrap(), expected, &label);
    let [columns, rows] = elevation.info().size.map(|count| count as usize);
    for band_rows in [1, 7] {
        let starts = (0..rows).step_by(band_rows);
        for start in starts.clone().chain(starts.clone().rev().take(20)).chain(starts.step_by(3)) {
            let expected = &expected[start * columns..(start + band_rows).min(rows) * columns];
            let mut band = vec![-1.0; expected.len()];
            elevation.read_rows(start as u32, &mut band).unwrap();
            assert_same(&band, expected, &label);
        }
    }
}

/// Equal, with NaN equal to NaN.
#[track_caller]
pub fn assert_same(actual: &[f32], expected: &[f32], label: &str) {
    assert_eq!(actual.len(), expected.len(), "{label}");
    if let Some(at) = actual.iter().zip(expected).position(|(a, b)| a != b && !(a.is_nan() && b.is_nan())) {
        panic!("sample {at} is {} and not {} in {label}", actual[at], expected[at]);
    }
}

#[track_caller]
pub fn assert_close(actual: [f64; 2], expected: [f64; 2], tolerance: f64) {
    assert!((0..2).all(|axis| (actual[axis] - expected[axis]).abs() <= tolerance), "{actual:?} is not {expected:?}");
}

#[track_caller]
pub fn assert_mentions(remarks: &[String], words: &str) {
    assert!(remarks.iter().any(|remark| remark.contains(words)), "no {words:?} in {remarks:?}");
}

/// Opening or reading `path` fails with one line that names it and holds all of `words`.
#[track_caller]
pub fn assert_refused(path: impl AsRef<Path>, words: &[&str]) {
    assert_refused_with(path, |_| {}, words);
}

#[track_caller]
pub fn assert_refused_with(path: impl AsRef<Path>, set: impl FnOnce(&mut ImportSettings), words: &[&str]) {
    let path = path.as_ref();
    let error = Elevation::open(&[path], &options(set)).and_then(|mut file| file.summary()).unwrap_err().to_string();
    let cause = error.strip_prefix(path.to_str().unwrap()).unwrap_or_else(|| panic!("{error} does not name the file"));
    assert!(!cause.contains('\n') && words.iter().all(|word| cause.contains(word)), "{error} lacks one of {words:?}");
}
