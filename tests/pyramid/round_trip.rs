//! What is baked comes back, at every level.

use orogen::formats::oro::Pyramid;
use orogen::glam::IVec2;
use orogen::terrain::{HeightSource, Region};
use proptest::prelude::*;

use crate::support::*;

const EXTREMES: [f32; 10] = [0.0, -0.0, f32::MAX, f32::MIN, f32::MIN_POSITIVE, 1e-45, -1e-45, 16_777_217.0, 1.0, -3e20];
const KINDS: u32 = 9;

fn height(kind: u32, x: u32, y: u32, seed: u32) -> f32 {
    let (units, random) = (hills(x, y) - 300, hash(x, y, seed));
    match kind {
        0 => units as f32,
        1 => units as f32 * 0.1,
        2 => (f64::from(units) * 0.015_3 - 7.77) as f32,
        3 => units as f32 + random as f32 / u32::MAX as f32,
        4 => f32::from_bits(random),
        5 => EXTREMES[random as usize % EXTREMES.len()],
        6 => units as f32 * 1e30,
        7 if random.is_multiple_of(500) => EXTREMES[(random >> 16) as usize % EXTREMES.len()],
        7 => units as f32,
        _ => 1234.567,
    }
}

fn is_void(pattern: u32, x: u32, y: u32, seed: u32) -> bool {
    match pattern {
        0 => hash(x, y, !seed).is_multiple_of(3),
        1 => hash(x / 40, y / 24, !seed).is_multiple_of(2),
        2 => !hash(x, y, !seed).is_multiple_of(900),
        _ => false,
    }
}

/// Tiny, or on either side of the edge of a tile at one of the first levels.
fn size() -> impl Strategy<Value = [u32; 2]> {
    let long = || prop_oneof![254..262u32, 510..517u32, 1024..1028u32];
    prop_oneof![
        4 => [1..8u32, 1..8u32],
        4 => [1..70u32, 1..70u32],
        3 => (long(), 1..12u32).prop_map(<[u32; 2]>::from),
        3 => (1..12u32, long()).prop_map(<[u32; 2]>::from),
        1 => [255..262u32, 255..262u32],
    ]
}

fn max_error() -> impl Strategy<Value = f64> {
    let awkward = prop::sample::select(vec![1e-300, 1e-42, 1e-6, 0.1, 0.3, 0.5, 1.0, 4.0, 1e28, 1e300]);
    prop_oneof![2 => Just(0.0), 2 => awkward, 1 => 0.0..50.0]
}

proptest! {
    #![proptest_config(seeded(300))]

    #[test]
    fn any_map_keeps_its_bound_at_every_level(
        size in size(),
        max_error in max_error(),
        kinds in [0..KINDS, 0..KINDS],
        void_pattern in 0..6u32,
        seed: u32,
    ) {
        // The data changes character part of the way through.
        let kind = |x, y| kinds[usize::from(x + y > seed % 700)];
        let map = Map::new(size, |x, y| match is_void(void_pattern, x, y, seed) {
            true => f32::NAN,
            false => height(kind(x, y), x, y, seed),
        });
        let valid: Vec<f32> = map.heights.iter().copied().filter(|height| height.is_finite()).collect();
        prop_assume!(!valid.is_empty());
        let baked = map.bake(max_error);
        let exported = export(&baked.path).unwrap();
        map.assert_matches(&exported, max_error);

        let errors = map.heights.iter().zip(&exported).map(|(&a, &b)| (f64::from(a) - f64::from(b)).abs());
        let errors = errors.filter(|error| error.is_finite());
        let rms = (errors.clone().map(|error| error * error).sum::<f64>() / valid.len() as f64).sqrt();
        prop_assert_eq!(baked.report.max_error, errors.fold(0.0, f64::max));
        prop_assert!((baked.report.rms_error - rms).abs() <= 1e-9 * rms);

        let summary = Pyramid::open(&baked.path).unwrap().summary();
        prop_assert_eq!(summary.min, valid.iter().copied().fold(f32::MAX, f32::min));
        prop_assert_eq!(summary.max, valid.iter().copied().fold(f32::MIN, f32::max));
        prop_assert_eq!(summary.missing as usize, map.heights.len() - valid.len());

        let source = stream(&baked.path, 64);
        let all = whole(&source, 0);
        let finest = read(&source, 0, all);
        prop_assert!(finest.iter().all(|height| (summary.min..=summary.max).contains(height)));
        prop_assert!(finest.iter().zip(&exported).all(|(a, b)| b.is_nan() || a.to_bits() == b.to_bits()));
        for level in (0..12).chain([30]) {
            let region = whole(&source, level);
            let mut holes = vec![true; region.len()];
            source.read_holes(level, region, &mut holes).unwrap();
            for ((sample, height), is_hole) in region.samples().zip(read(&source, level, region)).zip(holes) {
                let under = (sample << level).min(all.end - 1);
                assert_eq!(height.to_bits(), finest[all.index_of(under)].to_bits(), "{sample} of level {level}");
                assert_eq!(is_hole, !map.at(under).is_finite(), "{sample} of level {level}");
            }
        }
    }
}

#[test]
fn scaled_integers_cost_about_as_little_as_integers() {
    let bits = |scale: &dyn Fn(i32) -> f32| {
        let map = Map::new([257, 257], |x, y| scale(hills(x, y)));
        let baked = map.bake(0.0);
        map.assert_matches(&export(&baked.path).unwrap(), 0.0);
        baked.bits_a_sample()
    };
    let integers = bits(&|units| units as f32);
    assert!(integers < 3.6, "two bits of noise on smooth hills took {integers} bits");
    let scales: [(&str, &dyn Fn(i32) -> f32); 6] = [
        ("decimetres, in single precision", &|units| units as f32 * 0.1),
        ("Terrain-RGB", &|units| (f64::from(units + 110_000) * 0.1 - 10_000.0) as f32),
        ("Terrarium", &|units| units as f32 / 256.0 + 800.0),
        ("feet", &|units| (f64::from(units) * 0.3048) as f32),
        ("fives", &|units| units as f32 * 5.0),
        ("any scale and offset", &|units| (f64::from(units) * 0.015_37 + 412.3) as f32),
    ];
    for (name, scale) in scales {
        let scaled = bits(scale);
        assert!(scaled < integers + 0.4, "{name} took {scaled} bits, and integers {integers}");
    }
}

#[test]
fn a_looser_bound_gives_a_smaller_file() {
    let map = Map::new([300, 200], whole_metres);
    let sizes = [0.0, 1.0, 4.0, 16.0].map(|bound| map.bake(bound).report.bytes);
    assert!(sizes.is_sorted_by(|larger, smaller| 3 * larger > 4 * smaller), "{sizes:?}");
}

#[test]
fn a_lossy_map_has_no_seam_between_tiles() {
    let baked = Map::new([769, 769], whole_metres).bake(30.0);
    let source = stream(&baked.path, 64);
    // The mean step to a column or row from the one before it.
    let step = |across: IVec2, at: i32| {
        let [before, after] = [at - 1, at].map(|at| Region::inclusive(across * at, across * at + 768 * (1 - across)));
        let (before, after) = (read(&source, 0, before), read(&source, 0, after));
        before.iter().zip(after).map(|(before, after)| (before - after).abs()).sum::<f32>() / 769.0
    };
    for (across, edge) in [IVec2::X, IVec2::Y].into_iter().flat_map(|across| [(across, 256), (across, 512)]) {
        let (at_edge, beside) = (step(across, edge), step(across, edge - 1).max(step(across, edge + 1)));
        assert!(at_edge < 1.1 * beside, "{at_edge} m at {edge} along {across}, and {beside} m beside it");
    }
}
