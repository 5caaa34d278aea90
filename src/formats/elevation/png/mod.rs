//! PNG height maps: grey, or the RGB encodings of web map tiles. Gamma and colour profiles are ignored.

mod rows;

use std::ops::RangeInclusive;
use std::path::Path;

use png::ColorType;

use self::rows::Rows;
use super::crs::{Crs, Ellipsoid, Unit};
use super::decoder::{Header, Opened, RowDecoder};
use super::input::Input;
use super::metadata::{Metadata, Transform};
use super::samples::ToMetres;
use super::{ImportSettings, PngEncoding, sidecar};
use crate::formats::FormatError;

/// From below the deepest trench to above the highest summit. No colour is within it in both RGB encodings.
const PLAUSIBLE_METRES: RangeInclusive<f64> = -11_500.0..=9_000.0;
/// The share of plausible heights that settles an encoding; real tiles have a few spikes.
const PLAUSIBLE_SHARE: f64 = 0.99;
/// Guessing stops after this many coloured pixels, or after the second number of any kind.
const EVIDENCE: [usize; 2] = [1 << 16, 1 << 22];
const ENCODING_ADVICE: &str = "set terrain.encoding to \"gray\", \"terrain-rgb\" or \"terrarium\"";

struct PngDecoder {
    rows: Rows,
    encoding: PngEncoding,
    /// Grey was guessed from the first rows, so colour further on must not pass unnoticed.
    must_stay_grey: bool,
    units: ToMetres,
}

pub(super) fn open(input: Input, options: &ImportSettings) -> Result<Opened, FormatError> {
    let mut rows = Rows::open(input.clone())?;
    let guessed = options.encoding.is_none() && rows.color.samples() >= 3;
    let encoding = if guessed { guess_encoding(&mut rows)? } else { options.encoding.unwrap_or(PngEncoding::Gray) };
    let grey = encoding == PngEncoding::Gray;
    if rows.wide && !grey {
        return Err(input.invalid("has 16 bits a channel, which no RGB encoding has; set terrain.encoding to \"gray\""));
    }
    let name = match encoding {
        PngEncoding::Gray => format!("{}-bit grey", rows.stored_bits),
        PngEncoding::TerrainRgb => "Terrain-RGB".into(),
        PngEncoding::Terrarium => "Terrarium".into(),
    };
    let mut header = Header::new(rows.size, format!("PNG, {name}"));
    if guessed {
        header.notes.push(format!("The colours are read as {name}, which fits them; terrain.encoding sets another."));
    }
    let mut metadata = sidecar::read(input.path())?;
    metadata.transform = metadata.transform.or(sidecar::world_file(input.path(), ["pgw", "pngw"])?);
    let units = if grey {
        let units = metadata.units(&input, &mut header, options)?;
        header.warnings.extend(units.terrace_warning(rows.stored_bits));
        units
    } else {
        header.encoding = Some(encoding);
        if let Some(tile) = web_tile(input.path(), rows.size).filter(|_| metadata.transform.is_none()) {
            header.notes.push("The path is read as the zoom, column and row of a Web Mercator tile.".into());
            metadata = tile;
        }
        ToMetres::new(None, options).single_precision()
    };
    metadata.place(&input, &mut header, options)?;
    Ok((header, Box::new(PngDecoder { rows, encoding, must_stay_grey: guessed && grey, units })))
}

/// How to find red, green, blue and alpha in the bytes of a pixel.
#[derive(Clone, Copy)]
struct Channels {
    pixel_bytes: usize,
    wide: bool,
    /// The step from red to green to blue; zero for grey.
    color_step: usize,
    alpha: Option<usize>,
}

impl Channels {
    fn of(rows: &Rows) -> Self {
        let count = rows.color.samples();
        let alpha = matches!(rows.color, ColorType::GrayscaleAlpha | ColorType::Rgba).then_some(count - 1);
        Self { pixel_bytes: rows.pixel_bytes(), wide: rows.wide, color_step: usize::from(count >= 3), alpha }
    }

    /// The colour of each pixel of `row`, or `None` where it is wholly transparent.
    fn colors(self, row: &[u8]) -> impl Iterator<Item = Option<[u16; 3]>> {
        row.chunks_exact(self.pixel_bytes).map(move |pixel| {
            let channel = |at: usize| {
                if self.wide { u16::from_be_bytes([pixel[2 * at], pixel[2 * at + 1]]) } else { pixel[at].into() }
            };
            let visible = self.alpha.is_none_or(|alpha| channel(alpha) != 0);
            visible.then(|| [channel(0), channel(self.color_step), channel(2 * self.color_step)])
        })
    }
}

fn is_grey([red, green, blue]: [u16; 3]) -> bool {
    red == green && green == blue
}

#[inline]
fn value_of([red, green, blue]: [u16; 3], encoding: PngEncoding) -> f64 {
    let packed = f64::from(red) * 65536.0 + f64::from(green) * 256.0 + f64::from(blue);
    match encoding {
        PngEncoding::Gray => red.into(),
        PngEncoding::TerrainRgb => f64::from(((packed - 100_000.0) / 10.0) as f32),
        PngEncoding::Terrarium => packed / 256.0 - 32768.0,
    }
}

fn guess_encoding(rows: &mut Rows) -> Result<PngEncoding, FormatError> {
    let channels = Channels::of(rows);
    let mut votes = [(PngEncoding::TerrainRgb, 0), (PngEncoding::Terrarium, 0)];
    let (mut coloured, mut visible) = (0, 0);
    for row in 0..rows.size[1] {
        for color in channels.colors(rows.read(row)?).flatten() {
            visible += 1;
            // Greys have no vote: black and white are common marks for no data.
            if !is_grey(color) {
                coloured += 1;
                for (encoding, count) in &mut votes {
                    *count += usize::from(PLAUSIBLE_METRES.contains(&value_of(color, *encoding)));
                }
            }
        }
        if coloured >= EVIDENCE[0] || visible >= EVIDENCE[1] {
            break;
        }
    }
    if coloured == 0 {
        return Ok(PngEncoding::Gray);
    }
    let winner = votes.into_iter().find(|&(_, count)| !rows.wide && count as f64 >= PLAUSIBLE_SHARE * coloured as f64);
    winner.map(|(encoding, _)| encoding).ok_or_else(|| {
        rows.input.invalid(format!(
            "its colours give plausible heights in no known encoding; if it is a height map, {ENCODING_ADVICE}"
        ))
    })
}

/// The position of a square tile whose path ends like `12/654/1583.png`, `12-654-1583.png` or `12_654_1583@2x.png`.
fn web_tile(path: &Path, [columns, rows]: [usize; 2]) -> Option<Metadata> {
    let stem = std::path::absolute(path).ok()?.with_extension("");
    let stem = stem.to_string_lossy();
    let mut numbers = stem.trim_end_matches("@2x").rsplit(['/', '\\', '-', '_']).map(|part| part.parse::<u32>().ok());
    let (y, x, zoom) = (numbers.next()??, numbers.next()??, numbers.next()??);
    let across = 1_u32.checked_shl(zoom).filter(|&across| x < across && y < across)?;
    if columns != rows || !columns.is_power_of_two() {
        return None;
    }
    let equator = std::f64::consts::TAU * Ellipsoid::WGS84.radius;
    let [east, south] = [x, y].map(|index| (f64::from(index) / f64::from(across) - 0.5) * equator);
    let cell = equator / f64::from(across) / columns as f64;
    let transform = Some(Transform::from_corner([east, -south], [cell, 0.0], [0.0, -cell]));
    Some(Metadata { transform, crs: Some(Crs::projected("EPSG:3857".into(), Unit::METRE)), ..Metadata::default() })
}

impl RowDecoder for PngDecoder {
    fn read_rows(&mut self, first_row: usize, heights: &mut [f32]) -> Result<(), FormatError> {
        let channels = Channels::of(&self.rows);
        // Undoes the stretching of 1, 2 and 4 bits to 8, which repeats them.
        let shift = if self.encoding == PngEncoding::Gray { 8_u32.saturating_sub(self.rows.stored_bits) } else { 0 };
        for (row, heights) in (first_row..).zip(heights.chunks_exact_mut(self.rows.size[0])) {
            let pixels = self.rows.read(row)?;
            if self.must_stay_grey && !channels.colors(pixels).flatten().all(is_grey) {
                return Err(self
                    .rows
                    .input
                    .invalid(format!("starts grey but has colour in row {row}; {ENCODING_ADVICE}")));
            }
            for (height, color) in heights.iter_mut().zip(channels.colors(pixels)) {
                let value =
                    color.map_or(f64::NAN, |[red, green, blue]| value_of([red >> shift, green, blue], self.encoding));
                *height = self.units.apply(value);
            }
        }
        Ok(())
    }
}
