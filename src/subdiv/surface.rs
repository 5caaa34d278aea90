//! One surface on the device, and what it needs done.

use std::mem::offset_of;
use std::ops::Range;
use std::sync::Arc;

use bytemuck::{Pod, Zeroable};
use glam::{DAffine3, Vec3, Vec4};

use super::constants::{ADAPTIVE, UNIFORM};
use super::flatness::flatness_test;
use super::material::SurfaceMaterial;
use super::pools::Pools;
use super::settings::require;
use super::topology::{Plan, Topology, sampler};
use super::uniforms::{RefineBlock, RefineState};
use super::{Displacement, Refinement, SurfaceSettings};
use crate::error::{Error, Result};
use crate::formats::model::{Cage, enclose};
use crate::gpu::{Device, Download, Frame, Tally, Use};
use crate::view::{Bounds, View};

/// The part of a `RefineState` that is read back for the statistics.
#[derive(Clone, Copy, Default, Pod, Zeroable)]
#[repr(C)]
pub(super) struct Counts {
    pub triangles: u32,
    pub vertices: u32,
    /// 1 if the budget ran out, and otherwise 0.
    pub over_budget: u32,
}

/// Where the [`Counts`] lie in the state.
const COUNTS: Range<u64> = offset_of!(RefineState, triangles) as u64..offset_of!(RefineState, seams) as u64;

/// What a surface needs in this frame.
#[derive(Clone, Copy, Default)]
pub(super) struct Job {
    /// Its control points must be evaluated.
    pub has_moved: bool,
    /// Its triangles must be chosen again, and not only moved.
    pub refines: bool,
    pub block: RefineBlock,
}

impl Job {
    pub fn is_needed(&self) -> bool {
        self.has_moved || self.refines
    }
}

pub(super) struct Surface {
    pub plan: Plan,
    pub pools: Pools,
    pub material: SurfaceMaterial,
    pub tiers: Vec<Range<u32>>,
    pub initial_state: Box<RefineState>,
    pub welds: Arc<[u32]>,
    pub is_displaced: bool,
    pub is_detailed: bool,
    pub job: Job,
    /// What it was last refined for; `None` before the first time.
    refined_for: Option<RefineBlock>,
    pub centre: Vec3,
    pub transform: DAffine3,
    /// The cage's, from its centre, as the shaders read them.
    points: Vec<Vec4>,
    are_points_queued: bool,
    are_points_evaluated: bool,
    /// The low and high corner of the box round them.
    bounds: [Vec3; 2],
    /// How far displacement can move the surface out of that box.
    max_displacement: f32,
    pub tally: Option<Tally>,
    download: Download,
    are_counts_requested: bool,
    /// The latest to have arrived.
    pub counts: Counts,
    is_download_free: bool,
}

impl Surface {
    pub fn new(
        device: &Arc<Device>,
        name: &str,
        cage: &Cage,
        settings: &SurfaceSettings,
        max_level: u32,
    ) -> Result<Self> {
        settings.refinement.check()?;
        check_transform(&settings.transform)?;
        let max_displacement = settings.displacement.as_ref().map_or(0.0, Displacement::reach);
        let is_finite = settings.displacement.as_ref().is_none_or(|map| (map.scale + map.offset).is_finite());
        require(is_finite && settings.material.is_finite(), || {
            format!("{name}: its displacement or material is not finite")
        })?;
        let topology = Topology::new(cage, settings, max_level);
        let topology = topology.map_err(|cause| Error::InvalidModel { name: name.into(), cause })?;
        let mut surface = Self {
            pools: Pools::new(device, name, &topology)?,
            material: SurfaceMaterial::new(device, &settings.material, sampler(cage, settings), &topology)?,
            download: Download::new(device, "subdivision counts", COUNTS.end - COUNTS.start)?,
            plan: topology.plan,
            tiers: topology.tiers,
            initial_state: Box::new(topology.state),
            welds: topology.welds.into(),
            is_displaced: settings.displacement.is_some(),
            is_detailed: topology.is_detailed,
            job: Job::default(),
            refined_for: None,
            centre: topology.centre,
            transform: settings.transform,
            points: vec![Vec4::ZERO; cage.points.len()],
            are_points_queued: false,
            are_points_evaluated: false,
            bounds: Default::default(),
            max_displacement,
            tally: None,
            are_counts_requested: true,
            counts: Counts::default(),
            is_download_free: true,
        };
        // Only points that no face uses can have passed the check without being finite.
        surface.move_points(cage.points.iter().map(|point| if point.is_finite() { *point } else { topology.centre }));
        Ok(surface)
    }

    pub fn set_points(&mut self, points: &[Vec3]) -> Result<()> {
        let count = self.points.len();
        require(points.len() == count, || format!("the cage has {count} points, and was given {}", points.len()))?;
        if let Some(index) = points.iter().position(|point| !point.is_finite()) {
            return Err(Error::InvalidSetting(format!("point {index} is not finite")));
        }
        if points.iter().zip(&self.points).any(|(new, old)| new - self.centre != old.truncate()) {
            self.move_points(points.iter().copied());
        }
        Ok(())
    }

    fn move_points(&mut self, points: impl Iterator<Item = Vec3>) {
        self.points.iter_mut().zip(points).for_each(|(old, new)| *old = (new - self.centre).extend(0.0));
        self.bounds = enclose(self.points.iter().map(|point| point.truncate())).unwrap_or_default();
        self.are_points_queued = false;
    }

    /// From the space of the shaders' positions.
    pub fn to_world(&self) -> DAffine3 {
        self.transform * DAffine3::from_translation(self.centre.as_dvec3())
    }

    /// The limit surface lies within the hull of its cage.
    pub fn may_show_in(&self, view: &View) -> bool {
        let ([low, high], to_world) = (self.bounds, self.to_world());
        let centre = to_world.transform_point3(low.midpoint(high).as_dvec3());
        let half = to_world.matrix3.abs() * (0.5 * (high - low) + self.max_displacement).as_dvec3();
        view.frustum.may_see(&Bounds { min: centre - half, max: centre + half })
    }

    pub fn is_refined(&self) -> bool {
        self.refined_for.is_some()
    }

    /// Sends what has changed, and decides the job. Returns whether all has been sent.
    pub fn upload(&mut self, frame: &mut Frame<'_>, view: &View) -> Result<bool> {
        self.job = Job::default();
        let has_maps = self.material.upload(frame)?;
        if !(self.pools.upload(frame)? && self.send_points(frame)?) {
            return Ok(false);
        }
        let block = match self.plan.refinement {
            Refinement::Flatness(pixels) if self.may_show_in(view) => flatness_test(view, &self.to_world(), pixels),
            // It magnifies nothing, and is the same for every view that the surface is out of.
            Refinement::Flatness(_) => {
                RefineBlock { mode: ADAPTIVE, depth: Vec4::W, secant: 1.0, ..RefineBlock::default() }
            }
            Refinement::Level(_) => RefineBlock { mode: UNIFORM, ..RefineBlock::default() },
        };
        let has_moved = !self.are_points_evaluated;
        let refines = self.refined_for != Some(block) || (has_moved && block.per_unit > 0.0);
        self.job = Job { has_moved, refines, block };
        Ok(has_maps && self.are_points_queued)
    }

    fn send_points(&mut self, frame: &mut Frame<'_>) -> Result<bool> {
        let queue = &mut self.pools.points;
        // A set that is partly sent is finished first, so that no frame mixes two.
        if !self.are_points_queued && queue.queued_bytes() == 0 {
            queue.write(0, &self.points);
            (self.are_points_queued, self.are_points_evaluated) = (true, false);
        }
        if queue.queued_bytes() == 0 {
            return Ok(true);
        }
        frame.commands().buffers_barrier(&[Use::ComputeStorage, Use::CopyDestination], &[Use::CopyDestination]);
        queue.send(frame)
    }

    /// Notes that the job has been recorded.
    pub fn finish_job(&mut self) {
        if self.job.is_needed() {
            (self.refined_for, self.are_points_evaluated) = (Some(self.job.block), true);
            self.are_counts_requested &= !self.job.refines;
        }
    }

    /// Has the next frame do everything again, after the shaders were reloaded.
    pub fn invalidate(&mut self) {
        self.are_points_evaluated = false;
        self.refined_for = self.refined_for.map(|block| RefineBlock { count: u32::MAX, ..block });
    }

    /// Reads the counts that have arrived, and asks for newer ones. The state is in [`Use::CopySource`].
    pub fn count(&mut self, frame: &mut Frame<'_>) -> Result<()> {
        if let Some(counts) = self.download.arrived_by(frame)? {
            (self.counts, self.is_download_free) = (bytemuck::pod_read_unaligned(counts), true);
        }
        if self.is_download_free && !self.are_counts_requested {
            self.download.record(frame, &[(&self.pools.state, COUNTS)]);
            (self.is_download_free, self.are_counts_requested) = (false, true);
        }
        self.tally = Some(frame.tally(&self.pools.state, COUNTS.start, 1)?);
        Ok(())
    }
}

pub(super) fn check_transform(transform: &DAffine3) -> Result<()> {
    let is_valid = transform.is_finite() && transform.matrix3.determinant().is_normal();
    require(is_valid, || "a surface's transform must be finite, and must not flatten it".into())
}
