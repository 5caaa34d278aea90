//! Lists and folders of tiles.

use std::fs;

use orogen::formats::Raster;
use orogen::formats::elevation::{Elevation, ImportSettings};

use crate::memory::{self, MIB};
use crate::support::*;
use crate::writers::{GREY, Png, RGB, asc, hgt};

#[test]
fn hgt_tiles_share_their_edges_and_gaps_are_voids() {
    let scratch = Scratch::new();
    let tile = |name, [left, top]: [u32; 2]| {
        scratch.write(name, hgt(5, |column, row| pattern(left + column, top + row) as i16))
    };
    let paths = [tile("S01W001.hgt", [0, 4]), tile("N00E000.hgt", [4, 0]), tile("deeper/N00W001.hgt", [0, 0])];
    for side_car in
        ["notes.txt", "._N00E000.hgt", "N00E000.hgt.zip", "preview.png", "N00E000_num.tif", ".git/N05E005.hgt"]
    {
        scratch.write(side_car, "not heights");
    }
    let expected =
        grid_of([9, 9], |column, row| if column > 4 && row > 4 { f32::NAN } else { pattern(column, row) as f32 });
    for mut mosaic in [Elevation::open(&paths, &ImportSettings::default()).unwrap(), open(scratch.path())] {
        assert_eq!(mosaic.info().georeference.as_ref().unwrap().first_sample, [-1.0, 1.0]);
        assert_mentions(&mosaic.info().notes, "gaps are voids");
        assert_heights(&mut mosaic, &expected);
    }
}

#[test]
fn where_tiles_overlap_the_first_with_data_wins() {
    let scratch = Scratch::new();
    scratch.write("a.asc", asc([3, 1], [100.0, 100.0], 10.0, |column, _| [1.0, -9999.0, 3.0][column as usize]));
    scratch.write("b.asc", asc([3, 1], [110.0, 100.0], 10.0, |_, _| 7.0));
    assert_heights(&mut open(scratch.path()), &[1.0, 7.0, 3.0, 7.0]);
}

#[test]
fn formats_and_orientations_mix() {
    let scratch = Scratch::new();
    scratch.write("west.tif", fs::read(fixture("geography/half-turn.tif")).unwrap());
    let east = asc([2, 18], [500_570.0, 4_999_640.0], 30.0, |_, _| -5.0).replace("cellsize 30", "dx 30\ndy 20");
    scratch.write("east.asc", east);
    let expected = grid_of([21, 18], |column, row| if column < 19 { pattern(column, row) as f32 } else { -5.0 });
    assert_heights(&mut open(scratch.path()), &expected);
}

#[test]
fn neighbours_across_the_180th_meridian_stand_side_by_side() {
    let scratch = Scratch::new();
    scratch.write("S17E179.hgt", hgt(2, |column, _| column as i16));
    scratch.write("S17W180.hgt", hgt(2, |column, _| column as i16 + 1));
    assert_heights(&mut open(scratch.path()), &[0.0, 1.0, 2.0, 0.0, 1.0, 2.0]);
}

#[test]
fn web_tiles_are_placed_by_their_paths() {
    let scratch = Scratch::new();
    for (x, y) in grid_of([2, 2], |x, y| (x, y)) {
        let tile = Png::new([4, 4], 8, RGB).encode(|column, row| [128, pattern(4 * x + column, 4 * y + row) as u8, 0]);
        scratch.write(&format!("10/{}/{}.png", 99 + x, 511 + y), tile);
    }
    let mut mosaic = open(scratch.path());
    assert_close(mosaic.info().spacing, [40_075_016.7 / 4096.0; 2], 0.01);
    assert_heights(&mut mosaic, &grid_of([8, 8], |column, row| pattern(column, row) as f32));
}

#[test]
fn tiles_that_do_not_fit_are_refused_by_name() {
    let base = || asc([4, 4], [1000.0, 1000.0], 10.0, |_, _| 1.0).into_bytes();
    let read = |name| fs::read(fixture(name)).unwrap();
    for (first, second, words) in [
        (
            base(),
            asc([4, 4], [1040.0, 1000.0], 5.0, |_, _| 1.0).into(),
            &["b.tif", "spacing", "5 x 5", "10 x 10", "a.tif"][..],
        ),
        (base(), asc([4, 4], [1045.0, 1000.0], 10.0, |_, _| 1.0).into(), &["b.tif", "0.50 of a column", "gdalwarp"]),
        (base(), asc([4, 4], [1e300, 1000.0], 10.0, |_, _| 1.0).into(), &["limit"]),
        (base(), Png::new([1, 1], 8, GREY).encode(|_, _| [0]), &["b.tif", "does not say where it lies"]),
        (
            read("geography/scaled.tif"),
            read("geography/heights-in-feet-by-code.tif"),
            &["b.tif", "EPSG:26910", "EPSG:32632"],
        ),
    ] {
        let scratch = Scratch::new();
        scratch.write("a.tif", first);
        scratch.write("b.tif", second);
        assert_refused(scratch.path(), words);
    }
}

#[test]
fn thousands_of_tiles_hold_no_handles_and_little_memory() {
    let scratch = Scratch::new();
    let size = [1100, 2];
    for (x, y) in grid_of(size, |x, y| (x, y)) {
        let corner = [f64::from(x) * 10.0, f64::from(y) * -20.0];
        scratch.write(&format!("{x}_{y}.asc"), asc([1, 2], corner, 10.0, |_, row| pattern(x, 2 * y + row) as f32));
    }
    let peak = memory::peak(|| {
        let mut mosaic = open(scratch.path());
        let mut heights = vec![0.0; 1100];
        for row in 0..4 {
            mosaic.read_rows(row, &mut heights).unwrap();
            assert_eq!(heights, grid_of([1100, 1], |column, _| pattern(column, row) as f32));
            #[cfg(target_os = "linux")]
            assert!(fs::read_dir("/proc/self/fd").unwrap().count() < 500);
        }
    });
    assert!(peak < 4 * MIB, "{peak}");
}
