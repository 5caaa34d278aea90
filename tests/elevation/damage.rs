//! No file, however damaged, panics, hangs or takes memory on its own word.

use std::fs;
use std::path::{Path, PathBuf};
use std::time::{Duration, Instant};

use exr::prelude::{Blocks, Compression, Encoding, FlatSamples, LineOrder};
use orogen::formats::elevation::{Elevation, ImportSettings};
use proptest::prelude::{Rng, RngExt};
use proptest::test_runner::{RngAlgorithm, TestRng};

use crate::memory::{self, MIB};
use crate::support::*;
use crate::writers::{GREY, Png, RGB, asc, exr_file, hgt, one_strip_tiff, zlib};

/// A band, the longest row of a TIFF and its scratch copy.
const MEMORY_LIMIT: usize = 160 * MIB;
/// Thousands of times what a case takes, so that a busy machine does not fail it.
const TIME_LIMIT: Duration = Duration::from_secs(20);

/// Reads `path` and says whether that worked. Failing must be tidy, and so must succeeding.
fn survives(path: &Path) -> bool {
    let read = |mut file: Elevation| {
        file.summary()
            .map(|summary| assert!(summary.min.is_finite() && summary.max.is_finite() && summary.min <= summary.max))
    };
    let result = Elevation::open(&[path], &ImportSettings::default()).and_then(read);
    result.inspect_err(|error| assert!(!error.to_string().contains('\n'), "{error}")).is_ok()
}

fn mutate(original: &[u8], random: &mut impl Rng) -> Vec<u8> {
    let mut bytes = original.to_vec();
    for _ in 0..random.random_range(1..4) {
        // Half of the damage goes to the header.
        let reach = if random.random() { bytes.len().min(400) } else { bytes.len() };
        let at = random.random_range(0..reach);
        let extremes: [&[u8]; 7] = [&[0; 4], &[0xff; 8], &[0xff, 0xff, 0xff, 0x7f], &[0, 0, 0x3f], &[1], b"e99", b"-"];
        match random.random_range(0..8) {
            0 => bytes.truncate(at + 1),
            1 => bytes.insert(at, random.random()),
            2 | 3 => bytes[at] ^= 1 << random.random_range(0..8),
            4 | 5 => bytes[at] = random.random(),
            _ => bytes[at..].iter_mut().zip(extremes[random.random_range(0..7)]).for_each(|(byte, new)| *byte = *new),
        }
    }
    bytes
}

/// Damages `damaged` in many ways, reading `path` each time. `OROGEN_MUTATIONS` multiplies the number of `cases`.
fn read_with_damage(path: &Path, damaged: &Path, cases: usize) {
    let cases = cases * std::env::var("OROGEN_MUTATIONS").map_or(1, |factor| factor.parse().unwrap());
    let original = fs::read(damaged).unwrap();
    let mut random =
        TestRng::from_seed(RngAlgorithm::XorShift, &[crc32fast::hash(&original).to_le_bytes(); 4].concat());
    let peak = memory::peak(|| {
        assert!(survives(path), "{} is bad before any damage", path.display());
        let cuts =
            (0..original.len()).step_by(original.len().div_ceil(cases / 4)).map(|length| original[..length].to_vec());
        for (case, bytes) in cuts.chain((0..cases).map(|_| mutate(&original, &mut random))).enumerate() {
            // Some file systems flush a file that is truncated and written again.
            fs::remove_file(damaged).unwrap();
            fs::write(damaged, bytes).unwrap();
            let start = Instant::now();
            survives(path);
            assert!(start.elapsed() < TIME_LIMIT, "case {case} of {} is slow", damaged.display());
        }
    });
    assert!(peak < MEMORY_LIMIT, "{} took {peak} bytes", damaged.display());
    fs::write(damaged, original).unwrap();
}

fn copy(scratch: &Scratch, path: &Path) -> PathBuf {
    scratch.write(path.file_name().unwrap().to_str().unwrap(), fs::read(path).unwrap())
}

#[test]
fn damaged_fixtures() {
    let scratch = Scratch::new();
    let files = ["encodings", "voids", "geography", ""].into_iter().flat_map(|folder| files_in(&fixture(folder)));
    for path in files.filter(|path| !path.ends_with("rotated.tif")).map(|path| copy(&scratch, &path)) {
        read_with_damage(&path, &path, 80);
    }
}

#[test]
fn damaged_side_cars() {
    let scratch = Scratch::new();
    for pair in [
        ["geography/feet-with-prj.asc", "geography/feet-with-prj.prj"],
        ["geography/degrees-with-prj.asc", "geography/degrees-with-prj.prj"],
        ["geography/side-cars.png", "geography/side-cars.png.aux.xml"],
        ["geography/world-file.tif", "geography/world-file.tfw"],
        ["voids/mask-beside.tif", "voids/mask-beside.tif.msk"],
    ] {
        let [path, side_car] = pair.map(|name| copy(&scratch, &fixture(name)));
        read_with_damage(&path, &side_car, 200);
    }
}

#[test]
fn damaged_images_and_raw_files() {
    let scratch = Scratch::new();
    let value = |column, row| pattern(column, row) as u8;
    let mut files = vec![
        (
            "grey.png",
            Png { interlaced: true, ..Png::new(SIZE, 16, GREY) }.encode(|column, row| [1, value(column, row)]),
        ),
        ("rgb.png", Png::new(SIZE, 8, RGB).encode(|column, row| [128, value(column, row), 0])),
        ("N45E006.hgt", hgt(6, |column, row| value(column, row).into())),
        ("map.r16", hgt(6, |column, row| value(column, row).into())),
        ("map.r32", hgt(6, |column, row| value(column, row).into()).repeat(2)),
    ];
    let codecs = [Compression::RLE, Compression::ZIP16, Compression::PIZ, Compression::PXR24, Compression::B44A];
    for (compression, blocks) in
        codecs.into_iter().zip([Blocks::ScanLines, Blocks::Tiles((16, 16).into())].into_iter().cycle())
    {
        let heights = FlatSamples::F16(
            pattern_as(|value| (value / 32.0).floor()).into_iter().map(exr::prelude::f16::from_f32).collect(),
        );
        let encoding = Encoding { compression, blocks, line_order: LineOrder::Increasing };
        files.push(("map.exr", exr_file(SIZE, encoding, vec![("Y", heights)])));
    }
    for (name, bytes) in files {
        let path = scratch.write(name, bytes);
        read_with_damage(&path, &path, 300);
    }
}

#[test]
fn a_damaged_tile_in_a_mosaic() {
    let scratch = Scratch::new();
    scratch.write("a.asc", asc([2, 2], [100.0, 100.0], 10.0, |_, _| 1.0));
    read_with_damage(scratch.path(), &scratch.write("b.asc", asc([2, 2], [120.0, 100.0], 10.0, |_, _| 2.0)), 300);
}

#[test]
fn a_tiny_file_that_claims_to_be_vast_is_refused_with_no_large_allocation() {
    let scratch = Scratch::new();
    let claims = |side: u32| {
        let mut exr = exr_file([1, 1], Encoding::UNCOMPRESSED, vec![("Y", FlatSamples::F32(vec![0.0]))]);
        let label = b"dataWindow\0box2i\0\x10\0\0\0";
        let window = exr.windows(label.len()).position(|bytes| bytes == label).unwrap() + label.len();
        exr[window..window + 16].copy_from_slice([0, 0, side - 1, side - 1].map(u32::to_le_bytes).as_flattened());
        [
            ("plain.tif", one_strip_tiff([side; 2], 1, &[0; 16], &[])),
            ("deflate.tif", one_strip_tiff([side; 2], 8, &zlib(&[0; 16]), &[])),
            ("sparse.tif", one_strip_tiff([side; 2], 1, &[], &[])),
            ("rows.tif", one_strip_tiff([side; 2], 1, &[0; 16], &[(278, 1), (277, 3), (284, 2)])),
            ("map.png", Png::new([side; 2], 16, GREY).around(&[0; 16])),
            ("map.asc", format!("ncols {side}\nnrows {side}\ncellsize 1\n1 2 3").into_bytes()),
            ("map.exr", exr),
        ]
    };
    // Past the limits nothing is allocated; within them, no more than a band.
    for (side, limit) in [(1 << 31, MIB), (30_000, 20 * MIB)] {
        for (name, bytes) in claims(side) {
            let path = scratch.write(name, bytes);
            let read = || Elevation::open(&[&path], &ImportSettings::default()).and_then(|mut file| file.read_all());
            let mut message = String::new();
            let peak = memory::peak(|| message = read().unwrap_err().to_string());
            // The refusal must be for the claim, and not for some other fault of these made-up files.
            let causes = [&format!("{side} x {side}"), "ends early", "data window"];
            assert!(causes.iter().any(|cause| message.contains(cause)), "{message}");
            assert!(peak < limit, "{name} of {side} took {peak} bytes");
        }
    }
    assert_refused(scratch.write("vast.tif", &claims(1 << 31)[0].1), &["2147483648 x 2147483648", "limit"]);
}
