//! GeoTIFF as GDAL writes it, and as other programs do.

use std::fs;

use orogen::formats::Raster;

use crate::memory::{self, MIB};
use crate::support::*;
use crate::writers::{one_strip_tiff, zlib};

const UTM_FIRST_SAMPLE: [f64; 2] = [500_015.0, 4_999_990.0];

#[test]
fn every_sample_type_layout_and_codec_gives_the_pattern() {
    for path in files_in(&fixture("encodings")) {
        let (letter, rest) = path.file_name().unwrap().to_str().unwrap().split_at(1);
        let bits: u32 = rest.split('-').next().unwrap().parse().unwrap();
        let stretched = |value: f64| value as i128 * ((1 << bits) - 1) / 127;
        let expected = match letter {
            "f" => pattern_as(|value| value * 7.25 - 430.0),
            "i" => pattern_as(|value| (stretched(value) - (1 << (bits - 1))) as f64),
            // The top of the 64-bit range is past any height, and so a void.
            _ => pattern_as(|value| Some(stretched(value) as f64).filter(|&value| value < 1e19).unwrap_or(f64::NAN)),
        };
        let mut file = open(&path);
        assert_eq!((file.info().size, file.info().spacing), (SIZE, [30.0, 20.0]));
        assert_heights(&mut file, &expected);
    }
    assert_mentions(&open(fixture("encodings/i16-bands-planar.tif")).info().notes, "band 1 of 3");
}

#[test]
fn every_way_to_mark_a_void_masks_the_same_samples() {
    let expected =
        grid_of(SIZE, |column, row| if (column + 2 * row) % 7 == 0 { f32::NAN } else { pattern(column, row) as f32 });
    let valid = || expected.iter().copied().filter(|height| !height.is_nan());
    for path in files_in(&fixture("voids")) {
        let mut file = open(path);
        assert_heights(&mut file, &expected);
        let summary = file.summary().unwrap();
        assert_eq!([summary.min, summary.max], [f32::min, f32::max].map(|pick| valid().reduce(pick).unwrap()));
        assert_eq!(summary.missing as usize, expected.len() - valid().count());
    }
    assert_refused(fixture("refused/all-void.tif"), &["no valid sample"]);
}

#[test]
fn blocks_left_out_are_nodata_or_else_zero() {
    for (name, absent) in [("sparse-nodata.tif", f32::NAN), ("sparse-zero.tif", 0.0)] {
        let expected = grid_of(
            SIZE,
            |column, row| if column < 16 && row < 16 { absent } else { pattern(column, row) as f32 + 1.0 },
        );
        assert_heights(&mut open(fixture(name)), &expected);
    }
    assert_mentions(&open(fixture("sparse-zero.tif")).info().notes, "terrain.nodata=0");
    assert_eq!(open_with(fixture("sparse-zero.tif"), |set| set.nodata = Some(0.0)).summary().unwrap().missing, 256);
}

#[test]
fn north_west_stays_north_west_in_any_orientation_and_registration() {
    for name in ["south-up", "east-first", "half-turn", "pixel-is-point", "world-file"] {
        let mut file = open(fixture(&format!("geography/{name}.tif")));
        let georeference = file.info().georeference.clone().unwrap();
        assert_eq!((georeference.first_sample, georeference.step), (UTM_FIRST_SAMPLE, [30.0, 20.0]), "{name}");
        assert_heights(&mut file, &pattern_as(|value| value));
    }
}

#[test]
fn a_rotation_is_refused_by_name_unless_the_spacing_is_given() {
    let path = fixture("geography/rotated.tif");
    assert_refused(&path, &["rotated", "30.0°", "gdalwarp"]);
    let mut file = open_with(&path, |set| set.spacing = Some([10.0; 2]));
    assert_eq!(file.info().georeference, None);
    assert_heights(&mut file, &pattern_as(|value| value));
}

#[test]
fn spacing_is_metres_on_the_ground() {
    let on_mars = 3_396_190.0 * (3.0_f64 / 3600.0).to_radians();
    for (name, spacing, note) in [
        ("degrees.tif", [46.5, 92.84], "60.0000° N"),
        ("degrees-with-prj.asc", [46.5, 92.84], "60.0000° N"),
        ("mars.tif", [on_mars / 2.0, on_mars], "degrees"),
        ("web-mercator.tif", [50.0; 2], "Mercator"),
        ("spacing-in-feet.tif", [3.048; 2], "US survey foot"),
        ("all-in-feet.tif", [3.048; 2], "US survey foot"),
        ("feet-with-prj.asc", [3.048; 2], "US survey foot"),
    ] {
        let file = open(fixture("geography").join(name));
        assert_close(file.info().spacing, spacing, 0.005);
        assert_mentions(&file.info().notes, note);
    }
}

#[test]
fn heights_are_metres_whatever_the_scale_and_unit() {
    for (name, [scale, offset], note) in [
        ("scaled.tif", [0.1, 128.4], "scale of 0.1"),
        ("side-cars.png", [0.1, 128.4], "scale of 0.1"),
        ("heights-in-feet.tif", [0.3048, 0.0], "foot"),
        ("heights-in-feet-by-code.tif", [0.3048, 0.0], "foot"),
        ("all-in-feet.tif", [1200.0 / 3937.0, 0.0], "US survey foot"),
    ] {
        let path = fixture("geography").join(name);
        assert_mentions(&open(&path).info().notes, note);
        assert_heights(&mut open(&path), &pattern_as(|value| value * scale + offset));
        let mut adjusted = open_with(&path, |set| (set.height_scale, set.height_offset) = (Some(2.0), Some(-700.0)));
        assert_heights(&mut adjusted, &pattern_as(|value| (value * scale + offset) * 2.0 - 700.0));
    }
    assert_mentions(&open(fixture("geography/spacing-in-feet.tif")).info().warnings, "terrain.height_scale=0.3048");
}

#[test]
fn what_is_not_read_is_named_with_the_command_that_converts_it() {
    for (name, cause) in [("lerc", "LERC"), ("lzma", "LZMA"), ("jpeg", "JPEG"), ("complex", "complex")] {
        assert_refused(fixture(&format!("refused/{name}.tif")), &[cause, "gdal_translate"]);
    }
}

#[test]
fn one_strip_of_over_256_mib_is_read_in_the_memory_of_a_band() {
    let size @ [columns, rows] = [8200, 8200];
    // Frames of ZSTD may follow one another, so one compressed row serves for nearly all.
    let frame = |offset: f32| {
        let row = grid_of([columns, 1], |column, _| ((column % 100) as f32 + offset).to_le_bytes());
        zstd::encode_all(row.as_flattened(), 1).unwrap()
    };
    let strip = [frame(0.0).repeat(rows as usize - 1), frame(1000.0)].concat();
    let scratch = Scratch::new();
    let path = scratch.write("large.tif", one_strip_tiff(size, 50000, &strip, &[]));
    let peak = memory::peak(|| {
        let summary = open(&path).summary().unwrap();
        assert_eq!((summary.min, summary.max, summary.missing), (0.0, 1099.0, 0));
    });
    assert!(peak < 20 * MIB, "{peak}");
}

#[test]
fn strips_too_large_to_keep_are_streamed_with_every_codec() {
    let size = [700, 400];
    let heights = grid_of(size, |column, row| (pattern(column / 9, row) + row) as f32);
    let bytes: Vec<u8> = heights.iter().flat_map(|height| height.to_le_bytes()).collect();
    let lzw = weezl::encode::Encoder::with_tiff_size_switch(weezl::BitOrder::Msb, 8).encode(&bytes).unwrap();
    let old_lzw = weezl::encode::Encoder::new(weezl::BitOrder::Lsb, 8).encode(&bytes).unwrap();
    let literal_runs = bytes.chunks(128).flat_map(|run| [&[128, run.len() as u8 - 1], run].concat()).collect();
    let scratch = Scratch::new();
    for (codec, strip) in [(5, lzw), (5, old_lzw), (8, zlib(&bytes)), (32773, literal_runs), (1, bytes)] {
        let mut file = open(scratch.write("strip.tif", one_strip_tiff(size, codec, &strip, &[])));
        for (start, end) in [(0, 3), (3, 150), (390, 400), (20, 21)] {
            let mut band = vec![0.0; (end - start) * 700];
            file.read_rows(start as u32, &mut band).unwrap();
            assert_same(&band, &heights[start * 700..end * 700], &format!("codec {codec}"));
        }
    }
}

#[test]
fn short_floats_keep_their_sign_subnormals_and_voids() {
    let scratch = Scratch::new();
    let halves = [0x3c00_u16, 0xc500, 0x0001, 0x7bff, 0x7c00, 0x7e00].map(u16::to_le_bytes);
    let path = scratch.write("16.tif", one_strip_tiff([6, 1], 1, halves.as_flattened(), &[(258, 16)]));
    assert_heights(&mut open(path), &[1.0, -5.0, 2_f32.powi(-24), 65504.0, f32::NAN, f32::NAN]);
    let path =
        scratch.write("24.tif", one_strip_tiff([3, 1], 1, &[0, 0, 0x3f, 0, 0x40, 0xc1, 0, 0, 0x7f], &[(258, 24)]));
    assert_heights(&mut open(path), &[1.0, -5.0, f32::NAN]);
}

#[test]
fn what_libtiff_forgives_is_read() {
    let scratch = Scratch::new();
    let strip = [1.5_f32, -2.0, 3.0, 4.0].map(f32::to_le_bytes);
    let (stale_predictor, wrong_length, endless_strip, only_an_overview) =
        ((317, 2), (279, 9999), (278, u32::MAX), (254, 1));
    for oddity in [stale_predictor, wrong_length, endless_strip, only_an_overview] {
        let path = scratch.write("odd.tif", one_strip_tiff([2, 2], 1, strip.as_flattened(), &[oddity]));
        assert_heights(&mut open(path), &[1.5, -2.0, 3.0, 4.0]);
    }
    let mut looped = one_strip_tiff([2, 2], 1, strip.as_flattened(), &[]);
    let end = looped.len();
    looped.copy_within(4..8, end - 4);
    assert_heights(&mut open(scratch.write("looped.tif", looped)), &[1.5, -2.0, 3.0, 4.0]);
}

#[test]
fn a_cut_or_corrupt_block_is_an_error_and_not_wrong_heights() {
    let scratch = Scratch::new();
    let whole = fs::read(fixture("encodings/i16-le-strips-none.tif")).unwrap();
    assert_refused(scratch.write("cut.tif", &whole[..whole.len() - 1]), &["ends early", "copy it again"]);
    let mut strip = zlib(&[0; 16]);
    *strip.last_mut().unwrap() ^= 1;
    assert_refused(
        scratch.write("sum.tif", one_strip_tiff([2, 2], 8, &strip, &[])),
        &["damaged", "Deflate block", "row 0"],
    );
}
