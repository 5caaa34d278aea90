//! Real files against what GDAL measured in them. `OROGEN_TEST_DATA` names a folder with `dem/`, `tiff/` and a
//! `SOURCES.md` that has a "Measured:" line for each file.

use std::fs;
use std::path::PathBuf;

use orogen::formats::Raster;
use orogen::formats::elevation::{Elevation, ImportSettings};
use orogen::glam::{IVec2, UVec2};
use orogen::terrain::HeightGrid;
use orogen::terrain::{HeightSource, Region, Voids};

use crate::support::*;

/// Files in encodings that are not read, by a part of their names, and what their refusal must say.
const NOT_READ: [(&str, &str); 4] =
    [("_LERC", "LERC compression"), ("_JPEG", "JPEG compression"), ("_WEBP", "WebP compression"), (".dt0", "is not")];

fn folder() -> PathBuf {
    std::env::var_os("OROGEN_TEST_DATA").expect("OROGEN_TEST_DATA names the folder of real files").into()
}

/// The first `N` numbers after `label`.
fn after<const N: usize>(line: &str, label: &str) -> Option<[f64; N]> {
    let words = line.split_once(label)?.1.split([' ', ',', ';', '(', ')', 'x']);
    words.filter_map(|word| word.parse().ok()).take(N).collect::<Vec<_>>().try_into().ok()
}

#[test]
#[ignore = "needs OROGEN_TEST_DATA"]
fn every_file_matches_its_measured_figures() {
    let sources = fs::read_to_string(folder().join("SOURCES.md")).unwrap();
    for path in ["dem", "tiff"].into_iter().flat_map(|part| files_in(&folder().join(part))) {
        let name = path.file_name().unwrap().to_str().unwrap();
        let entry = sources.split_once(&format!("/{name}`, ")).unwrap().1;
        let line = entry.lines().find(|line| line.contains("Measured:")).unwrap();
        if line.contains("no valid cell") {
            assert_refused(&path, &["no valid sample"]);
            continue;
        }
        if let Some((_, cause)) = NOT_READ.iter().find(|(part_of_name, _)| name.contains(part_of_name)) {
            assert_refused(&path, &[cause]);
            continue;
        }
        let rotated = line.contains("ROTATED");
        if rotated {
            assert_refused(&path, &["rotated"]);
        }
        let mut file = open_with(&path, |set| set.spacing = rotated.then_some([1.0; 2]));
        let (summary, heights, info) = (file.summary().unwrap(), file.read_all().unwrap(), file.info());
        assert_eq!(Some(info.size.map(f64::from)), after(line, "Measured:"), "{name}");
        let valid = heights.iter().filter(|height| !height.is_nan());
        let mean = valid.clone().map(|&height| f64::from(height)).sum::<f64>() / valid.count() as f64;
        let rounding = if line.contains("decoded") { 0.005 } else { 0.0 };
        let [min, max] = after(line, " min ").unwrap();
        let stated_mean = after(line, " mean ").map(|[stated]| (mean, stated));
        for (found, stated) in [(summary.min.into(), min), (summary.max.into(), max)].into_iter().chain(stated_mean) {
            assert!((found - stated).abs() <= rounding + 1e-6 * stated.abs(), "{name}: {found} is not {stated}");
        }
        assert_eq!(summary.missing as f64, after(line, "; nodata ").map_or(0.0, |[_, cells]| cells), "{name}");

        let stated = after(line, "corner ").filter(|_| !rotated);
        assert_eq!(info.georeference.is_some(), stated.is_some(), "{name}");
        if let (Some(found), Some([x, y, dx, dy])) = (&info.georeference, stated) {
            let north = y.max(y + dy * f64::from(info.size[1]));
            assert_close(found.first_sample, [x + dx / 2.0, north - dy.abs() / 2.0], dx * 1e-3);
            assert_close(found.step, [dx, dy.abs()], dx * 1e-7);
            assert!(!line.contains("EPSG:") || line.contains(&format!("; {} ", found.crs)), "{name}: {}", found.crs);
        }
    }
}

#[test]
#[ignore = "needs OROGEN_TEST_DATA"]
fn two_real_tiles_join_along_their_shared_row() {
    let paths = ["N41E001.hgt", "N42E001.hgt"].map(|name| folder().join("dem").join(name));
    let [south, north] = [0, 1].map(|index| open(&paths[index]).read_all().unwrap());
    let joined = Elevation::open(&paths, &ImportSettings::default()).unwrap().read_all().unwrap();
    assert_same(&joined, &[&north, &south[1201..]].concat(), "the mosaic");
}

#[test]
#[ignore = "needs OROGEN_TEST_DATA"]
fn voids_cut_out_of_real_mountains_fill_closer_to_the_truth_than_a_membrane() {
    let truth = open(folder().join("dem/N45E006.hgt")).read_all().unwrap();
    let cut =
        grid_of([1201; 2], |column, row| (column % 100).abs_diff(50).pow(2) + (row % 100).abs_diff(50).pow(2) < 100);
    let holed: Vec<f32> = truth.iter().zip(&cut).map(|(&height, &cut)| if cut { f32::NAN } else { height }).collect();
    let mut filled = vec![0.0; truth.len()];
    let grid = HeightGrid::new(UVec2::splat(1201), holed, Voids::Fill).unwrap();
    grid.read(0, Region::new(IVec2::ZERO, IVec2::splat(1201)), &mut filled).unwrap();

    let inside: Vec<usize> = (0..truth.len()).filter(|&at| cut[at]).collect();
    let mut membrane = filled.clone();
    for &at in inside.iter().cycle().take(300 * inside.len()) {
        membrane[at] = (membrane[at - 1] + membrane[at + 1] + membrane[at - 1201] + membrane[at + 1201]) / 4.0;
    }
    let error =
        |heights: &[f32]| inside.iter().map(|&at| (heights[at] - truth[at]).abs()).filter(|e| !e.is_nan()).sum::<f32>();
    assert!(error(&filled) < 0.8 * error(&membrane), "{} against {}", error(&filled), error(&membrane));
}
