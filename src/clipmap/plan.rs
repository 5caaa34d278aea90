//! Decides which strips of which textures a frame recomputes, and reads their residuals from the source. A *residual*
//! is the difference between a height and what interpolating the next coarser level predicts for it.
//!
//! The ring of level `l` takes its vertices from the heights of level `l`, and its normals from the heights of level
//! `l - 1`. So each level of heights is kept over the extent of the next coarser ring. That also leaves enough margin
//! for the four samples that interpolation reads, and for shadows.

use glam::{DVec2, IVec2};

use super::layout::Layout;
use super::window::Window;
use crate::error::Error;
use crate::terrain::subdivision::{children, parents, subtract_prediction};
use crate::terrain::{Region, SourceError, Terrain, Urgency};

/// Strips of data are read into working space of about this size.
const MAX_SAMPLES_PER_STRIP: usize = 1 << 16;

/// A rectangle of one level's texture.
#[derive(Clone, Copy, Debug)]
pub(super) struct Strip {
    pub level: i32,
    pub region: Region,
}

/// Takes the residuals of a strip of data, and its holes if the source has any, to the device.
pub(super) type Upload<'a> = dyn FnMut(Strip, &[f32], &[bool]) -> Result<(), Error> + 'a;

/// Why a ring could not be brought up to date.
pub(super) enum UpdateError {
    /// The source has not loaded the data yet, or the frame's budget is spent. A later frame carries on.
    Pending,
    /// The source failed to read a strip.
    Source(SourceError),
    /// The same strip failed before, and the window has not moved since.
    SourceAgain,
    Device(Error),
}

/// Limits on the work of one frame.
pub(super) struct FrameBudget {
    /// How many more heights may be updated.
    pub samples: usize,
    /// The most that fit one upload.
    pub samples_per_strip: usize,
    /// Whether to block on a source that is not ready.
    pub wait: bool,
}

/// The work of a frame, each list from coarse to fine.
#[derive(Default)]
pub(super) struct Strips {
    pub heights: Vec<Strip>,
    pub shadows: Vec<Strip>,
    pub shading: Vec<Strip>,
}

#[derive(Clone, Default)]
struct HeightWindow {
    window: Window,
    /// Where the window was going when a read failed. The read is not tried again until that changes.
    failed_at: Option<Region>,
}

struct Scratch {
    heights: Vec<f32>,
    coarse: Vec<f32>,
    rows: Vec<f32>,
    holes: Vec<bool>,
}

pub(super) struct Planner {
    layout: Layout,
    /// From level -1 up.
    heights: Vec<HeightWindow>,
    /// By ring, in the ring's own samples; empty without shadows.
    shadows: Vec<Window>,
    /// By ring, in samples of the next finer level.
    shading: Vec<Window>,
    scratch: Scratch,
    pub strips: Strips,
}

impl Planner {
    pub fn new(layout: Layout, levels: u32, shadows: bool) -> Self {
        let levels = levels as usize;
        // Room for the two strips of every level, so that ordinary motion never grows a list.
        let strips = || Vec::with_capacity(4 * levels + 4);
        Self {
            layout,
            heights: vec![HeightWindow::default(); levels + 1],
            shadows: vec![Window::default(); if shadows { levels } else { 0 }],
            shading: vec![Window::default(); levels],
            scratch: Scratch::new(layout),
            strips: Strips { heights: strips(), shadows: strips(), shading: strips() },
        }
    }

    pub fn coarsest(&self) -> i32 {
        self.shading.len() as i32 - 1
    }

    /// The samples of `level` that its texture of heights holds for `viewer`.
    pub fn height_window(&self, terrain: &Terrain, level: i32, viewer: DVec2) -> Region {
        let window = match level == self.coarsest() {
            true => self.layout.ring(level as u32, viewer).grown(shadow_steps(self.layout, true) + 1),
            false => self.layout.ring((level + 1) as u32, viewer).finer(1).grown(1),
        };
        window.intersection(terrain.extent(level))
    }

    /// Plans all that the ring of `level` needs, given that every coarser ring is up to date.
    pub fn update_ring(
        &mut self,
        terrain: &Terrain,
        level: i32,
        viewer: DVec2,
        budget: &mut FrameBudget,
        upload: &mut Upload<'_>,
    ) -> Result<(), UpdateError> {
        if level == self.coarsest() {
            // With no coarser ring to stand in for it, this one is not held to the budget.
            let mut unlimited = FrameBudget { samples: usize::MAX, ..*budget };
            self.update_heights(terrain, level, viewer, &mut unlimited, upload)?;
            self.update_heights(terrain, level - 1, viewer, &mut unlimited, upload)?;
        } else {
            self.update_heights(terrain, level - 1, viewer, budget, upload)?;
        }
        let ring = self.layout.ring(level as u32, viewer);
        let fill = |window: &mut Window, target: Region, strips: &mut Vec<Strip>| {
            while let Some(region) = window.next_strip(target, usize::MAX) {
                strips.push(Strip { level, region });
                window.mark_filled(region);
            }
        };
        if let Some(window) = self.shadows.get_mut(level as usize) {
            fill(window, ring.intersection(terrain.extent(level)), &mut self.strips.shadows);
        }
        let shaded = ring.finer(1).intersection(terrain.extent(level - 1));
        fill(&mut self.shading[level as usize], shaded, &mut self.strips.shading);
        Ok(())
    }

    fn update_heights(
        &mut self,
        terrain: &Terrain,
        level: i32,
        viewer: DVec2,
        budget: &mut FrameBudget,
        upload: &mut Upload<'_>,
    ) -> Result<(), UpdateError> {
        let (target, is_predicted) = (self.height_window(terrain, level, viewer), level < self.coarsest());
        let HeightWindow { window, failed_at } = &mut self.heights[(level + 1) as usize];
        if *failed_at == Some(target) {
            return Err(UpdateError::SourceAgain);
        }
        let data_level = u32::try_from(level).ok().filter(|level| *level >= terrain.detail_levels());
        // Asking for the whole window lets all its tiles load at once, and keeps those in use in the source's cache.
        let mut requested = budget.wait;
        let strip_samples = budget.samples_per_strip.min(MAX_SAMPLES_PER_STRIP);
        while let Some(region) = window.next_strip(target, strip_samples.min(budget.samples)) {
            if !window.has_stale() {
                if budget.samples == 0 {
                    return Err(UpdateError::Pending);
                }
                budget.samples = budget.samples.saturating_sub(region.len());
            }
            if let Some(level) = data_level {
                let ready = |level, region| terrain.request(level, region, Urgency::Now);
                if !std::mem::replace(&mut requested, true)
                    && !(ready(level, target) & ready(level + 1, parents(target)))
                {
                    return Err(UpdateError::Pending);
                }
                self.scratch.read_residuals(terrain, level, region, is_predicted).map_err(|error| {
                    *failed_at = Some(target);
                    UpdateError::Source(error)
                })?;
                upload(Strip { level: level as i32, region }, &self.scratch.heights, &self.scratch.holes).map_err(
                    |error| match error {
                        Error::BudgetFull { .. } => UpdateError::Pending,
                        other => UpdateError::Device(other),
                    },
                )?;
            }
            // The coarsest level has no prediction, so its residuals are its heights.
            if is_predicted {
                self.strips.heights.push(Strip { level, region });
            }
            window.mark_filled(region);
        }
        Ok(())
    }

    /// Marks as stale every texel that depends on the samples in `changed`, a region of the source's finest level.
    pub fn mark_changed(&mut self, terrain: &Terrain, changed: Region) {
        let changed = changed.intersection(terrain.extent(terrain.detail_levels() as i32));
        if changed.is_empty() {
            return;
        }
        let mut heights = self.mark_heights(terrain, self.coarsest(), changed, Region::default());
        let (mut shadows, mut shading) = (Region::default(), Region::default());
        for level in (0..=self.coarsest()).rev() {
            let reach = shadow_steps(self.layout, level == self.coarsest()) + 2;
            if let Some(window) = self.shadows.get_mut(level as usize) {
                shadows = heights.union(shadows.finer(1)).grown(reach).intersection(terrain.extent(level));
                window.mark_stale(shadows);
            }
            heights = self.mark_heights(terrain, level - 1, changed, heights);
            shading = heights
                .union(shading.finer(1))
                .union(shadows.finer(1))
                .grown(1)
                .intersection(terrain.extent(level - 1));
            self.shading[level as usize].mark_stale(shading);
        }
    }

    /// Marks and returns the heights of `level` that were changed, or are predicted from `coarser` ones that were.
    fn mark_heights(&mut self, terrain: &Terrain, level: i32, changed: Region, coarser: Region) -> Region {
        let mut stale = children(coarser);
        if let Ok(steps) = u32::try_from(level - terrain.detail_levels() as i32) {
            // Only samples on this level's grid are in it, and those on the map's far edges.
            let on_grid = |sample: IVec2| (sample + (1 << steps) - 1) >> steps;
            let at_edge = changed.end.cmpeq(terrain.extent(terrain.detail_levels() as i32).end);
            let direct = Region::new(
                on_grid(changed.start),
                IVec2::select(at_edge, terrain.extent(level).end, on_grid(changed.end)),
            );
            stale = stale.union(direct);
        }
        let layer = &mut self.heights[(level + 1) as usize];
        layer.window.mark_stale(stale);
        layer.failed_at = None;
        stale.intersection(terrain.extent(level))
    }

    /// Has all shadows and shading recomputed, as when the sun moves.
    pub fn invalidate_lighting(&mut self) {
        self.shadows.fill(Window::default());
        self.shading.fill(Window::default());
    }

    pub fn invalidate_all(&mut self) {
        self.heights.fill(HeightWindow::default());
        self.invalidate_lighting();
    }

    #[cfg(test)]
    pub fn held(&self, level: usize) -> [Region; 3] {
        [self.heights[level].window.held, self.shadows[level].held, self.shading[level].held]
    }
}

/// How many cells a ring's shadow pass steps towards the sun. The coarser ring's shadows account for the ground beyond.
/// More steps would leave the textures. The coarsest ring has no such help, so it uses all of its margin.
pub(super) fn shadow_steps(layout: Layout, is_coarsest: bool) -> i32 {
    if is_coarsest { ((layout.n + 1) / 4 - 1).min(63) } else { ((layout.n + 1) / 8).min(12) }
}

impl Scratch {
    /// Has room for the largest strip from the start, so that no later frame allocates.
    fn new(layout: Layout) -> Self {
        let samples =
            MAX_SAMPLES_PER_STRIP.min(layout.texture_side().pow(2) as usize) + 4 * layout.texture_side() as usize;
        let room = || Vec::with_capacity(samples);
        Self { heights: room(), coarse: room(), rows: room(), holes: Vec::with_capacity(samples) }
    }

    fn read_residuals(
        &mut self,
        terrain: &Terrain,
        level: u32,
        region: Region,
        is_predicted: bool,
    ) -> Result<(), SourceError> {
        self.heights.resize(region.len(), 0.0);
        terrain.read_data(level, region, &mut self.heights)?;
        if is_predicted {
            let coarse_region = terrain.clamp(level + 1, parents(region));
            self.coarse.resize(coarse_region.len(), 0.0);
            terrain.read_data(level + 1, coarse_region, &mut self.coarse)?;
            subtract_prediction(&mut self.heights, region, &self.coarse, coarse_region, &mut self.rows);
        }
        if terrain.source().has_holes() {
            self.holes.resize(region.len(), false);
            terrain.source().read_holes(level - terrain.detail_levels(), region, &mut self.holes)?;
        }
        Ok(())
    }
}
