//! Esri ASCII grids: a few lines of keys, then the heights from the north-west, wrapped anywhere.

use super::decoder::{Header, Opened, RowDecoder};
use super::input::Input;
use super::limits::checked_size;
use super::metadata::{Metadata, Transform};
use super::samples::ToMetres;
use super::words::Words;
use super::{ImportSettings, sidecar};
use crate::formats::FormatError;

/// What the format defines for a file with no `NODATA_value`.
const DEFAULT_NODATA: f64 = -9999.0;
/// A real header has at most eight lines. Past this many, the file is something else.
const MAX_HEADER_LINES: usize = 100;
/// How many values are searched for a decimal comma, to warn of it without reading the whole file.
const VALUES_PREVIEWED: usize = 4096;

#[derive(Default)]
struct Keys {
    size: [Option<f64>; 2],
    corner: [Option<f64>; 2],
    centre: [Option<f64>; 2],
    cell: Option<f64>,
    unequal_cell: [Option<f64>; 2],
    nodata: Option<f64>,
    unknown: Vec<String>,
}

struct AsciiDecoder {
    input: Input,
    size: [usize; 2],
    units: ToMetres,
    words: Words,
    next_row: usize,
}

pub(super) fn open(input: Input, options: &ImportSettings) -> Result<Opened, FormatError> {
    let (keys, mut preview) = read_header(&input)?;
    let count = |axis: usize, key: &str| match keys.size[axis] {
        Some(count) if count >= 0.0 && count.fract() == 0.0 => Ok(count as u64),
        Some(count) => Err(input.invalid(format!("{key} is {count}; make it a whole number above zero"))),
        None => Err(input.invalid(format!(
            "its header has no {key}, so it is not an Esri ASCII grid; if GDAL reads it, convert it with \
             `gdal_translate IN OUT.tif`"
        ))),
    };
    let size @ [columns, rows] = checked_size(input.path(), [count(0, "ncols")?, count(1, "nrows")?])?;
    // A value and its separator take at least two bytes.
    if columns as u64 * rows as u64 > input.len() / 2 {
        let cause = format!("{} bytes cannot hold {columns} x {rows} values", input.len());
        return Err(input.invalid(format!("{cause}; correct ncols and nrows, or copy the file again")));
    }
    let mut header = Header::new(size, "Esri ASCII grid");
    if let Some(key) = keys.unknown.first() {
        header.warnings.push(format!("The header line that starts with {key:?} is not understood and is skipped."));
    }
    for _ in 0..VALUES_PREVIEWED {
        if preview.next()?.is_some_and(|word| word.contains(&b',')) {
            header.warnings.push("Commas are read as decimal points, not as separators of thousands.".into());
            break;
        }
    }
    let own = Metadata { transform: keys.transform(&input, rows)?, nodata: keys.nodata, ..Metadata::default() };
    let mut metadata = own.or(sidecar::read(input.path())?);
    metadata.nodata = metadata.nodata.or(Some(DEFAULT_NODATA));
    metadata.place(&input, &mut header, options)?;
    // Writers print the header's nodata and the grid's with different numbers of digits.
    let units = metadata.units(&input, &mut header, options)?.single_precision();
    let (_, words) = read_header(&input)?;
    Ok((header, Box::new(AsciiDecoder { input, size, units, words, next_row: 0 })))
}

/// The header's keys, and the words after it.
fn read_header(input: &Input) -> Result<(Keys, Words), FormatError> {
    let mut words = Words::new(input)?;
    let mut keys = Keys::default();
    for _ in 0..MAX_HEADER_LINES {
        let Some(word) = words.next()? else { break };
        if parse_number(word).is_some() {
            words.put_back();
            break;
        }
        let key = String::from_utf8_lossy(word).to_ascii_lowercase();
        let Some(slot) = keys.slot(&key) else {
            keys.unknown.extend(Some(key).filter(|key| !key.starts_with('#')));
            words.skip_line()?;
            continue;
        };
        let value = words.next()?.and_then(parse_number);
        let fault = match (value, *slot) {
            (None, _) => "is not followed by a number",
            (Some(new), Some(old)) if new.to_bits() != old.to_bits() => "is given twice, with different values",
            _ => {
                *slot = value;
                continue;
            }
        };
        return Err(input.invalid(format!("line {}: {key} {fault}; correct the header", words.line())));
    }
    Ok((keys, words))
}

impl Keys {
    fn slot(&mut self, key: &str) -> Option<&mut Option<f64>> {
        Some(match key.trim_end_matches(':') {
            "ncols" => &mut self.size[0],
            "nrows" => &mut self.size[1],
            "xllcorner" => &mut self.corner[0],
            "yllcorner" => &mut self.corner[1],
            "xllcenter" | "xllcentre" => &mut self.centre[0],
            "yllcenter" | "yllcentre" => &mut self.centre[1],
            "cellsize" => &mut self.cell,
            "dx" => &mut self.unequal_cell[0],
            "dy" => &mut self.unequal_cell[1],
            "nodata_value" | "nodata" => &mut self.nodata,
            _ => return None,
        })
    }

    fn transform(&self, input: &Input, rows: usize) -> Result<Option<Transform>, FormatError> {
        let [Some(dx), Some(dy)] = self.unequal_cell.map(|step| step.or(self.cell)) else { return Ok(None) };
        if dx < 0.0 || dy < 0.0 {
            return Err(input.invalid(format!("its cell size is {}; make it positive", dx.min(dy))));
        }
        let centre =
            |axis: usize, step: f64| self.centre[axis].unwrap_or(self.corner[axis].unwrap_or(0.0) + step / 2.0);
        let first_sample = [centre(0, dx), centre(1, dy) + dy * (rows - 1) as f64];
        Ok(Some(Transform { first_sample, per_column: [dx, 0.0], per_row: [0.0, -dy] }))
    }
}

/// A number as C, Fortran or a program in a European locale prints it. The ways to print no number give NaN.
fn parse_number(word: &[u8]) -> Option<f64> {
    let text = str::from_utf8(word).ok()?;
    text.parse().ok().or_else(|| {
        let lower = text.to_ascii_lowercase();
        let unsigned = lower.trim_start_matches(['+', '-']);
        if ["null", "na", "*"].contains(&lower.as_str()) || unsigned.starts_with("1.#") || unsigned.starts_with("nan(")
        {
            return Some(f64::NAN);
        }
        lower.replace(',', ".").replace('d', "e").replace('\u{2212}', "-").parse().ok()
    })
}

impl AsciiDecoder {
    fn read_row(&mut self, heights: &mut [f32]) -> Result<(), FormatError> {
        let [columns, rows] = self.size;
        for (column, height) in heights.iter_mut().enumerate() {
            let Some(word) = self.words.next()? else {
                let found = self.next_row as u64 * columns as u64 + column as u64;
                let advice = "correct ncols and nrows, or copy the file again";
                return Err(self
                    .input
                    .invalid(format!("ends after {found} of its {columns} x {rows} values; {advice}")));
            };
            let Some(value) = parse_number(word) else {
                let word = String::from_utf8_lossy(word).into_owned();
                let advice = "heights are plain numbers with spaces between them";
                return Err(self
                    .input
                    .invalid(format!("line {}: {word:?} is not a number; {advice}", self.words.line())));
            };
            *height = self.units.apply(f64::from(value as f32));
        }
        self.next_row += 1;
        // Values left over mean a wrong width, which would shear the whole map.
        if self.next_row == rows && self.words.next()?.and_then(parse_number).is_some() {
            let cause = format!("line {}: there are more than {columns} x {rows} values", self.words.line());
            return Err(self.input.invalid(format!("{cause}; correct ncols and nrows")));
        }
        Ok(())
    }
}

impl RowDecoder for AsciiDecoder {
    fn read_rows(&mut self, first_row: usize, heights: &mut [f32]) -> Result<(), FormatError> {
        if first_row < self.next_row {
            (_, self.words) = read_header(&self.input)?;
            self.next_row = 0;
        }
        while self.next_row < first_row {
            self.read_row(&mut heights[..self.size[0]])?;
        }
        heights.chunks_exact_mut(self.size[0]).try_for_each(|row| self.read_row(row))
    }
}
