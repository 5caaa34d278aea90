//! The files that GIS tools put beside a raster: world files, `.prj`, and GDAL's `.aux.xml`.

use std::path::{Path, PathBuf};

use super::crs::Unit;
use super::metadata::{Metadata, Transform};
use super::wkt;
use crate::formats::FormatError;
use crate::formats::text::{read_legacy_text, read_text};

/// An `.aux.xml` with histograms and an attribute table stays far below this.
const MAX_BYTES: u64 = 64 << 20;

/// Everything that the side-cars of `path` state.
pub(super) fn read(path: &Path) -> Result<Metadata, FormatError> {
    let mut metadata = Metadata::default();
    if let Some(auxiliary) = appended(path, "aux.xml") {
        metadata = from_auxiliary(&read_legacy_text(&auxiliary, MAX_BYTES)?);
    }
    if let Some(projection) = beside(path, "prj") {
        metadata = metadata.or(wkt::parse(&read_legacy_text(&projection, MAX_BYTES)?));
    }
    Ok(metadata)
}

/// The transform in the world file of `path`, whose extension is one of `extensions` or `wld`.
pub(super) fn world_file(path: &Path, extensions: [&str; 2]) -> Result<Option<Transform>, FormatError> {
    let Some(world) = extensions.into_iter().chain(["wld"]).find_map(|extension| beside(path, extension)) else {
        return Ok(None);
    };
    let text = read_text(&world, MAX_BYTES)?.replace(',', ".");
    match numbers(text.split_whitespace()) {
        Some([a, d, b, e, c, f]) => Ok(Some(Transform { first_sample: [c, f], per_column: [a, d], per_row: [b, e] })),
        None => Err(FormatError::invalid(world, "a world file holds six numbers, one a line; correct or remove it")),
    }
}

/// The file named like `path` with `extension` added, if there is one.
pub(super) fn appended(path: &Path, extension: &str) -> Option<PathBuf> {
    Some(path.with_added_extension(extension)).filter(|path| path.is_file())
}

fn beside(path: &Path, extension: &str) -> Option<PathBuf> {
    [extension, &extension.to_ascii_uppercase()]
        .map(|case| path.with_extension(case))
        .into_iter()
        .find(|path| path.is_file())
}

fn from_auxiliary(xml: &str) -> Metadata {
    let first = |within, name| elements(within, name).next().map(|(_, text)| text);
    let first_band = elements(xml, "PAMRasterBand").find(|(attributes, _)| attributes.contains("band=\"1\""));
    let band = first_band.map_or("", |(_, text)| text);
    let number = |name| first(band, name).and_then(|text| text.parse().ok());
    let coefficients = first(xml, "GeoTransform").and_then(|text| numbers(text.split(',')));
    let own = Metadata {
        transform: coefficients.map(|[x, a, b, y, d, e]| Transform::from_corner([x, y], [a, d], [b, e])),
        crs: None,
        nodata: number("NoDataValue"),
        scale: number("Scale"),
        offset: number("Offset"),
        height_unit: first(band, "UnitType").and_then(Unit::from_name),
    };
    own.or(first(xml, "SRS").map(|text| wkt::parse(&text.replace("&quot;", "\""))).unwrap_or_default())
}

/// The attributes and trimmed text of each element called `name`. This is enough for the flat XML that GDAL writes.
pub(super) fn elements<'a>(xml: &'a str, name: &str) -> impl Iterator<Item = (&'a str, &'a str)> + use<'a> {
    let (open, close) = (format!("<{name}"), format!("</{name}>"));
    let mut rest = xml;
    std::iter::from_fn(move || {
        let (element, after) = rest.split_once(&close)?;
        rest = after;
        let (attributes, text) = element.rsplit_once(&open)?.1.split_once('>')?;
        Some((attributes, text.trim()))
    })
}

fn numbers<'a>(mut words: impl Iterator<Item = &'a str>) -> Option<[f64; 6]> {
    let mut numbers = [0.0; 6];
    for number in &mut numbers {
        *number = words.next()?.trim().parse().ok()?;
    }
    Some(numbers)
}
