//! Size, error and speed on real maps.

use std::fs;
use std::hint::black_box;
use std::ops::ControlFlow;
use std::path::{Path, PathBuf};

use orogen::formats::elevation::{Elevation, ImportSettings};
use orogen::formats::oro::{BakeReport, BakeSettings, Pyramid, bake};
use orogen::formats::{FormatError, Raster, RasterInfo};

use crate::meter::measure_repeated;
use crate::{Outcome, gdal};

const FILES: [&str; 4] = ["N41E001.hgt", "N42E001.hgt", "N45E006.hgt", "fuji_srtm1.tif"];
/// Ratios are against the 16-bit samples that these maps are published in.
const RAW_BITS: f64 = 16.0;

/// A map in memory, so that reading its file is not timed.
pub struct Map {
    name: &'static str,
    path: PathBuf,
    info: RasterInfo,
    heights: Vec<f32>,
}

impl Raster for Map {
    fn info(&self) -> &RasterInfo {
        &self.info
    }

    fn read_rows(&mut self, first_row: u32, heights: &mut [f32]) -> Result<(), FormatError> {
        heights.copy_from_slice(&self.heights[first_row as usize * self.info.size[0] as usize..][..heights.len()]);
        Ok(())
    }
}

impl Map {
    fn bake(&mut self, max_error: f64, output: &Path) -> Result<BakeReport, FormatError> {
        bake(self, output, &BakeSettings::with_max_error(max_error), |_| ControlFlow::Continue(()))
    }

    fn bits(&self, bytes: u64) -> f64 {
        8.0 * bytes as f64 / self.heights.len() as f64
    }
}

/// Those of the maps that are there.
pub fn load() -> Outcome<Vec<Map>> {
    let Some(data) = std::env::var_os("OROGEN_TEST_DATA") else {
        println!("Skipped the real maps: set OROGEN_TEST_DATA to a folder with dem/{}.", FILES.join(", dem/"));
        return Ok(Vec::new());
    };
    let mut maps = Vec::new();
    for name in FILES {
        let path = Path::new(&data).join("dem").join(name);
        if !path.exists() {
            println!("Skipped {}: there is no such file.", path.display());
            continue;
        }
        let mut source = Elevation::open(&[&path], &ImportSettings::default())?;
        maps.push(Map { name, path, info: source.info().clone(), heights: source.read_all()? });
    }
    Ok(maps)
}

pub fn sizes(maps: &mut [Map], scratch: &Path) -> Outcome {
    println!(
        "\nBits a sample; in brackets, .oro's size as a share of it. GDAL is given the map with its voids filled."
    );
    let peers = |lossless| gdal::CODECS.iter().filter(move |codec| (codec.max_error == 0.0) == lossless);
    let names = |lossless| peers(lossless).map(|codec| codec.name).collect::<Vec<_>>().join(" | ");
    println!("| Map | .oro, lossless | {} | .oro, 4 m | {} |", names(true), names(false));
    for map in maps {
        let filled = gdal::fill_voids(&map.path, scratch).inspect_err(|error| println!("Skipped GDAL: {error}.")).ok();
        let mut line = format!("| {} |", map.name);
        for max_error in [0.0, gdal::LOSSY_ERROR] {
            let ours = map.bake(max_error, &scratch.join("map.oro"))?.bytes;
            line += &format!(" {:.2} |", map.bits(ours));
            for codec in peers(max_error == 0.0) {
                line += &match filled.as_ref().map(|filled| codec.compress(filled, scratch)) {
                    Some(Ok(bytes)) => format!(" {:.2} ({:.2}) |", map.bits(bytes), ours as f64 / bytes as f64),
                    Some(Err(error)) => format!(" skipped: {error} |"),
                    None => " skipped |".into(),
                };
            }
        }
        println!("{line}");
    }
    Ok(())
}

pub fn ratios(maps: &mut [Map], scratch: &Path) -> Outcome {
    println!("\nRatio to 16-bit samples, and rms error, for each bound until the ratio passes 100.");
    println!("| Map | Bound (m) | Ratio | Largest error (m) | Rms error (m) |");
    for map in maps {
        for bound in [0.0].into_iter().chain((0..12).map(|octave| f64::from(1 << octave))) {
            let report = map.bake(bound, &scratch.join("map.oro"))?;
            let ratio = RAW_BITS / map.bits(report.bytes);
            println!("| {} | {bound} | {ratio:.1} | {:.2} | {:.2} |", map.name, report.max_error, report.rms_error);
            if ratio >= 100.0 {
                break;
            }
        }
    }
    Ok(())
}

pub fn speed(maps: &mut [Map], scratch: &Path) -> Outcome {
    println!("\nMillions of the map's samples a second on one thread, by CPU time; in brackets, by wall time.");
    println!("Decoding opens the file, rebuilds every level and copies the finest out.");
    println!("| Map | Bound (m) | Bake | Decode |");
    let one_thread = rayon::ThreadPoolBuilder::new().num_threads(1).build()?;
    let path = scratch.join("map.oro");
    for map in maps {
        let mut decoded = map.heights.clone();
        for bound in [0.0, gdal::LOSSY_ERROR] {
            let baking = one_thread.install(|| measure_repeated(|| Ok(map.bake(bound, &path).map(drop)?)))?;
            let decode = || Ok(Pyramid::open(&path)?.into_raster().read_rows(0, black_box(&mut decoded))?);
            let decoding = one_thread.install(|| measure_repeated(decode))?;
            let millions = decoded.len() as f64 / 1e6;
            let [baking, decoding] =
                [baking, decoding].map(|cost| format!("{:.0} ({:.0})", millions / cost.cpu, millions / cost.wall));
            println!("| {} | {bound} | {baking} | {decoding} |", map.name);
            fs::remove_file(&path)?;
        }
    }
    Ok(())
}
