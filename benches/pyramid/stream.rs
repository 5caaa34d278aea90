//! What a render thread pays for tiles that are resident.

use std::hint::black_box;
use std::path::Path;

use orogen::formats::oro::Pyramid;
use orogen::glam::IVec2;
use orogen::terrain::stream::{StreamSettings, StreamedHeights};
use orogen::terrain::{HeightSource, Region, Urgency};

use crate::Outcome;
use crate::large::{KEPT_MAX_ERROR, bake_generated};
use crate::meter::measure_repeated;

pub fn resident_calls(scratch: &Path) -> Outcome {
    let path = scratch.join("stream.oro");
    bake_generated([4097; 2], KEPT_MAX_ERROR, &path)?;
    let heights = StreamedHeights::new(Pyramid::open(&path)?, &StreamSettings::default());
    let region = |columns, rows| Region::new(IVec2::splat(200), IVec2::new(200 + columns, 200 + rows));
    let mut samples = vec![0.0; 512 * 512];
    heights.read(0, region(512, 512), &mut samples)?;

    println!("\n| Call, with its tiles resident | Microseconds of CPU time |");
    let time = |name: &str, call: &mut dyn FnMut() -> Outcome| -> Outcome {
        // In batches, so that reading the clock does not count.
        let cost = measure_repeated(|| (0..100).try_for_each(|_| call()))?;
        println!("| {name} | {:.2} |", cost.cpu * 1e6 / 100.0);
        Ok(())
    };
    time("request, 512 x 512", &mut || {
        black_box(heights.request(0, black_box(region(512, 512)), Urgency::Now));
        Ok(())
    })?;
    for side in [128, 3000] {
        time(&format!("bounds, {side} x {side}"), &mut || {
            black_box(heights.bounds(black_box(region(side, side))));
            Ok(())
        })?;
    }
    for [columns, rows] in [[512, 1], [1, 512], [512, 512]] {
        let region = region(columns, rows);
        time(&format!("read, {columns} x {rows}"), &mut || heights.read(0, region, &mut samples[..region.len()]))?;
    }
    Ok(())
}
