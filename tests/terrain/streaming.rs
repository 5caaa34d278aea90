//! Sources that are slow, damaged or edited, and frames with a budget.

use std::sync::Arc;
use std::sync::atomic::{AtomicU32, Ordering::Relaxed};

use orogen::clipmap::Clipmap;
use orogen::glam::{IVec2, UVec2};
use orogen::standalone::Headless;
use orogen::terrain::{HeightGrid, HeightSource, Region, SourceError, Urgency, Voids};
use orogen::view::Camera;

use crate::common::on_device;
use crate::support::{Shot, clipmap, grid, hills, place, shoot, standing, terrain};

const MAP: [u32; 2] = [600, 500];

/// A grid whose finer levels are not there yet, or are broken.
struct Unreliable {
    grid: Arc<HeightGrid>,
    finest_loaded: AtomicU32,
    finest_sound: u32,
    furthest_ahead: AtomicU32,
}

impl Unreliable {
    fn new(finest_loaded: u32, finest_sound: u32) -> Arc<Self> {
        let grid = grid(MAP, Voids::Fill, hills);
        Arc::new(Self { grid, finest_loaded: finest_loaded.into(), finest_sound, furthest_ahead: 0.into() })
    }
}

impl HeightSource for Unreliable {
    fn size(&self) -> Option<UVec2> {
        self.grid.size()
    }

    fn read(&self, level: u32, region: Region, heights: &mut [f32]) -> Result<(), SourceError> {
        assert!(level >= self.finest_loaded.load(Relaxed), "reading level {level} would stall the frame");
        self.grid.read(level, region, heights)?;
        if level < self.finest_sound {
            heights[0] = f32::NAN;
        }
        Ok(())
    }

    fn bounds(&self, region: Region) -> [f32; 2] {
        self.grid.bounds(region)
    }

    fn request(&self, level: u32, region: Region, urgency: Urgency) -> bool {
        if (level, urgency) == (0, Urgency::Ahead) {
            self.furthest_ahead.fetch_max(region.end.x as u32, Relaxed);
        }
        level >= self.finest_loaded.load(Relaxed)
    }
}

fn camera(x: f64) -> Camera {
    standing(&terrain(MAP, 2.0, hills), [x, 500.0], 10.0, [1.0, -1.5, 0.2])
}

fn complete_shot(host: &mut Headless, camera: &Camera) -> Shot {
    shoot(host, &mut clipmap(host, &terrain(MAP, 2.0, hills), 31, |_| {}), camera)
}

/// Draws until the picture is complete, with no crack on the way. Returns it and the active levels of each frame.
fn settle(host: &mut Headless, clipmap: &mut Clipmap, camera: &Camera) -> (Shot, Vec<u32>) {
    let mut levels = Vec::new();
    loop {
        let shot = shoot(host, clipmap, camera);
        levels.push(clipmap.stats().active_levels);
        assert!(shot.sky_pixels() == 0 && levels.len() < 200, "{levels:?}");
        if clipmap.stats().complete {
            return (shot, levels);
        }
    }
}

#[test]
fn a_slow_source_is_never_read_early_and_its_levels_blend_in() {
    on_device(48, 36, |host| {
        let source = Unreliable::new(u32::MAX, 0);
        let mut clipmap = clipmap(host, &place(source.clone(), [2.0; 2], |_| {}), 31, |_| {});
        assert_eq!((shoot(host, &mut clipmap, &camera(600.0)).stats.draws, clipmap.stats().complete), (0, false));
        source.finest_loaded.store(2, Relaxed);
        for _ in 0..60 {
            assert_eq!(shoot(host, &mut clipmap, &camera(600.0)).stats.draws > 0, !clipmap.stats().complete);
        }
        assert_eq!(clipmap.stats().levels - clipmap.stats().active_levels, 3);

        source.finest_loaded.store(0, Relaxed);
        let (shot, levels) = settle(host, &mut clipmap, &camera(600.0));
        assert!(levels.is_sorted() && (10..20).contains(&levels.len()), "{levels:?}");
        assert_eq!(shot.differences(&complete_shot(host, &camera(600.0)), 0.0, 0), 0);

        // Heading east from column 300, it asks for more than the 31 columns that it needs on that side.
        shoot(host, &mut clipmap, &camera(602.0));
        assert!(source.furthest_ahead.load(Relaxed) > 355);
    });
}

#[test]
fn fast_flight_under_a_budget_loses_detail_but_never_cracks() {
    on_device(48, 36, |host| {
        let mut clipmap = clipmap(host, &terrain(MAP, 2.0, hills), 31, |settings| settings.budget = Some(500));
        let all = *settle(host, &mut clipmap, &camera(200.0)).1.last().unwrap();
        for step in 1..15 {
            let shot = shoot(host, &mut clipmap, &camera(200.0 + 50.0 * f64::from(step)));
            assert!(shot.sky_pixels() == 0 && clipmap.stats().active_levels < all);
            assert!(shot.stats.uploaded_bytes <= 4 * (500 + 64), "{:?}", shot.stats);
        }
        assert_eq!(
            settle(host, &mut clipmap, &camera(900.0)).0.differences(&complete_shot(host, &camera(900.0)), 0.0, 0),
            0
        );
    });
}

#[test]
fn a_source_that_fails_is_reported_once_and_drawn_coarser() {
    on_device(48, 36, |host| {
        let mut clipmap = clipmap(host, &place(Unreliable::new(0, 1), [2.0; 2], |_| {}), 31, |_| {});
        let levels = settle(host, &mut clipmap, &camera(600.0)).1;
        assert_eq!(levels, [clipmap.stats().levels - 2]);
        assert!(clipmap.take_source_error().unwrap().to_string().contains("NaN"));
        assert_eq!(shoot(host, &mut clipmap, &camera(600.0)).sky_pixels(), 0);
        assert!(clipmap.take_source_error().is_none());
    });
}

#[test]
fn an_edit_shows_in_the_next_frame_and_updates_only_its_surroundings() {
    let source = grid(MAP, Voids::Fill, hills);
    let edited = place(source.clone(), [2.0; 2], |_| {});
    on_device(48, 36, |host| {
        let (mut live, camera) =
            (clipmap(host, &edited, 63, |_| {}), standing(&edited, [600.0, 500.0], 10.0, [1.0, 0.5, 0.0]));
        let before = shoot(host, &mut live, &camera);
        // A tower that rises into view from a block that was culled.
        let tower = Region::new(IVec2::new(309, 249), IVec2::new(312, 252));
        source.write(tower, &[600.0; 9]).unwrap();
        live.mark_changed(tower);
        let after = shoot(host, &mut live, &camera);
        assert!(live.stats().updated_texels * 50 < live.stats().texels, "{:?}", live.stats());
        assert!(after.differences(&before, 0.01, 8) > 100);
        assert_eq!(after.differences(&shoot(host, &mut clipmap(host, &edited, 63, |_| {}), &camera), 0.0, 0), 0);

        live.mark_changed(Region::new(IVec2::MIN, IVec2::MAX));
        live.mark_changed(Region::new(IVec2::MAX, IVec2::MIN));
        assert_eq!(shoot(host, &mut live, &camera).differences(&after, 0.0, 0), 0);
    });
}
