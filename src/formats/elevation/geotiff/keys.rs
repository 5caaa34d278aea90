//! Position and units from the tags of the OGC GeoTIFF standard, and from GDAL's own two. Codes are EPSG's.

use tiff::tags::Tag;

use super::tags::Tags;
use crate::formats::FormatError;
use crate::formats::elevation::crs::{Crs, Ellipsoid, Projection, Unit};
use crate::formats::elevation::decoder::Header;
use crate::formats::elevation::metadata::{Metadata, Transform};
use crate::formats::elevation::{sidecar, wkt};

const GDAL_METADATA: Tag = Tag::Unknown(42112);

const MODEL_TYPE: u64 = 1024;
const RASTER_TYPE: u64 = 1025;
const CITATION: u64 = 1026;
const GEOGRAPHIC_CRS: u64 = 2048;
const GEOGRAPHIC_CITATION: u64 = 2049;
const ANGULAR_UNIT: u64 = 2054;
const SEMI_MAJOR_AXIS: u64 = 2057;
const SEMI_MINOR_AXIS: u64 = 2058;
const INVERSE_FLATTENING: u64 = 2059;
const PROJECTED_CRS: u64 = 3072;
const PROJECTED_CITATION: u64 = 3073;
const LINEAR_UNIT: u64 = 3076;
const LINEAR_UNIT_SIZE: u64 = 3077;
const VERTICAL_CRS: u64 = 4096;
const VERTICAL_UNIT: u64 = 4099;

const MODEL_PROJECTED: u64 = 1;
const MODEL_GEOGRAPHIC: u64 = 2;
const PIXEL_IS_POINT: u64 = 2;
const USER_DEFINED: u64 = 32767;

/// The key directory and the two tags that it points into.
struct Keys {
    directory: Vec<u64>,
    doubles: Vec<f64>,
    text: Vec<u8>,
}

pub(super) fn read(tags: &mut Tags, header: &mut Header) -> Result<Metadata, FormatError> {
    let keys = Keys {
        directory: tags.integers(Tag::GeoKeyDirectoryTag)?,
        doubles: tags.floats(Tag::GeoDoubleParamsTag)?,
        text: tags.bytes(Tag::GeoAsciiParamsTag)?,
    };
    let (cell, ties) = (tags.floats(Tag::ModelPixelScaleTag)?, tags.floats(Tag::ModelTiepointTag)?);
    let transform = transform(&keys, &cell, &ties, &tags.floats(Tag::ModelTransformationTag)?, header);
    // Esri's tools put a whole WKT definition in a citation when the keys cannot express it.
    let embedded =
        keys.text(PROJECTED_CITATION).and_then(|text| Some(wkt::parse(text.split_once("ESRI PE String =")?.1)));
    let mut stated = Metadata { transform, height_unit: keys.height_unit().map(Ok), ..Metadata::default() };
    stated = stated.or(embedded.unwrap_or_default());
    if stated.crs.is_none() || keys.epsg(PROJECTED_CRS).is_some() {
        stated.crs = keys.crs(header);
    }
    // Writers put anything in the third axis of the scale, so it counts only beside a vertical system.
    if let ([_, _, scale, ..], [_, _, stored, _, _, height, ..]) = (&cell[..], &ties[..])
        && *scale > 0.0
        && keys.code(VERTICAL_CRS).is_some()
    {
        (stated.scale, stated.offset) = (Some(*scale), Some(height - stored * scale));
    }
    Ok(gdal_metadata(tags, header)?.or(stated))
}

fn gdal_metadata(tags: &mut Tags, header: &mut Header) -> Result<Metadata, FormatError> {
    let xml = tags.text(GDAL_METADATA)?;
    let item = |role: &str| {
        let role = format!("role=\"{role}\"");
        let mut items = sidecar::elements(&xml, "Item");
        items
            .find(|(attributes, _)| attributes.contains(&role) && attributes.contains("sample=\"0\""))
            .map(|(_, text)| text)
    };
    let mut number = |what: &str, text: Option<&str>| {
        let text = text.filter(|text| !text.is_empty())?;
        let number = text.replace(',', ".").parse().ok();
        // Old Windows builds print NaN and infinity as `1.#QNAN` and `1.#INF`; those are voids in any case.
        if number.is_none() && !text.contains('#') {
            header.warnings.push(format!("The file's {what}, {text:.40}, is not a number and is ignored."));
        }
        number
    };
    Ok(Metadata {
        nodata: number("nodata value", Some(&tags.text(Tag::GdalNodata)?)),
        scale: number("scale", item("scale")),
        offset: number("offset", item("offset")),
        height_unit: item("unittype").and_then(Unit::from_name),
        ..Metadata::default()
    })
}

fn transform(keys: &Keys, cell: &[f64], ties: &[f64], matrix: &[f64], header: &mut Header) -> Option<Transform> {
    let (origin, per_column, per_row) = match (cell, ties, matrix) {
        (&[dx, dy, ..], &[column, row, _, x, y, ..], _) if dx != 0.0 && dy != 0.0 => {
            if dy < 0.0 {
                header
                    .warnings
                    .push("The row spacing is negative; as in GDAL, the file is still read as north-up.".into());
            }
            ([x - column * dx, y + row * dy.abs()], [dx, 0.0], [0.0, -dy.abs()])
        }
        (_, _, &[a, b, _, x, d, e, _, y, ..]) => ([x, y], [a, d], [b, e]),
        (&[dx, dy, ..], [], _) if dx > 0.0 && dy > 0.0 => ([0.0; 2], [dx, 0.0], [0.0, -dy]),
        (_, [_, ..], _) => {
            header.warnings.push("Control points are ignored; `gdalwarp IN OUT.tif` puts the file on a grid.".into());
            return None;
        }
        _ => return None,
    };
    if keys.code(RASTER_TYPE) == Some(PIXEL_IS_POINT) {
        header.notes.push("The file is pixel-is-point: its tie point is a sample, not a cell's corner.".into());
        return Some(Transform { first_sample: origin, per_column, per_row });
    }
    Some(Transform::from_corner(origin, per_column, per_row))
}

impl Keys {
    /// The tag that holds the value of `key`, or zero if the entry does; then its count; then its index or value.
    fn entry(&self, key: u64) -> Option<[u64; 3]> {
        // The first four numbers are the directory's version and length.
        let mut entries = self.directory.as_chunks::<4>().0.iter().skip(1);
        entries.find(|[id, ..]| *id == key).map(|&[_, tag, count, value]| [tag, count, value])
    }

    fn code(&self, key: u64) -> Option<u64> {
        self.entry(key).filter(|&[tag, _, value]| tag == 0 && value != 0).map(|[.., value]| value)
    }

    fn epsg(&self, key: u64) -> Option<u64> {
        self.code(key).filter(|&code| code != USER_DEFINED)
    }

    fn positive_double(&self, key: u64) -> Option<f64> {
        let [.., index] = self.entry(key).filter(|&[tag, ..]| tag == u64::from(Tag::GeoDoubleParamsTag.to_u16()))?;
        self.doubles.get(index as usize).copied().filter(|&value| value > 0.0)
    }

    fn text(&self, key: u64) -> Option<String> {
        let [_, count, start] =
            self.entry(key).filter(|&[tag, ..]| tag == u64::from(Tag::GeoAsciiParamsTag.to_u16()))?;
        let rest = self.text.get(start as usize..)?;
        Some(String::from_utf8_lossy(&rest[..rest.len().min(count as usize)]).trim_end_matches(['|', '\0']).to_owned())
    }

    fn name(&self, code_key: u64, citation_key: u64) -> String {
        let cited = || {
            Some(self.text(citation_key).or(self.text(CITATION))?.split('|').next()?.rsplit("Name = ").next()?.into())
        };
        self.epsg(code_key).map(|code| format!("EPSG:{code}")).or_else(cited).unwrap_or_default()
    }

    fn crs(&self, header: &mut Header) -> Option<Crs> {
        let model = self.code(MODEL_TYPE);
        let projected = model == Some(MODEL_PROJECTED) || self.code(PROJECTED_CRS).is_some();
        if model == Some(MODEL_GEOGRAPHIC) || (!projected && self.code(GEOGRAPHIC_CRS).is_some()) {
            let unit = match self.code(ANGULAR_UNIT) {
                Some(9101) => Unit::angle(1_f64.to_degrees()),
                Some(9103) => Unit::angle(1.0 / 60.0),
                Some(9104) => Unit::angle(1.0 / 3600.0),
                Some(9105 | 9106) => Unit::angle(0.9),
                _ => Unit::DEGREE,
            };
            let name = self.name(GEOGRAPHIC_CRS, GEOGRAPHIC_CITATION);
            return Some(Crs {
                name,
                unit,
                projection: Projection::Geographic(self.ellipsoid().unwrap_or(Ellipsoid::WGS84)),
            });
        }
        let unit = self.linear_unit();
        if !projected && unit.is_none() {
            return None;
        }
        let unit = unit.unwrap_or_else(|| {
            header.notes.push("The file states no unit for its coordinates; they are taken as metres.".into());
            Unit::METRE
        });
        Some(Crs::projected(self.name(PROJECTED_CRS, PROJECTED_CITATION), unit))
    }

    fn ellipsoid(&self) -> Option<Ellipsoid> {
        let radius = self.positive_double(SEMI_MAJOR_AXIS)?;
        let from_minor = || self.positive_double(SEMI_MINOR_AXIS).map(|minor| radius / (radius - minor));
        Some(Ellipsoid::new(radius, self.positive_double(INVERSE_FLATTENING).or_else(from_minor).unwrap_or(0.0)))
    }

    fn linear_unit(&self) -> Option<Unit> {
        let stated =
            self.code(LINEAR_UNIT).and_then(length_unit).or(self.positive_double(LINEAR_UNIT_SIZE).map(Unit::length));
        // GeoTIFF 1.1 leaves the unit to the code. EPSG's names tell it, except for the state planes of 1927.
        stated.or_else(|| match self.epsg(PROJECTED_CRS)? {
            26729..=26799 | 32001..=32058 | 32064..=32067 | 32099 => Some(Unit::SURVEY_FOOT),
            _ => unit_in_name(self.text(PROJECTED_CITATION).or(self.text(CITATION))?.split(" + ").next()?),
        })
    }

    fn height_unit(&self) -> Option<Unit> {
        self.code(VERTICAL_UNIT).and_then(length_unit).or_else(|| match self.epsg(VERTICAL_CRS)? {
            5702 | 6360 | 8052 => Some(Unit::SURVEY_FOOT),
            5754 | 6130..=6132 | 8050 | 8228 => Some(Unit::FOOT),
            _ => Some(
                self.text(CITATION).and_then(|name| unit_in_name(name.split_once(" + ")?.1)).unwrap_or(Unit::METRE),
            ),
        })
    }
}

fn unit_in_name(name: &str) -> Option<Unit> {
    [("(ftUS)", Unit::SURVEY_FOOT), ("(ft)", Unit::FOOT)]
        .into_iter()
        .find(|(mark, _)| name.contains(mark))
        .map(|(_, unit)| unit)
}

/// The old national feet, yards, chains and links are within 10 parts in a million of today's, and are taken as those.
fn length_unit(code: u64) -> Option<Unit> {
    let foot = Unit::FOOT.size;
    Some(Unit::length(match code {
        9001 | 9031 => 1.0,
        9003 => Unit::SURVEY_FOOT.size,
        9002 | 9005 | 9041 | 9051 | 9061 | 9070 | 9080..=9083 | 9094 | 9095 => foot,
        9037 | 9040 | 9050 | 9060 | 9084..=9087 | 9096 | 9099 => 3.0 * foot,
        9033 | 9038 | 9042 | 9052 | 9062 | 9097 | 9301 => 66.0 * foot,
        9034 | 9039 | 9043 | 9053 | 9063 | 9098 => 0.66 * foot,
        9014 => 6.0 * foot,
        9036 => 1e3,
        1033 => 1e-2,
        1025 => 1e-3,
        _ => return None,
    }))
}
