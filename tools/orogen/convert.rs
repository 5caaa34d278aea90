//! `orogen bake` and `orogen export`: heights from one file to another, a band at a time.

use std::ops::ControlFlow;
use std::path::Path;

use orogen::formats::elevation::write_npy;
use orogen::formats::oro::{self, BakeSettings};
use orogen::formats::{FormatError, FormatErrorKind, Raster, RasterInfo};
use orogen::scene::Description;

use crate::arguments::{Bake, Export, Input};
use crate::failure::{Outcome, print, printable};
use crate::interrupt;
use crate::outputs::OutputName;
use crate::progress::Progress;

pub fn bake(arguments: &Bake) -> Outcome {
    let mut raster = open(&arguments.input, &arguments.output, "oro")?;
    let mut progress = Progress::new("baking");
    let options = BakeSettings::with_max_error(arguments.max_error);
    let report =
        oro::bake(raster.as_mut(), &arguments.output, &options, |done| progress.show(done.rows_done, done.rows_total));
    drop(progress);
    let report = report?;
    let bits = 8.0 * report.bytes as f64 / report.samples as f64;
    let loss = match report.max_error {
        0.0 => "lossless".to_owned(),
        most => format!("error at most {most:.3} m, rms {:.3} m", report.rms_error),
    };
    print(&printable(&format!(
        "{}: {} bytes, {bits:.2} bits a sample, {loss}",
        arguments.output.display(),
        report.bytes
    )))
}

pub fn export(arguments: &Export) -> Outcome {
    let raster = open(&arguments.drawing.input, &arguments.output, "npy")?;
    let mut raster = RasterWithProgress { raster, progress: Progress::new("exporting"), output: &arguments.output };
    Ok(write_npy(&mut raster, &arguments.output)?)
}

fn open(input: &Input, output: &Path, extension: &str) -> Outcome<Box<dyn Raster>> {
    let description = Description::read(&input.inputs, &input.overrides)?;
    interrupt::catch();
    OutputName::new(output, extension, description.files())?;
    let raster = description.raster()?;
    raster.info().warnings.iter().for_each(|warning| log::warn!("{}", printable(warning)));
    Ok(raster)
}

/// A raster whose reading is shown, and can be interrupted.
struct RasterWithProgress<'a> {
    raster: Box<dyn Raster>,
    progress: Progress,
    output: &'a Path,
}

impl Raster for RasterWithProgress<'_> {
    fn info(&self) -> &RasterInfo {
        self.raster.info()
    }

    fn read_rows(&mut self, first_row: u32, heights: &mut [f32]) -> Result<(), FormatError> {
        match self.progress.show(first_row.into(), self.raster.info().size[1].into()) {
            ControlFlow::Continue(()) => self.raster.read_rows(first_row, heights),
            ControlFlow::Break(()) => Err(FormatError::new(self.output, FormatErrorKind::Cancelled)),
        }
    }
}
