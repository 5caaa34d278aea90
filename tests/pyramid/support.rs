//! Maps to bake, and ways to read them back.

use std::ops::ControlFlow;
use std::path::{Path, PathBuf};

use orogen::formats::oro::{BakeReport, BakeSettings, Pyramid, bake};
use orogen::formats::{FormatError, Raster, RasterInfo};
use orogen::glam::IVec2;
use orogen::terrain::stream::{StreamSettings, StreamedHeights};
use orogen::terrain::{HeightSource, Region, Voids, last_sample};
use proptest::test_runner::{Config, RngSeed};
use tempfile::TempDir;

#[derive(Clone)]
pub struct Map {
    pub info: RasterInfo,
    pub heights: Vec<f32>,
}

impl Map {
    pub fn new(size: [u32; 2], height: impl Fn(u32, u32) -> f32) -> Self {
        let heights = (0..size[0] * size[1]).map(|index| height(index % size[0], index / size[0])).collect();
        Self { info: RasterInfo::new(size, [30.0, 30.0]), heights }
    }

    pub fn at(&self, sample: IVec2) -> f32 {
        self.heights[sample.y as usize * self.info.size[0] as usize + sample.x as usize]
    }

    pub fn bake_to(&self, path: &Path, max_error: f64) -> Result<BakeReport, FormatError> {
        bake(&mut self.clone(), path, &BakeSettings::with_max_error(max_error), |_| ControlFlow::Continue(()))
    }

    pub fn bake(&self, max_error: f64) -> Baked {
        let folder = tempfile::tempdir().unwrap();
        let path = folder.path().join("map.oro");
        Baked { report: self.bake_to(&path, max_error).unwrap(), path, _folder: folder }
    }

    /// Checks the promise of a bake: voids where this has them, and elsewhere the same bits or a height within bound.
    pub fn assert_matches(&self, decoded: &[f32], max_error: f64) {
        assert_eq!(decoded.len(), self.heights.len());
        for (index, (&source, &decoded)) in self.heights.iter().zip(decoded).enumerate() {
            let is_right = match source.is_finite() {
                false => decoded.is_nan(),
                true if max_error == 0.0 => decoded.to_bits() == source.to_bits(),
                true => (f64::from(decoded) - f64::from(source)).abs() <= max_error,
            };
            assert!(is_right, "sample {index} was {source:e} and is {decoded:e}, with a bound of {max_error:e}");
        }
    }
}

impl Raster for Map {
    fn info(&self) -> &RasterInfo {
        &self.info
    }

    fn read_rows(&mut self, first_row: u32, heights: &mut [f32]) -> Result<(), FormatError> {
        heights.copy_from_slice(&self.heights[(first_row * self.info.size[0]) as usize..][..heights.len()]);
        Ok(())
    }
}

pub struct Baked {
    pub path: PathBuf,
    pub report: BakeReport,
    _folder: TempDir,
}

impl Baked {
    pub fn bits_a_sample(&self) -> f64 {
        8.0 * self.report.bytes as f64 / self.report.samples as f64
    }
}

pub fn export(path: &Path) -> Result<Vec<f32>, FormatError> {
    let mut raster = Pyramid::open(path)?.into_raster();
    let mut heights = vec![0.0; raster.info().size.iter().map(|&count| count as usize).product()];
    raster.read_rows(0, &mut heights).map(|()| heights)
}

/// A stream with room for `tiles`, that shows voids as holes.
pub fn stream(path: &Path, tiles: usize) -> StreamedHeights {
    let mut settings = StreamSettings::default();
    settings.cache_bytes = tiles * StreamedHeights::TILE_BYTES;
    settings.voids = Voids::Holes;
    StreamedHeights::new(Pyramid::open(path).unwrap(), &settings)
}

pub fn whole(source: &StreamedHeights, level: u32) -> Region {
    Region::inclusive(IVec2::ZERO, last_sample(source.size().unwrap(), level))
}

pub fn read(source: &StreamedHeights, level: u32, region: Region) -> Vec<f32> {
    let mut heights = vec![f32::NAN; region.len()];
    source.read(level, region, &mut heights).unwrap();
    heights
}

/// A few samples in the middle of one tile.
pub fn inside_tile(column: i32, row: i32) -> Region {
    let start = 256 * IVec2::new(column, row) + 2;
    Region::new(start, start + 3)
}

pub fn hash(x: u32, y: u32, seed: u32) -> u32 {
    let mixed = x.wrapping_mul(0x9e37_79b1) ^ y.wrapping_mul(0x85eb_ca77) ^ seed.wrapping_mul(0xc2b2_ae3d);
    let mixed = (mixed ^ mixed >> 15).wrapping_mul(0x2c1b_3c6d);
    let mixed = (mixed ^ mixed >> 13).wrapping_mul(0x297a_2d39);
    mixed ^ mixed >> 16
}

/// Hills a few hundred units high with two bits of noise, in integers so that every platform agrees on them.
pub fn hills(x: u32, y: u32) -> i32 {
    let wave = |phase: u32, period: u32| {
        let (within, half) = ((phase % period) as i32, period as i32 / 2);
        (within - half) * (half - (within - half).abs()) * 400 / (half * half)
    };
    300 + 3 * wave(x + y / 3, 410) + wave(2 * y + x, 170) + wave(3 * x, 290) + (hash(x, y, 0) % 4) as i32
}

pub fn whole_metres(x: u32, y: u32) -> f32 {
    hills(x, y) as f32
}

pub fn seeded(cases: u32) -> Config {
    Config { cases, rng_seed: RngSeed::Fixed(1), failure_persistence: None, max_shrink_iters: 64, ..Config::default() }
}
