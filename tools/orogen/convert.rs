//! `orogen bake` and `orogen export`: heights from one file to another, a band at a time.

use std::io::IsTerminal;
use std::ops::ControlFlow;
use std::path::Path;
use std::time::{Duration, Instant};

use indicatif::{ProgressBar, ProgressStyle};
use orogen::formats::elevation::write_npy;
use orogen::formats::oro::{self, BakeSettings};
use orogen::formats::{FormatError, FormatErrorKind, Raster, RasterInfo};
use orogen::scene::Description;

use crate::arguments::{Bake, Export, Input};
use crate::failure::{Outcome, print, printable};
use crate::interrupt;
use crate::outputs::OutputName;

pub fn bake(arguments: &Bake) -> Outcome {
    let mut raster = open(&arguments.input, &arguments.output, "oro")?;
    let mut meter = Meter::new("baking");
    let options = BakeSettings::with_max_error(arguments.max_error);
    let report = oro::bake(raster.as_mut(), &arguments.output, &options, |progress| {
        meter.show(progress.rows_done, progress.rows_total)
    });
    drop(meter);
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
    let mut watched = Watched { raster, meter: Meter::new("exporting"), output: &arguments.output };
    Ok(write_npy(&mut watched, &arguments.output)?)
}

fn open(input: &Input, output: &Path, extension: &str) -> Outcome<Box<dyn Raster>> {
    let description = Description::read(&input.inputs, &input.overrides)?;
    interrupt::catch();
    OutputName::new(output, extension, description.files())?;
    let raster = description.raster()?;
    raster.info().warnings.iter().for_each(|warning| log::warn!("{}", printable(warning)));
    Ok(raster)
}

/// Shows progress: as a bar on a terminal, and as a line now and then in a log.
pub struct Meter {
    task: &'static str,
    bar: ProgressBar,
    last_line: Option<Instant>,
}

impl Meter {
    const LINE_INTERVAL: Duration = Duration::from_secs(2);

    pub fn new(task: &'static str) -> Self {
        let style = ProgressStyle::with_template("{msg} {wide_bar} {percent}%, {eta} left")
            .unwrap_or_else(|_| ProgressStyle::default_bar());
        let last_line = (!std::io::stderr().is_terminal()).then(Instant::now);
        Self { task, bar: ProgressBar::no_length().with_style(style).with_message(task), last_line }
    }

    /// Breaks once the user has asked to stop.
    pub fn show(&mut self, done: u64, total: u64) -> ControlFlow<()> {
        self.bar.set_length(total);
        self.bar.set_position(done);
        if let Some(last) = self.last_line.as_mut().filter(|last| last.elapsed() > Self::LINE_INTERVAL) {
            *last = Instant::now();
            log::warn!("{} {}%", self.task, 100 * done / total.max(1));
        }
        if interrupt::requested() { ControlFlow::Break(()) } else { ControlFlow::Continue(()) }
    }
}

impl Drop for Meter {
    fn drop(&mut self) {
        self.bar.finish_and_clear();
    }
}

/// A raster whose reading is shown, and can be interrupted.
struct Watched<'a> {
    raster: Box<dyn Raster>,
    meter: Meter,
    output: &'a Path,
}

impl Raster for Watched<'_> {
    fn info(&self) -> &RasterInfo {
        self.raster.info()
    }

    fn read_rows(&mut self, first_row: u32, heights: &mut [f32]) -> Result<(), FormatError> {
        match self.meter.show(first_row.into(), self.raster.info().size[1].into()) {
            ControlFlow::Continue(()) => self.raster.read_rows(first_row, heights),
            ControlFlow::Break(()) => Err(FormatError::new(self.output, FormatErrorKind::Cancelled)),
        }
    }
}
