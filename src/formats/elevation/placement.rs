//! Where a file's samples lie, and how far apart they are in metres.

use std::path::Path;

use super::crs::Crs;
use crate::formats::{FormatError, Georeference};

/// The position of a grid whose axes follow those of its coordinate system.
#[derive(Clone, Debug)]
pub(super) struct Placement {
    pub(super) crs: Crs,
    /// Easting and northing of the first stored sample itself, not of its cell's corner.
    pub(super) first_sample: [f64; 2],
    /// What easting gains from one column to the next, and northing from one row to the next.
    pub(super) step: [f64; 2],
}

impl Placement {
    /// Describes the same samples from the north-west, and says whether columns and rows must be reversed for that.
    pub(super) fn turn_north_up(&mut self, size: [usize; 2]) -> [bool; 2] {
        let reversed = [self.step[0] < 0.0, self.step[1] > 0.0];
        for axis in (0..2).filter(|&axis| reversed[axis]) {
            self.first_sample[axis] += self.step[axis] * (size[axis] - 1) as f64;
            self.step[axis] = -self.step[axis];
        }
        reversed
    }

    /// Metres between the columns and rows of a grid of `rows` rows, at its centre.
    pub(super) fn spacing(&self, path: &Path, rows: usize, notes: &mut Vec<String>) -> Result<[f64; 2], FormatError> {
        let centre = self.first_sample[1] + self.step[1] * (rows - 1) as f64 / 2.0;
        let advice = "give the metres between samples with terrain.spacing";
        let Some((metres, note)) = self.crs.metres_per_unit(centre) else {
            return Err(FormatError::invalid(
                path,
                format!("its centre is at latitude {centre}, on or past a pole; {advice}"),
            ));
        };
        let spacing = [0, 1].map(|axis| self.step[axis].abs() * metres[axis]);
        if !spacing.iter().all(|&step| step > 0.0 && (step as f32).is_normal()) {
            return Err(FormatError::invalid(
                path,
                format!("its cells measure {:e} by {:e} m; {advice}", spacing[0], spacing[1]),
            ));
        }
        notes.extend(note);
        Ok(spacing)
    }

    pub(super) fn georeference(&self) -> Georeference {
        Georeference {
            crs: self.crs.name.clone(),
            unit: self.crs.unit.name.into(),
            first_sample: self.first_sample,
            step: self.step.map(f64::abs),
        }
    }
}
