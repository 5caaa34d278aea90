//! Esri ASCII grids as people save them, and their `.prj` files.

use orogen::formats::Raster;

use crate::support::*;
use crate::writers::asc;

const HEADER: &str = "ncols 3\nnrows 2\nxllcorner 1000\nyllcorner 2000\ncellsize 10\nNODATA_value -9999\n";
const VALUES: &str = "1.5 2 -9999\n-4 500 6\n";

fn utf16(text: &str, bytes: fn(u16) -> [u8; 2]) -> Vec<u8> {
    text.encode_utf16().flat_map(bytes).collect()
}

#[test]
fn every_way_to_save_a_grid_gives_the_same_one() {
    let clean = format!("{HEADER}{VALUES}");
    let marked = format!("\u{feff}{}", clean.replace('\n', "\r\n"));
    let texts = [
        clean.to_uppercase(),
        clean.replace('\n', "\r"),
        clean.replace(' ', " \t ").replace('\n', " \n\n"),
        clean.trim_end().into(),
        format!("{clean}\x1a"),
        format!("# Höhen 2024\n{clean}"),
        format!("{}\n{VALUES}", HEADER.lines().rev().collect::<Vec<_>>().join("\n")),
        format!("{HEADER}1.5 2\n-9999 -4 500\n6"),
        format!("{HEADER}1,5 2,0 -9999,0\n-4 500 6"),
        format!("{HEADER}+1.5E0 2. -9.999e+03\n-4 0.5D+03 06"),
        clean.replace("-9999", "nan"),
        clean.replace("-9999", "-1.#INF"),
        clean.replace("value -9999", "value -3.40282e+38").replace("-9999", "-3.4028234663852886e+38"),
        clean.replace("NODATA_value -9999\n", ""),
        clean.replace("xllcorner 1000", "xllcenter 1005").replace("yllcorner 2000", "yllcenter 2005"),
        clean.replace("cellsize 10", "dx 10\ndy 10"),
        marked.clone(),
    ];
    let wide = [&marked, &clean].map(|text| [utf16(text, u16::to_le_bytes), utf16(text, u16::to_be_bytes)]);
    let scratch = Scratch::new();
    for (index, bytes) in texts.map(String::into_bytes).into_iter().chain(wide.into_iter().flatten()).enumerate() {
        let mut file = open(scratch.write(&format!("{index}.asc"), bytes));
        assert_eq!((file.info().size, file.info().spacing), ([3, 2], [10.0; 2]), "{index}");
        assert_eq!(file.info().georeference.as_ref().unwrap().first_sample, [1005.0, 2015.0], "{index}");
        assert_heights(&mut file, &[1.5, 2.0, f32::NAN, -4.0, 500.0, 6.0]);
    }
}

#[test]
fn values_and_line_numbers_carry_across_buffers() {
    let height = |column, row| pattern(column, row) as f32 * 17.125 - 99.0;
    let text = asc([400, 45], [0.0; 2], 1.0, height);
    let scratch = Scratch::new();
    for bytes in [text.clone().into_bytes(), utf16(&text, u16::to_le_bytes)] {
        assert_same(&open(scratch.write("long.asc", bytes)).read_all().unwrap(), &grid_of([400, 45], height), "long");
    }
    assert_refused(scratch.write("bad.asc", format!("{}x\n", text.trim_end())), &["line 51", "not a number"]);
}

#[test]
fn a_grid_that_contradicts_its_header_is_refused_with_the_place() {
    let scratch = Scratch::new();
    for (text, words) in [
        (format!("{HEADER}1 2 3\n4 5"), &["after 5 of its 3 x 2"][..]),
        (format!("{HEADER}1 2 3 4\n5 6 7 8"), &["line 8", "more than 3 x 2"]),
        (format!("{HEADER}1 2 3\n4 five 6"), &["line 8", "\"five\""]),
        (format!("{HEADER}ncols 2\n{VALUES}"), &["line 7", "twice"]),
        (format!("{HEADER}{}", "1".repeat(5000)), &["line 7", "without a space"]),
        (HEADER.replace("nrows 2\n", "") + VALUES, &["no nrows"]),
        (HEADER.replace("ncols 3", "ncols 2.5") + VALUES, &["ncols is 2.5"]),
        (HEADER.replace("ncols 3", "ncols 0") + VALUES, &["0 x 2"]),
        (HEADER.replace("cellsize 10", "cellsize ten") + VALUES, &["line 5", "cellsize"]),
        (HEADER.replace("cellsize 10", "cellsize 0") + VALUES, &["cell size", "terrain.spacing"]),
        (HEADER.replace("cellsize 10", "cellsize -1") + VALUES, &["cell size is -1"]),
    ] {
        assert_refused(scratch.write("bad.asc", text), words);
    }
}

#[test]
fn degrees_are_recognised_without_a_prj_and_small_metres_are_not_mistaken_for_them() {
    let scratch = Scratch::new();
    let file = open(scratch.write("degrees.asc", asc([3, 2], [10.0, 60.0], 3.0 / 3600.0, |_, _| 1.0)));
    assert_close(file.info().spacing, [46.5, 92.84], 0.01);
    assert_mentions(&file.info().notes, "look like degrees");
    let globe = open(scratch.write("globe.asc", asc([36, 18], [-180.0, -90.0], 10.0, |_, _| 1.0)));
    assert_eq!(globe.info().georeference.as_ref().unwrap().unit, "degree");
    for (corner, cell) in [([0.0, 0.0], 0.01), ([10.0, 20.0], 0.5), ([500_000.0, 4e6], 0.02), ([0.0, 0.0], 1.0)] {
        assert_eq!(open(scratch.write("metres.asc", asc([3, 2], corner, cell, |_, _| 1.0))).info().spacing, [cell; 2]);
    }
}

#[test]
fn a_prj_of_any_dialect_gives_the_units() {
    let survey_foot = 1200.0 / 3937.0;
    let scratch = Scratch::new();
    for (prj, [ground, height]) in [
        (&b"PROJCS[\"R\xe9seau\",GEOGCS[\"g\",UNIT[\"Degree\",0.01745]],UNIT[\"Foot\",0.3048]]"[..], [0.3048, 1.0]),
        (br#"PROJCS["a, [b]",UNIT["Meter",1.0]],VERTCS["v",UNIT["Foot_US",0.3048006096012192]]"#, [1.0, survey_foot]),
        (br#"PROJCRS["p",CS[Cartesian,2],AXIS["x",east,LENGTHUNIT["foot",0.3048]],ID["EPSG",2222]]"#, [0.3048, 1.0]),
        (b"Projection STATEPLANE\r\nZunits FEET\r\nUnits FEET\r\n", [survey_foot; 2]),
        (b"Projection UTM\nZone 10\nZunits NO\nUnits METERS\n", [1.0; 2]),
        (&[b'['; 100_000], [1.0; 2]),
    ] {
        scratch.write("map.PRJ", prj);
        let mut file = open(scratch.write("map.asc", format!("{HEADER}{VALUES}")));
        assert_close(file.info().spacing, [10.0 * ground; 2], 1e-9);
        assert_eq!(file.summary().unwrap().max, (500.0 * height) as f32);
    }
}
