//! `.hgt`, `.r16` and `.r32`.

use orogen::formats::Raster;

use crate::support::*;
use crate::writers::hgt;

#[test]
fn hgt_is_signed_and_big_endian() {
    let scratch = Scratch::new();
    let path = scratch.write("N31E035.hgt", [0xff, 0xfe, 0xfe, 0x52, 0x80, 0x00, 0x22, 0x90]);
    assert_heights(&mut open(path), &[-2.0, -430.0, f32::NAN, 8848.0]);
}

#[test]
fn an_hgt_name_gives_the_position_in_any_hemisphere_and_case() {
    let scratch = Scratch::new();
    for (name, north_west) in [
        ("N45E006.hgt", [6.0, 46.0]),
        ("s34w071.hgt", [-71.0, -33.0]),
        ("S01E000.HGT", [0.0, 0.0]),
        ("N00W001.SRTMGL3.hgt", [-1.0, 1.0]),
        ("NASADEM_HGT_n59e010.hgt", [10.0, 60.0]),
    ] {
        let file = open(scratch.write(name, hgt(5, |_, _| 1)));
        let georeference = file.info().georeference.clone().unwrap();
        assert_eq!((georeference.first_sample, georeference.step), (north_west, [0.25; 2]), "{name}");
    }
    let three_seconds = hgt(1201, |_, _| 0);
    assert_close(open(scratch.write("S60W010.hgt", &three_seconds)).info().spacing, [47.2, 92.84], 0.02);
    let unnamed = open(scratch.write("alps.hgt", &three_seconds));
    assert_close(unnamed.info().spacing, [92.1; 2], 0.1);
    assert_mentions(&unnamed.info().warnings, "terrain.spacing");
}

#[test]
fn a_square_raw_file_needs_no_size() {
    let scratch = Scratch::new();
    let values = grid_of([300; 2], |column, row| (column * 200 + row) as u16);
    let bytes: Vec<u8> = values.iter().flat_map(|value| value.to_le_bytes()).collect();
    let mut file = open(scratch.write("map.R16", bytes));
    assert_eq!((file.info().size, file.info().spacing), ([300; 2], [1.0; 2]));
    assert_mentions(&file.info().notes, "1 m is assumed");
    assert_heights(&mut file, &values.into_iter().map(f32::from).collect::<Vec<_>>());
}

#[test]
fn any_other_raw_file_needs_its_size_and_the_error_counts_bytes() {
    let scratch = Scratch::new();
    let heights = grid_of([300, 200], |column, row| column as f32 * 0.25 - row as f32);
    let bytes: Vec<u8> = heights.iter().flat_map(|height| height.to_le_bytes()).collect();
    let path = scratch.write("map.r32", &bytes);
    assert_refused(&path, &["240000 bytes", "240100", "terrain.size"]);
    assert_heights(&mut open_with(&path, |set| set.size = Some([300, 200])), &heights);
    let short = scratch.write("short.r32", &bytes[1..]);
    assert_refused_with(&short, |set| set.size = Some([300, 200]), &["239999 bytes", "240000"]);
    assert_refused_with(&short, |set| set.size = Some([u32::MAX; 2]), &["limit"]);
    assert_refused(scratch.write("N45E006.hgt", vec![0; 2_884_801]), &["2884801 bytes", "2884802"]);
}

#[test]
fn floats_keep_their_bits_and_what_is_no_height_is_a_void() {
    let scratch = Scratch::new();
    let values = [-0.0, 1e-40, 0.1, -9999.9, f32::INFINITY, f32::MIN, 9.96921e36, f32::NAN, 8848.86];
    let path = scratch.write("map.r32", values.map(f32::to_le_bytes).as_flattened());
    let heights = open_with(path, |set| set.nodata = Some(-9999.9)).read_all().unwrap();
    for (index, (height, value)) in heights.iter().zip(values).enumerate() {
        assert!(if (3..8).contains(&index) { height.is_nan() } else { height.to_bits() == value.to_bits() }, "{value}");
    }
}

#[test]
fn an_undeclared_nodata_value_gets_a_warning() {
    let scratch = Scratch::new();
    let mut file = open(scratch.write("map.r32", [1.0, -9999.0, 2.0, 3.0].map(f32::to_le_bytes).as_flattened()));
    assert_eq!(file.summary().unwrap().min, -9999.0);
    assert_mentions(&file.info().warnings, "terrain.nodata=-9999");
}
