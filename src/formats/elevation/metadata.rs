//! What a file or its side-cars state about position and units, and what is assumed where they are silent.

use super::ImportSettings;
use super::crs::{Crs, Projection, Unit};
use super::decoder::Header;
use super::input::Input;
use super::placement::Placement;
use super::samples::ToMetres;
use crate::formats::FormatError;

/// A rotation that moves no sample by this share of a cell is rounding error.
const NEGLIGIBLE_TURN: f64 = 0.01;
/// With no coordinate system, cells under this size may be degrees. Few surveys in metres are so fine.
const LARGEST_CELL_IN_DEGREES: f64 = 0.1;

/// From column and row to easting and northing.
#[derive(Clone, Copy, Debug)]
pub(super) struct Transform {
    /// The first stored sample itself, not its cell's corner.
    pub(super) first_sample: [f64; 2],
    pub(super) per_column: [f64; 2],
    pub(super) per_row: [f64; 2],
}

impl Transform {
    pub(super) fn from_corner(corner: [f64; 2], per_column: [f64; 2], per_row: [f64; 2]) -> Self {
        let first_sample = [0, 1].map(|axis| corner[axis] + (per_column[axis] + per_row[axis]) / 2.0);
        Self { first_sample, per_column, per_row }
    }

    /// Whether a grid of `size` with no coordinate system is more likely in degrees than in metres.
    fn looks_like_degrees(&self, size: [usize; 2]) -> bool {
        let step = [self.per_column[0], self.per_row[1]];
        let ends = |axis: usize| [0, size[axis] - 1].map(|at| self.first_sample[axis] + step[axis] * at as f64);
        let within = |axis: usize, limit: f64| ends(axis).iter().all(|end| end.abs() <= limit);
        let cell = step[0].abs();
        let whole_globe = (cell * size[0] as f64 - 360.0).abs() <= 1.5 * cell && ends(1).iter().any(|&end| end < -cell);
        // A model or a scan starts at zero, and has cells of whole millimetres.
        let from_zero = (0..2).all(|axis| ends(axis).iter().any(|end| end.abs() <= step[axis].abs()));
        let scan = from_zero && (cell * 1e3 - (cell * 1e3).round()).abs() < 1e-9;
        within(0, 360.001) && within(1, 90.001) && (whole_globe || (cell < LARGEST_CELL_IN_DEGREES && !scan))
    }
}

/// Each field is `None` where nothing is stated.
#[derive(Default)]
pub(super) struct Metadata {
    pub(super) transform: Option<Transform>,
    pub(super) crs: Option<Crs>,
    pub(super) nodata: Option<f64>,
    /// With `offset`, turns a stored value into a height in `height_unit`.
    pub(super) scale: Option<f64>,
    pub(super) offset: Option<f64>,
    /// An error holds a name that is no unit of length.
    pub(super) height_unit: Option<Result<Unit, String>>,
}

impl Metadata {
    /// Takes from `fallback` whatever this does not state.
    pub(super) fn or(self, fallback: Self) -> Self {
        Self {
            transform: self.transform.or(fallback.transform),
            crs: self.crs.or(fallback.crs),
            nodata: self.nodata.or(fallback.nodata),
            scale: self.scale.or(fallback.scale),
            offset: self.offset.or(fallback.offset),
            height_unit: self.height_unit.or(fallback.height_unit),
        }
    }

    /// Gives `header` its placement, if there is one.
    pub(super) fn place(
        &self,
        input: &Input,
        header: &mut Header,
        options: &ImportSettings,
    ) -> Result<(), FormatError> {
        let Some(transform @ Transform { first_sample, per_column, per_row }) = self.transform else { return Ok(()) };
        let step = [per_column[0], per_row[1]];
        let [columns, rows] = header.size.map(|count| count as f64);
        let rotated = per_column[1].abs() * columns > NEGLIGIBLE_TURN * step[1].abs()
            || per_row[0].abs() * rows > NEGLIGIBLE_TURN * step[0].abs();
        let broken =
            step.contains(&0.0) || ![first_sample, per_column, per_row].as_flattened().iter().all(|x| x.is_finite());
        if (rotated || broken) && options.spacing.is_some() {
            header
                .warnings
                .push("The georeference is rotated or damaged and is ignored: the first row is north.".into());
            return Ok(());
        }
        if rotated {
            let degrees = per_column[1].atan2(per_column[0]).to_degrees();
            return Err(input.unsupported(format!(
                "its grid is rotated or sheared (rows run {degrees:.1}° from east); turn it north up with \
                 `gdalwarp -r cubic IN OUT.tif`, or set terrain.spacing to read it along its own axes"
            )));
        }
        if broken {
            return Err(
                input.invalid("its cell size or position is zero or not finite; set terrain.spacing to ignore it")
            );
        }
        let crs = self.crs.clone().unwrap_or_else(|| {
            let degrees = transform.looks_like_degrees(header.size);
            if options.spacing.is_none() {
                let unit = if degrees { "look like degrees and are taken as such" } else { "are taken as metres" };
                header.notes.push(format!(
                    "There is no coordinate system; the coordinates {unit}. terrain.spacing overrides that."
                ));
            }
            if degrees { Crs { name: String::new(), ..Crs::wgs84() } } else { Crs::plane(String::new(), Unit::METRE) }
        });
        header.placement = Some(Placement { crs, first_sample, step });
        Ok(())
    }

    /// The conversion of stored values, which is also noted in `header`.
    pub(super) fn units(
        &self,
        input: &Input,
        header: &mut Header,
        options: &ImportSettings,
    ) -> Result<ToMetres, FormatError> {
        let (scale, offset) = (self.scale.unwrap_or(1.0), self.offset.unwrap_or(0.0));
        if !scale.is_normal() || !offset.is_finite() {
            return Err(input.invalid(format!(
                "its scale of {scale} and offset of {offset} give no heights; replace them with \
                 `gdal_translate -a_scale 1 -a_offset 0 IN OUT.tif`"
            )));
        }
        if (scale, offset) != (1.0, 0.0) {
            header
                .notes
                .push(format!("Stored values have the file's scale of {scale} and offset of {offset} applied."));
        }
        if let Some(nodata) = self.nodata {
            let value = if nodata.abs() < 1e15 { nodata.to_string() } else { format!("{nodata:e}") };
            header.notes.push(format!("Stored values of {value} are voids."));
        }
        let metres = self.metres_per_height_unit(header, options);
        Ok(ToMetres::new(self.nodata, options).stored_as(scale * metres, offset * metres))
    }

    fn metres_per_height_unit(&self, header: &mut Header, options: &ImportSettings) -> f64 {
        let ground_unit = self.crs.as_ref().filter(|crs| crs.projection == Projection::Plane).map(|crs| &crs.unit);
        match (&self.height_unit, ground_unit) {
            (Some(Ok(Unit { name, size })), _) => {
                header.notes.push(match size {
                    1.0 => "Heights are in metres, as the file states.".into(),
                    _ => format!("Heights are converted to metres from the unit {name} ({} m).", *size as f32),
                });
                return *size;
            }
            _ if options.height_scale.is_some() => {}
            (Some(Err(name)), _) => header.warnings.push(format!(
                "The height unit {name:?} is unknown and is taken as metres; terrain.height_scale converts it."
            )),
            (None, Some(Unit { name, size })) if *size != 1.0 => header.warnings.push(format!(
                "Heights have no stated unit and are taken as metres; if they are in the ground unit, {name}, \
                 set terrain.height_scale={}.",
                *size as f32
            )),
            (None, _) => header.note_unitless_heights(options),
        }
        1.0
    }
}
