//! Files with no header: SRTM `.hgt` tiles, and the `.r16` and `.r32` of terrain editors.

use std::path::Path;

use rayon::prelude::*;

use super::ImportSettings;
use super::crs::Crs;
use super::decoder::{Header, Opened, RowDecoder};
use super::input::Input;
use super::limits::checked_size;
use super::placement::Placement;
use super::samples::{ByteOrder, SampleType, ToMetres};
use crate::formats::FormatError;

const HGT_VOID: f64 = -32768.0;
/// One-arc-second tiles have this many rows. Towards the poles some have fewer columns.
const HGT_FINE_ROWS: u64 = 3601;
/// Samples read and converted as one job: few enough to stay in the cache in between.
const JOB_SAMPLES: usize = 1 << 16;

struct RawDecoder {
    input: Input,
    columns: usize,
    sample: SampleType,
    order: ByteOrder,
    units: ToMetres,
}

pub(super) fn open_hgt(input: Input, options: &ImportSettings) -> Result<Opened, FormatError> {
    let thinned = [1801, 1201].map(|columns| [columns, HGT_FINE_ROWS]);
    let size = match thinned.into_iter().find(|[columns, rows]| columns * rows * 2 == input.len()) {
        Some(size) if options.size.is_none() => checked_size(input.path(), size)?,
        _ => size_from_length(&input, 2, options)?,
    };
    let mut header = Header::new(size, "SRTM .hgt, big-endian 16-bit integers");
    let intervals = size.map(|count| (count - 1).max(1) as f64);
    match south_west_corner(input.path()) {
        Some([longitude, latitude]) => {
            let step = [1.0 / intervals[0], -1.0 / intervals[1]];
            header.placement = Some(Placement { crs: Crs::wgs84(), first_sample: [longitude, latitude + 1.0], step });
        }
        None => {
            let spacing = Crs::wgs84().metres_per_unit(0.0).map(|(metres, _)| [metres[1] / intervals[1]; 2]);
            header.likely_spacing = spacing;
            if options.spacing.is_none() {
                let advice = "name it like N45E006.hgt or set terrain.spacing";
                header.warnings.push(format!("The name gives no latitude, so cells are taken as square; {advice}."));
            }
        }
    }
    let units = ToMetres::new(Some(HGT_VOID), options);
    Ok((
        header,
        Box::new(RawDecoder { input, columns: size[0], sample: SampleType::I16, order: ByteOrder::Big, units }),
    ))
}

/// Opens `.r16` (`U16`) or `.r32` (`F32`).
pub(super) fn open(input: Input, sample: SampleType, options: &ImportSettings) -> Result<Opened, FormatError> {
    let size = size_from_length(&input, sample.bytes() as u64, options)?;
    let values = if sample == SampleType::F32 { "32-bit floats" } else { "unsigned 16-bit integers" };
    let mut header = Header::new(size, format!("raw, little-endian {values}"));
    if options.size.is_none() {
        header.notes.push("The size is taken to be square, from the file's length; terrain.size sets another.".into());
    }
    header.note_unitless_heights(options);
    let units = ToMetres::new(None, options).single_precision();
    Ok((header, Box::new(RawDecoder { input, columns: size[0], sample, order: ByteOrder::Little, units })))
}

fn size_from_length(input: &Input, sample_bytes: u64, options: &ImportSettings) -> Result<[usize; 2], FormatError> {
    let actual = input.len();
    let side = ((actual as f64 / sample_bytes as f64).sqrt().round() as u64).max(1);
    let size = checked_size(input.path(), options.size.map_or([side; 2], |size| size.map(u64::from)))?;
    let [columns, rows] = size;
    let expected = columns as u64 * rows as u64 * sample_bytes;
    if actual == expected {
        return Ok(size);
    }
    Err(input.invalid(match options.size {
        Some(_) => format!(
            "has {actual} bytes, but {columns} x {rows} samples of {sample_bytes} bytes take {expected}; \
             correct terrain.size, or copy the file again"
        ),
        None => format!(
            "has {actual} bytes, but the nearest square, {side} x {side} samples of {sample_bytes} bytes, takes \
             {expected}; if the file is whole, give its size with terrain.size=[COLUMNS,ROWS]"
        ),
    }))
}

/// The longitude and latitude in a name such as `N45E006.hgt`, `s01w080.SRTMGL1.hgt` or `NASADEM_n45e006.hgt`.
fn south_west_corner(path: &Path) -> Option<[f64; 2]> {
    let name = path.file_name()?.as_encoded_bytes().to_ascii_uppercase();
    name.windows(7).find_map(|window| {
        let signed = |text: &[u8], [positive, negative]: [u8; 2]| {
            let digit = |sum: i32, &digit: &u8| digit.is_ascii_digit().then(|| sum * 10 + i32::from(digit - b'0'));
            let degrees = text[1..].iter().try_fold(0, digit)?;
            (text[0] == positive).then_some(degrees).or((text[0] == negative).then_some(-degrees))
        };
        let latitude = signed(&window[..3], *b"NS").filter(|latitude| (-90..90).contains(latitude))?;
        let longitude = signed(&window[3..], *b"EW").filter(|longitude| (-180..=180).contains(longitude))?;
        Some([longitude.into(), latitude.into()])
    })
}

impl RowDecoder for RawDecoder {
    fn read_rows(&mut self, first_row: usize, heights: &mut [f32]) -> Result<(), FormatError> {
        let first_sample = first_row as u64 * self.columns as u64;
        let sample_bytes = self.sample.bytes();
        heights.par_chunks_mut(JOB_SAMPLES).enumerate().try_for_each_init(Vec::new, |bytes, (job, heights)| {
            bytes.resize(heights.len() * sample_bytes, 0);
            self.input.read_at((first_sample + (job * JOB_SAMPLES) as u64) * sample_bytes as u64, bytes)?;
            self.sample.decode(bytes, self.order, 1, &self.units, heights);
            Ok(())
        })
    }
}
