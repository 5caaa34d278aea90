//! Paths that are not what they seem, settings that make no sense, and export.

use std::fs;
use std::path::Path;

use orogen::formats::elevation::{Elevation, ImportSettings, is_elevation_path, write_npy, write_npy_slice};
use orogen::formats::{FormatErrorKind, Raster};

use crate::support::*;
use crate::writers::{GREY, Png, asc, one_strip_tiff};

#[test]
fn contents_count_for_more_than_the_extension() {
    let scratch = Scratch::new();
    let tiff = fs::read(fixture("geography/pixel-is-point.tif")).unwrap();
    let png = Png::new(SIZE, 8, GREY).encode(|column, row| [pattern(column, row) as u8]);
    let text = asc(SIZE, [0.0; 2], 1.0, |column, row| pattern(column, row) as f32).into_bytes();
    for bytes in [tiff, png, text] {
        for name in ["MAP.TIF", "map.png", "map.hgt", "map.txt", "map", "höhe 1.Asc"] {
            assert_heights(&mut open(scratch.write(name, &bytes)), &pattern_as(|value| value));
        }
    }
    assert!(["a.TIFF", "b.Hgt", "c/d.r16", "e.exr"].iter().all(|name| is_elevation_path(Path::new(name))));
    assert!(!["a.toml", "tif", "b.oro", "c.tif.aux.xml"].iter().any(|name| is_elevation_path(Path::new(name))));
}

#[test]
fn what_is_no_elevation_file_is_told_what_it_is() {
    let scratch = Scratch::new();
    assert_refused(scratch.path(), &["holds no .tif"]);
    assert_refused(scratch.path().join("absent.tif"), &["no such file"]);
    for (name, contents, cause) in [
        ("empty.hgt", &b""[..], "empty"),
        ("N45E006.hgt.zip", b"PK\x03\x04.....", "unpack"),
        ("pointer.tif", b"version https://git-lfs.github.com/spec/v1\n", "git lfs pull"),
        ("login.hgt", b"<!DOCTYPE html><html>", "web page"),
        ("photo.png", b"\xff\xd8\xff\xe0", "not the kind of image"),
        ("map.nc", b"CDF\x01", "gdal_translate"),
    ] {
        assert_refused(scratch.write(name, contents), &[cause]);
    }
    let nothing: [&Path; 0] = [];
    assert!(Elevation::open(&nothing, &ImportSettings::default()).unwrap_err().to_string().contains("list is empty"));
}

#[test]
#[cfg(unix)]
fn pipes_and_loops_of_links_do_not_hang() {
    let scratch = Scratch::new();
    std::os::unix::fs::symlink(scratch.path(), scratch.path().join("again")).unwrap();
    assert_refused(scratch.path(), &["holds no"]);
    let pipe = scratch.path().join("pipe.tif");
    assert!(std::process::Command::new("mkfifo").arg(&pipe).status().unwrap().success());
    assert_refused(&pipe, &["pipe"]);
    assert_refused(scratch.path(), &["pipe.tif", "is a pipe"]);
}

#[test]
fn senseless_settings_are_refused_by_their_key() {
    let path = fixture("sparse-zero.tif");
    assert_refused_with(&path, |set| set.size = Some([0, 5]), &["terrain.size"]);
    assert_refused_with(&path, |set| set.spacing = Some([1.0, -1.0]), &["terrain.spacing"]);
    assert_refused_with(&path, |set| set.spacing = Some([f64::NAN, 1.0]), &["terrain.spacing"]);
    assert_refused_with(&path, |set| set.height_scale = Some(f64::INFINITY), &["terrain.height_scale"]);
    assert_refused_with(&path, |set| set.height_offset = Some(f64::NAN), &["terrain.height_offset"]);
    assert_mentions(&open_with(&path, |set| set.size = Some([5, 5])).info().warnings, "terrain.size is ignored");
}

#[test]
fn rows_that_do_not_exist_are_an_error() {
    let mut file = open(fixture("sparse-zero.tif"));
    for (first_row, samples) in [(0, 20), (17, 38), (u32::MAX, 19)] {
        let error = file.read_rows(first_row, &mut vec![0.0; samples]).unwrap_err();
        assert!(error.to_string().contains("not whole rows of its 19 x 18"), "{error}");
    }
}

#[test]
fn a_map_too_large_for_memory_is_sent_to_bake() {
    let scratch = Scratch::new();
    let error = open(scratch.write("vast.tif", one_strip_tiff([40_000; 2], 8, &[1], &[]))).read_all().unwrap_err();
    assert!(matches!(error.kind, FormatErrorKind::TooLarge(_)) && error.to_string().contains("orogen bake"), "{error}");
}

#[test]
fn export_is_a_numpy_array_of_rows_with_nan_for_voids() {
    let scratch = Scratch::new();
    let (whole, slice) = (scratch.path().join("whole.npy"), scratch.path().join("slice.npy"));
    let mut file = open(fixture("voids/9999.tif"));
    let heights = file.read_all().unwrap();
    write_npy(&mut file, &whole).unwrap();
    write_npy_slice(&slice, SIZE, &heights).unwrap();
    let bytes = fs::read(&whole).unwrap();
    assert_eq!(bytes, fs::read(&slice).unwrap());
    let (header, data) = bytes.split_at(128);
    let fields = "{'descr': '<f4', 'fortran_order': False, 'shape': (18, 19), }";
    assert_eq!(header, [b"\x93NUMPY\x01\x00\x76\x00", format!("{fields:117}\n").as_bytes()].concat());
    assert_same(
        &data.as_chunks().0.iter().map(|&value| f32::from_le_bytes(value)).collect::<Vec<_>>(),
        &heights,
        "export",
    );

    let mut damaged = open(scratch.write("damaged.tif", one_strip_tiff([2, 2], 8, &[1], &[])));
    assert!(write_npy(&mut damaged, &whole).unwrap_err().to_string().contains("damaged.tif"));
    assert!(write_npy_slice(&whole, [2, 2], &[0.0]).unwrap_err().to_string().contains("do not fill 2 x 2"));
    assert_eq!(fs::read(&whole).unwrap(), bytes, "a failed export leaves the old file");
}
