//! Which files are elevation, and in what format.

use std::collections::HashSet;
use std::fs;
use std::path::{Path, PathBuf};

use super::input::Input;
use crate::formats::FormatError;

/// The most files in a mosaic: ten times the one-degree tiles of the globe, and to spare.
const MAX_FILES: usize = 1 << 20;
const EXTENSIONS: &str = ".tif, .hgt, .asc, .png, .exr, .r16 or .r32";

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Format {
    Tiff,
    Hgt,
    Ascii,
    R32,
    R16,
    Exr,
    Png,
}

/// Whether the name of `path` ends, in either case, like a file that [`Elevation`](super::Elevation) reads.
/// The file is not opened.
pub fn is_elevation_path(path: &Path) -> bool {
    Format::from_extension(path).is_some()
}

impl Format {
    fn from_extension(path: &Path) -> Option<Self> {
        Some(match path.extension()?.to_str()?.to_ascii_lowercase().as_str() {
            "tif" | "tiff" | "gtif" | "gtiff" | "geotiff" | "btf" => Self::Tiff,
            "hgt" => Self::Hgt,
            "asc" => Self::Ascii,
            "r32" => Self::R32,
            "r16" | "raw" => Self::R16,
            "exr" => Self::Exr,
            "png" | "pngraw" => Self::Png,
            _ => return None,
        })
    }

    /// The format that the first bytes announce, or else the one that the name does.
    pub(super) fn of(input: &Input) -> Result<Self, FormatError> {
        let named = Self::from_extension(input.path());
        // Any bytes may start a file with no header, so its name is believed if its length fits.
        let is_square = |bytes: u64| (input.len() / bytes).isqrt().pow(2) * bytes == input.len();
        match named {
            Some(format @ (Self::Hgt | Self::R16)) if is_square(2) => return Ok(format),
            Some(Self::R32) if is_square(4) => return Ok(Self::R32),
            _ => {}
        }
        let start = input.start(512)?;
        let letters: Vec<u8> = start.iter().filter(|&&byte| byte != 0).map(u8::to_ascii_lowercase).collect();
        let mentions = |word: &[u8]| letters.windows(word.len()).any(|window| window == word);
        let refuse = |what: &str, advice: &str| Err(input.unsupported(format!("is {what}; {advice}")));
        match start.as_slice() {
            [b'I', b'I', 42 | 43, 0, ..] | [b'M', b'M', 0, 42 | 43, ..] => Ok(Self::Tiff),
            [0x89, b'P', b'N', b'G', ..] => Ok(Self::Png),
            [0x76, 0x2f, 0x31, 0x01, ..] => Ok(Self::Exr),
            [b'P', b'K', 3, 4, ..] | [0x1f, 0x8b, 8, 0 | 8, ..] => refuse("a zip or gzip archive", "unpack it first"),
            _ if mentions(b"ncols") || mentions(b"nrows") => Ok(Self::Ascii),
            _ if mentions(b"git-lfs.github.com") => refuse("a Git LFS pointer", "fetch the data with `git lfs pull`"),
            _ if mentions(b"<html") || mentions(b"<!doctype") => refuse("a web page", "download the data again"),
            _ => match named {
                Some(format @ (Self::Hgt | Self::R16 | Self::R32 | Self::Ascii)) => Ok(format),
                Some(_) => refuse("not the kind of image that its name says", CONVERT),
                None => refuse(&format!("not a {EXTENSIONS} file"), CONVERT),
            },
        }
    }
}

const CONVERT: &str = "if GDAL reads it, convert it with `gdal_translate IN OUT.tif`";

/// The files in `paths`, with each folder replaced by the tiles in and under it, and no file twice.
pub(super) fn find_files<'a>(paths: impl Iterator<Item = &'a Path>) -> Result<Vec<PathBuf>, FormatError> {
    let mut files = Vec::new();
    for path in paths {
        if path.is_dir() {
            files.append(&mut tiles_under(path)?);
        } else {
            files.push(path.to_owned());
        }
    }
    let mut seen = HashSet::new();
    files.retain(|file| seen.insert(file.clone()));
    Ok(files)
}

fn tiles_under(root: &Path) -> Result<Vec<PathBuf>, FormatError> {
    let mut tiles = Vec::new();
    let mut folders = vec![root.to_owned()];
    while let Some(folder) = folders.pop() {
        let io = |error| FormatError::io(&folder, error);
        for entry in fs::read_dir(&folder).map_err(io)? {
            let entry = entry.map_err(io)?;
            let path = entry.path();
            // Hidden files include the `._N45E006.hgt` that macOS leaves beside each tile.
            if entry.file_name().as_encoded_bytes().starts_with(b".") {
                continue;
            }
            // A link to a folder is not a folder here, so a loop of links cannot trap the search.
            if entry.file_type().map_err(io)?.is_dir() {
                folders.push(path);
            } else if is_elevation_path(&path) && !is_quality_layer(&path) {
                tiles.push(path);
            }
        }
        if tiles.len() > MAX_FILES {
            return Err(FormatError::too_large(
                root,
                format!("holds more than {MAX_FILES} tiles; name a part of them"),
            ));
        }
    }
    // Pictures beside real elevation files are previews.
    let is_png = |path: &PathBuf| Format::from_extension(path) == Some(Format::Png);
    if !tiles.iter().all(is_png) {
        tiles.retain(|tile| !is_png(tile));
    }
    if tiles.is_empty() {
        return Err(FormatError::invalid(
            root,
            format!("the folder holds no {EXTENSIONS} file; unpack any archives, or name another"),
        ));
    }
    tiles.sort();
    Ok(tiles)
}

/// Whether `path` is one of the masks and counts that ASTER, ALOS and Copernicus ship beside each tile of heights.
fn is_quality_layer(path: &Path) -> bool {
    let stem = path.file_stem().unwrap_or_default().to_string_lossy().to_ascii_lowercase();
    ["_num", "_msk", "_stk", "_edm", "_flm", "_hem", "_wbm", "_ql"].iter().any(|ending| stem.ends_with(ending))
}
