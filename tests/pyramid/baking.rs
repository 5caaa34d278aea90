//! Baking as a job: its refusals, its progress, and what it leaves on disk.

use std::fs;
use std::ops::ControlFlow;
use std::path::{Path, PathBuf};

use orogen::formats::oro::{BakeSettings, MAX_SIDE, Progress, Pyramid, bake};
use orogen::formats::{FormatError, FormatErrorKind, Raster, RasterInfo};
use tempfile::TempDir;

use crate::support::*;

fn old_file() -> (TempDir, PathBuf) {
    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join("old.oro");
    fs::write(&path, "old").unwrap();
    (folder, path)
}

fn assert_untouched(path: &Path) {
    assert_eq!(fs::read(path).unwrap(), b"old");
    assert_eq!(fs::read_dir(path.parent().unwrap()).unwrap().count(), 1, "a temporary file was left");
}

fn go_on(_: Progress) -> ControlFlow<()> {
    ControlFlow::Continue(())
}

#[test]
fn the_bytes_do_not_depend_on_the_number_of_threads() {
    let map = Map::new([1100, 270], |x, y| if x % 400 < 30 { f32::NAN } else { whole_metres(x, y) * 0.37 });
    let [one, five] = [1, 5].map(|threads| {
        let baked = rayon::ThreadPoolBuilder::new().num_threads(threads).build().unwrap().install(|| map.bake(0.2));
        (fs::read(&baked.path).unwrap(), baked.report)
    });
    assert!(one == five);
    assert_eq!(one.0.len() as u64, one.1.bytes);
}

#[test]
fn a_tall_map_is_read_twice_in_order_and_in_bands() {
    struct Watched {
        map: Map,
        /// The first row of each read, and how many.
        reads: Vec<(u32, usize)>,
    }
    impl Raster for Watched {
        fn info(&self) -> &RasterInfo {
            self.map.info()
        }
        fn read_rows(&mut self, first_row: u32, heights: &mut [f32]) -> Result<(), FormatError> {
            self.reads.push((first_row, heights.len() / 20));
            self.map.read_rows(first_row, heights)
        }
    }
    let (_folder, path) = old_file();
    let map = Map::new([20, 5000], |x, y| if y % 1024 < 9 && x < 9 { f32::NAN } else { whole_metres(x, y) });
    let (mut source, mut seen) = (Watched { map, reads: Vec::new() }, Vec::new());
    let watch = |progress: Progress| {
        seen.push((progress.rows_done, progress.rows_total));
        ControlFlow::Continue(())
    };
    bake(&mut source, &path, &BakeSettings::default(), watch).unwrap();

    let rows_read = source.reads.iter().flat_map(|&(first, count)| first..first + count as u32);
    assert!(rows_read.eq((0..5000).chain(0..5000)) && source.reads.len() > 4);
    assert!(seen.is_sorted() && seen[0] == (0, 10_000) && seen.ends_with(&[(10_000, 10_000)]), "{seen:?}");
    source.map.assert_matches(&export(&path).unwrap(), 0.0);
}

#[test]
fn an_interrupt_at_any_point_leaves_the_old_file() {
    let (_folder, path) = old_file();
    let mut map = Map::new([8, 2500], whole_metres);
    for stop_at in 0.. {
        let mut calls = 0..;
        let interrupt =
            |_| if calls.next() == Some(stop_at) { ControlFlow::Break(()) } else { ControlFlow::Continue(()) };
        let Err(error) = bake(&mut map, &path, &BakeSettings::default(), interrupt) else {
            assert!(stop_at > 4);
            return;
        };
        assert!(matches!(error.kind, FormatErrorKind::Cancelled), "{error}");
        assert_untouched(&path);
    }
}

/// A limit on file size stands in for a full disk. It binds a whole process, so the test runs itself again under one.
#[cfg(unix)]
#[test]
fn a_failed_write_leaves_the_old_file() {
    const OUTPUT: &str = "OROGEN_TEST_LIMITED_OUTPUT";
    if let Some(path) = std::env::var_os(OUTPUT) {
        let noise = Map::new([300, 300], |x, y| hash(x, y, 1) as f32);
        println!("{}", noise.bake_to(path.as_ref(), 0.0).unwrap_err());
        return;
    }
    // The scratch file fails under the first limit, and the output under the second.
    for blocks in [1, 64] {
        let (_folder, path) = old_file();
        let mut command = std::process::Command::new("sh");
        command.args(["-c", &format!("trap '' XFSZ; ulimit -f {blocks}; exec \"$@\""), "sh"]);
        command.arg(std::env::current_exe().unwrap()).args(["a_failed_write_leaves_the_old_file", "--nocapture"]);
        let said = String::from_utf8(command.env(OUTPUT, &path).output().unwrap().stdout).unwrap();
        assert!(said.contains("old.oro: File too large"), "{said}");
        assert_untouched(&path);
    }
}

#[test]
fn a_source_that_fails_or_changes_leaves_the_old_file() {
    struct Unreliable {
        map: Map,
        on_second_read: fn(&mut Map) -> Result<(), FormatError>,
        reads: u32,
    }
    impl Raster for Unreliable {
        fn info(&self) -> &RasterInfo {
            self.map.info()
        }
        fn read_rows(&mut self, first_row: u32, heights: &mut [f32]) -> Result<(), FormatError> {
            self.reads += 1;
            if self.reads == 2 {
                (self.on_second_read)(&mut self.map)?;
            }
            self.map.read_rows(first_row, heights)
        }
    }
    let (_folder, path) = old_file();
    let outcome = |on_second_read| {
        let mut source = Unreliable { map: Map::new([50, 50], whole_metres), on_second_read, reads: 0 };
        let error = bake(&mut source, &path, &BakeSettings::default(), go_on).unwrap_err();
        assert_untouched(&path);
        error.to_string()
    };
    assert_eq!(outcome(|_| Err(FormatError::invalid("in.tif", "is cut short"))), "in.tif: is cut short");
    let reverse = |map: &mut Map| {
        map.heights.reverse();
        Ok(())
    };
    assert!(outcome(reverse).contains("changed while it was being read"));
}

#[test]
fn bad_requests_are_refused_with_their_cause() {
    let (_folder, path) = old_file();
    let refusal = |map: &Map, max_error| {
        let message = map.bake_to(&path, max_error).unwrap_err().to_string();
        assert!(message.contains("old.oro"), "{message}");
        assert_untouched(&path);
        message
    };
    let good = Map::new([4, 4], whole_metres);
    let claiming = |size, spacing| Map { info: RasterInfo::new(size, spacing), ..good.clone() };
    for bound in [-1.0, f64::NAN, f64::INFINITY] {
        assert!(refusal(&good, bound).contains("maximum error"));
    }
    assert!(refusal(&Map::new([40, 4], |_, _| f32::NAN), 0.0).contains("no height at all"));
    assert!(refusal(&claiming([0, 4], [1.0; 2]), 0.0).contains("0 x 4 samples"));
    assert!(refusal(&claiming([MAX_SIDE + 1, 1], [1.0; 2]), 0.0).contains("limit"));
    assert!(refusal(&claiming([MAX_SIDE; 2], [1.0; 2]), 0.0).contains("limit"));
    assert!(refusal(&claiming([4, 4], [1.0, 0.0]), 0.0).contains("spacing"));
}

#[test]
fn a_pyramid_can_be_baked_again_over_itself() {
    let mut map = Map::new([270, 300], |x, y| if x == y { f32::NAN } else { whole_metres(x, y) });
    map.info.spacing = [21.5, 30.75];
    map.info.notes = vec!["Feet became metres.".into(), "Größe".into()];
    map.info.warnings = vec!["The tiles overlap.".into()];
    let baked = map.bake(0.0);
    let mut first = Pyramid::open(&baked.path).unwrap().into_raster();
    bake(&mut first, &baked.path, &BakeSettings::with_max_error(2.5), go_on).unwrap();

    let second = Pyramid::open(&baked.path).unwrap();
    map.info.format = "Orogen pyramid, version 1, within 2.5 m".into();
    assert_eq!((second.info(), second.max_error()), (&map.info, 2.5));
    map.assert_matches(&export(&baked.path).unwrap(), 2.5);
}

#[test]
fn rows_can_be_read_in_any_order_but_not_off_the_map() {
    let map = Map::new([7, 1100], whole_metres);
    let baked = map.bake(0.0);
    let (mut raster, mut rows) = (Pyramid::open(&baked.path).unwrap().into_raster(), [0.0; 14]);
    for first in [1098, 255, 0, 767, 511] {
        raster.read_rows(first, &mut rows).unwrap();
        assert_eq!(rows, map.heights[7 * first as usize..][..14]);
    }
    for (first_row, samples) in [(1099, 14), (0, 8)] {
        let error = raster.read_rows(first_row, &mut rows[..samples]).unwrap_err();
        assert!(error.to_string().contains("not whole rows of its 7 x 1100"), "{error}");
    }
}
