//! Flies across a large pyramid as the viewer would, and compares its frames with those on a small one.

use std::path::Path;
use std::time::Instant;

use orogen::clipmap::Clipmap;
use orogen::formats::oro::Pyramid;
use orogen::glam::DVec2;
use orogen::standalone::Headless;
use orogen::terrain::stream::{StreamSettings, StreamedHeights, Workers};
use orogen::terrain::{Terrain, TerrainSettings};

use crate::Outcome;
use crate::frames::{self, Sample, median, quantile};

/// Rings that fit on the small map, so that both maps have the same triangles to draw.
const SHARED_LEVELS: u32 = 4;
/// Each map is sampled at this many places, for this many frames each.
const STOPS: u32 = 16;
const FRAMES_AT_A_STOP: u32 = 16;
const CROSSING_FRAMES: u32 = 600;
const EYE_HEIGHT: f64 = 600.0;

struct Map {
    terrain: Terrain,
    heights: StreamedHeights,
    /// Metres from the north-west corner to the south-east.
    span: DVec2,
    _workers: Workers,
}

impl Map {
    fn open(path: &Path) -> Outcome<Self> {
        let heights = StreamedHeights::new(Pyramid::open(path)?, &StreamSettings::default());
        let (info, mut settings) = (heights.pyramid().info(), TerrainSettings::default());
        settings.spacing = info.spacing.into();
        let span = DVec2::from(info.size.map(|count| f64::from(count - 1))) * settings.spacing;
        Ok(Self {
            terrain: Terrain::new(std::sync::Arc::new(heights.clone()), &settings)?,
            span,
            _workers: heights.spawn_workers(1)?,
            heights,
        })
    }

    fn clipmap(&self, host: &Headless, levels: Option<u32>) -> Outcome<Clipmap> {
        frames::clipmap(host, &self.terrain, |settings| (settings.levels, settings.budget) = (levels, Some(1 << 19)))
    }

    /// Settles at `place`, then flies on at a cell a frame.
    fn cruise(&self, host: &mut Headless, clipmap: &mut Clipmap, place: DVec2) -> Outcome<Vec<Sample>> {
        let mut camera = frames::camera(frames::over_ground(&self.terrain, place.x, place.y, EYE_HEIGHT)?, 0.0);
        while !frames::frame(host, clipmap, &camera)?.clipmap.complete {}
        let step = |_| {
            camera.eye.x += self.terrain.settings().spacing.x;
            frames::frame(host, clipmap, &camera)
        };
        (0..FRAMES_AT_A_STOP).map(step).collect()
    }
}

pub fn run(large: &Path, small: &Path) -> Outcome {
    let started = Instant::now();
    let large = Map::open(large)?;
    let opened = started.elapsed();
    let mut host = frames::host()?;
    let mut whole = large.clipmap(&host, None)?;
    let camera_at = |along: f64| {
        let place = large.span * DVec2::new(0.01 + 0.98 * along, 0.3 + 0.4 * along);
        frames::camera([place.x, 2200.0, place.y].into(), 0.03)
    };
    while frames::frame(&mut host, &mut whole, &camera_at(0.0))?.frame.draws == 0 {}
    let shown = started.elapsed();
    while !frames::frame(&mut host, &mut whole, &camera_at(0.0))?.clipmap.complete {}
    let [columns, rows] = large.heights.pyramid().info().size;
    println!(
        "{columns} x {rows}: opened in {opened:.2?}, ground shown at {shown:.2?}, every level blended in at {:.2?}",
        started.elapsed()
    );

    let cross = |step| frames::frame(&mut host, &mut whole, &camera_at(f64::from(step) / f64::from(CROSSING_FRAMES)));
    let crossing = (1..=CROSSING_FRAMES).map(cross).collect::<Outcome<Vec<_>>>()?;
    let levels = || crossing.iter().map(|sample| f64::from(sample.clipmap.active_levels));
    println!(
        "crossing at {:.1} km a frame: frames of {:.0} ms, at most {:.0}; CPU at most {:.1} ms; {} of {} levels, at least {}",
        0.98 * large.span.x / 1e3 / f64::from(CROSSING_FRAMES),
        median(crossing.iter().map(|sample| sample.milliseconds)),
        quantile(crossing.iter().map(|sample| sample.milliseconds), 1.0),
        quantile(crossing.iter().map(Sample::cpu_milliseconds), 1.0),
        median(levels()),
        whole.stats().levels,
        quantile(levels(), 0.0),
    );
    drop(whole);

    let small = Map::open(small)?;
    let mut clipmaps = [large.clipmap(&host, Some(SHARED_LEVELS))?, small.clipmap(&host, Some(SHARED_LEVELS))?];
    let mut samples = [Vec::new(), Vec::new()];
    for stop in 0..STOPS {
        // The small map's stops keep the rings on it.
        for (index, (map, margin)) in [(&large, 0.02), (&small, 0.3)].into_iter().enumerate() {
            let place = map.span * (margin + (1.0 - 2.0 * margin) * f64::from(stop) / f64::from(STOPS));
            samples[index].extend(map.cruise(&mut host, &mut clipmaps[index], place)?);
        }
    }
    let [large_time, small_time] =
        samples.each_ref().map(|samples| median(samples.iter().map(|sample| sample.milliseconds)));
    let [large_cpu, small_cpu] = samples.each_ref().map(|samples| median(samples.iter().map(Sample::cpu_milliseconds)));
    println!(
        "with {SHARED_LEVELS} levels: {large_time:.1} ms against {small_time:.1} on the small map, or {:.2} times",
        large_time / small_time
    );
    println!("  of which CPU {large_cpu:.3} ms against {small_cpu:.3}");
    println!(
        "{} tiles decoded; the process peaked at {:.0} MB",
        large.heights.stats().tiles_decoded,
        crate::meter::peak_megabytes()
    );
    Ok(())
}
