//! The codecs that elevation is usually stored with, run through GDAL's command-line tools.

use std::fs;
use std::path::{Path, PathBuf};
use std::process::Command;

use crate::Outcome;

/// The bound of the lossy codecs, in metres.
pub const LOSSY_ERROR: f64 = 4.0;

pub struct Codec {
    pub name: &'static str,
    pub max_error: f64,
    driver: &'static str,
    options: &'static [&'static str],
}

pub const CODECS: [Codec; 4] = [
    Codec {
        name: "GeoTIFF ZSTD",
        max_error: 0.0,
        driver: "GTiff",
        options: &["COMPRESS=ZSTD", "PREDICTOR=2", "ZSTD_LEVEL=22", "TILED=YES"],
    },
    Codec { name: "JPEG 2000", max_error: 0.0, driver: "JP2OpenJPEG", options: &["REVERSIBLE=YES", "QUALITY=100"] },
    Codec { name: "LERC", max_error: LOSSY_ERROR, driver: "GTiff", options: &["COMPRESS=LERC", "TILED=YES"] },
    Codec {
        name: "LERC with ZSTD",
        max_error: LOSSY_ERROR,
        driver: "GTiff",
        options: &["COMPRESS=LERC_ZSTD", "TILED=YES"],
    },
];

impl Codec {
    /// The size of `source` in this codec.
    pub fn compress(&self, source: &Path, scratch: &Path) -> Outcome<u64> {
        let output = scratch.join(if self.driver == "GTiff" { "peer.tif" } else { "peer.jp2" });
        let mut command = Command::new("gdal_translate");
        command.args(["-q", "-of", self.driver]).args(self.options.iter().flat_map(|option| ["-co", option]));
        if self.max_error > 0.0 {
            command.arg("-co").arg(format!("MAX_Z_ERROR={}", self.max_error));
        }
        run(command.arg(source).arg(&output))?;
        Ok(fs::metadata(output)?.len())
    }
}

/// A nodata value among the heights would cost these codecs dearly, so they are spared it.
pub fn fill_voids(source: &Path, scratch: &Path) -> Outcome<PathBuf> {
    let filled = scratch.join("filled.tif");
    run(Command::new("gdal_fillnodata.py").args(["-q", "-of", "GTiff"]).arg(source).arg(&filled))?;
    Ok(filled)
}

fn run(command: &mut Command) -> Outcome {
    let program = command.get_program().display().to_string();
    let output = command.output().map_err(|error| format!("{program} did not start ({error})"))?;
    if !output.status.success() {
        return Err(format!("{program} failed ({})", String::from_utf8_lossy(&output.stderr).trim()).into());
    }
    Ok(())
}
