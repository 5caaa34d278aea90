//! Files of version 1, which must decode to the same heights for ever. Never bake them again.

use std::path::{Path, PathBuf};

use orogen::formats::oro::Pyramid;

use crate::support::*;

pub fn path(name: &str) -> PathBuf {
    Path::new(env!("CARGO_MANIFEST_DIR")).join(format!("tests/pyramid/fixtures/{name}-v1.oro"))
}

/// Checks a fixture against the heights that it was baked from. Lossy heights and the fill of voids have no formula,
/// so a checksum pins them.
fn check(name: &str, source: &Map, max_error: f64, checksum: u32) {
    source.assert_matches(&export(&path(name)).unwrap(), max_error);
    let heights = stream(&path(name), 32);
    let bytes: Vec<u8> = read(&heights, 0, whole(&heights, 0)).into_iter().flat_map(f32::to_le_bytes).collect();
    assert_eq!(crc32fast::hash(&bytes), checksum, "{name}");
}

#[test]
fn integers_with_voids_and_a_georeference() {
    let source = Map::new([262, 10], |x, y| if (x + y) % 90 < 12 { f32::NAN } else { whole_metres(x, y) });
    check("integers", &source, 0.0, 0x46aa_f185);
    let pyramid = Pyramid::open(path("integers")).unwrap();
    let (info, place) = (pyramid.info(), pyramid.info().georeference.as_ref().unwrap());
    assert_eq!((info.size, info.spacing, &info.notes[..]), ([262, 10], [25.0; 2], &["Generated.".to_owned()][..]));
    assert_eq!((place.first_sample, place.step), ([500_012.5, 4_000_237.5], [25.0; 2]));
    assert_eq!((place.crs.as_str(), place.unit.as_str()), ("EPSG:32633", "metre"));
}

#[test]
fn decimetres() {
    check("decimetres", &Map::new([33, 40], |x, y| whole_metres(x, y) * 0.1), 0.0, 0xd027_2a36);
}

#[test]
fn floats_that_need_corrections() {
    let height = |x, y| match hash(x, y, 7) {
        random if random.is_multiple_of(50) => -0.0,
        random => (hills(x, y) - 250) as f32 + (random >> 8) as f32 / 1e7,
    };
    check("floats", &Map::new([24, 21], height), 0.0, 0x142f_ca3c);
}

#[test]
fn lossy_with_voids() {
    let source = Map::new([530, 520], |x, y| if x > 400 && y < 70 { f32::NAN } else { whole_metres(x, y) });
    check("lossy", &source, 20.0, 0x7037_87aa);
}
