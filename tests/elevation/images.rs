//! PNG and EXR.

use exr::prelude::{Blocks, Compression, Encoding, FlatSamples, LineOrder, f16};
use orogen::formats::Raster;
use orogen::formats::elevation::PngEncoding;

use crate::support::*;
use crate::writers::{GREY, PALETTE, Png, RGB, RGBA, exr_file};

fn low_bytes(value: u32) -> [u8; 3] {
    let [_, red, green, blue] = value.to_be_bytes();
    [red, green, blue]
}

#[test]
fn a_16_bit_png_keeps_every_value_whatever_its_gamma() {
    let scratch = Scratch::new();
    let png = Png { chunks: &[("gAMA", &45455_u32.to_be_bytes())], ..Png::new([256; 2], 16, GREY) };
    let mut file = open(scratch.write("all.png", png.encode(|column, row| [row as u8, column as u8])));
    assert!(file.info().warnings.is_empty());
    assert_heights(&mut file, &(0..=u16::MAX).map(f32::from).collect::<Vec<_>>());
}

#[test]
fn interlacing_changes_nothing_at_any_size() {
    let scratch = Scratch::new();
    for size in [[1, 1], [1, 9], [9, 1], [2, 3], [4, 4], [5, 5], [8, 8], SIZE] {
        let png = Png { interlaced: true, ..Png::new(size, 16, GREY) };
        let path = scratch.write("map.png", png.encode(|column, row| [row as u8, column as u8]));
        assert_heights(&mut open(path), &grid_of(size, |column, row| (row * 256 + column) as f32));
    }
}

#[test]
fn an_8_bit_png_warns_of_its_step_in_metres() {
    let scratch = Scratch::new();
    let path = scratch.write("map.png", Png::new(SIZE, 8, GREY).encode(|column, row| [pattern(column, row) as u8]));
    let mut file = open_with(path, |set| set.height_scale = Some(2.5));
    assert_mentions(&file.info().warnings, "steps of 2.5 m");
    assert_heights(&mut file, &pattern_as(|value| value * 2.5));
}

#[test]
fn grey_is_grey_however_it_is_saved() {
    let scratch = Scratch::new();
    let grey = |column, row| pattern(column, row) as u8;
    let reversed_greys: Vec<u8> = (0..=255).rev().flat_map(|value| [value; 3]).collect();
    for bytes in [
        Png::new(SIZE, 8, RGB).encode(|column, row| [grey(column, row); 3]),
        Png::new(SIZE, 16, RGBA)
            .encode(|column, row| [0, 1, 0, 1, 0, 1, 2, 2].map(|byte| [0, grey(column, row), 255][byte])),
        Png { chunks: &[("PLTE", &reversed_greys)], ..Png::new(SIZE, 8, PALETTE) }
            .encode(|column, row| [255 - grey(column, row)]),
    ] {
        assert_heights(&mut open(scratch.write("map.png", bytes)), &pattern_as(|value| value));
    }
    let two_bits = Png::new([4, 1], 2, GREY).around(&[0, 0b00_01_10_11]);
    assert_heights(&mut open(scratch.write("two.png", two_bits)), &[0.0, 1.0, 2.0, 3.0]);
    let keyed = Png { chunks: &[("tRNS", &[0, 7])], ..Png::new([2, 1], 8, GREY) }.around(&[0, 7, 8]);
    assert_heights(&mut open(scratch.write("keyed.png", keyed)), &[f32::NAN, 8.0]);
}

#[test]
fn the_rgb_encodings_are_told_apart_by_their_heights() {
    let scratch = Scratch::new();
    let mapbox = Png::new(SIZE, 8, RGB).encode(|column, row| low_bytes(95_700 + 333 * pattern(column, row)));
    let mut file = open(scratch.write("mapbox.png", mapbox));
    assert_mentions(&file.info().notes, "Terrain-RGB");
    assert_heights(&mut file, &pattern_as(|value| value * 33.3 - 430.0));

    let mapzen = Png::new(SIZE, 8, RGBA).encode(|column, row| {
        let [red, green, blue] = low_bytes((32768 - 9000) * 256 + 30_001 * pattern(column, row));
        if column == 3 { [9, 8, 7, 0] } else { [red, green, blue, 255] }
    });
    let mut file = open(scratch.write("mapzen.png", mapzen));
    assert_mentions(&file.info().notes, "Terrarium");
    let height = |column, row| (f64::from(30_001 * pattern(column, row)) / 256.0 - 9000.0) as f32;
    assert_heights(&mut file, &grid_of(SIZE, |column, row| if column == 3 { f32::NAN } else { height(column, row) }));
}

#[test]
fn colours_that_are_no_heights_need_the_encoding() {
    let scratch = Scratch::new();
    let path = scratch.write("photo.png", Png::new([2, 1], 8, RGB).encode(|column, _| [200 + column as u8, 1, 128]));
    assert_refused(&path, &["terrain.encoding"]);
    assert_heights(&mut open_with(&path, |set| set.encoding = Some(PngEncoding::Gray)), &[200.0, 201.0]);
    assert_heights(&mut open_with(&path, |set| set.encoding = Some(PngEncoding::Terrarium)), &[18433.5, 18689.5]);
    let deep = scratch.write("deep.png", Png::new([1, 1], 16, GREY).encode(|_, _| [1, 2]));
    assert_refused_with(deep, |set| set.encoding = Some(PngEncoding::TerrainRgb), &["16 bits"]);
}

#[test]
fn a_png_with_a_wrong_checksum_is_refused() {
    let mut bytes = Png::new(SIZE, 8, GREY).encode(|column, row| [pattern(column, row) as u8]);
    let last_of_pixels = bytes.len() - 13;
    bytes[last_of_pixels] ^= 1;
    assert_refused(Scratch::new().write("map.png", bytes), &["damaged"]);
}

#[test]
fn exr_is_read_in_lines_or_tiles_with_every_lossless_codec() {
    let scratch = Scratch::new();
    let heights = pattern_as(|value| value * 7.25 - 430.0);
    for compression in
        [Compression::Uncompressed, Compression::RLE, Compression::ZIP1, Compression::ZIP16, Compression::PIZ]
    {
        for (blocks, line_order) in [
            (Blocks::ScanLines, LineOrder::Increasing),
            (Blocks::ScanLines, LineOrder::Decreasing),
            (Blocks::Tiles((8, 5).into()), LineOrder::Increasing),
        ] {
            let encoding = Encoding { compression, blocks, line_order };
            let (single, other) = (FlatSamples::F32(heights.clone()), FlatSamples::U32(vec![1; heights.len()]));
            let half = FlatSamples::F16(heights.iter().copied().map(f16::from_f32).collect());
            for channels in [vec![("V", single)], vec![("A", other.clone()), ("B", other), ("Layer.R", half)]] {
                assert_heights(&mut open(scratch.write("map.exr", exr_file(SIZE, encoding, channels))), &heights);
            }
        }
    }
}
