//! Culling against a depth pyramid, as steps that the caller puts its own draws between.
//!
//! 1. [`select_early`](Occlusion::select_early) gives the objects that showed last time, to be drawn outright.
//! 2. [`build_pyramid`](Occlusion::build_pyramid) reduces the depth that they and all else have left.
//! 3. [`cull_late`](Occlusion::cull_late) tests the boxes of the other objects against it.
//! 4. From [`begin_late`](Occlusion::begin_late) to [`end_late`](Occlusion::end_late) those are drawn, each under the
//!    result of its test.

use super::predicates::{lend_predicates, make_predicates, take_back_predicates};
use super::proxy::ProxyView;
use super::traversal::Walk;
use super::{Hierarchy, Occlusion, OcclusionSettings, Pyramid, Selected};
use crate::error::{Error, Result};
use crate::gpu::{Frame, Pass, SampledDepth, Use};
use crate::view::View;

const NO_PYRAMID: Error = Error::Misuse("the early objects were not selected before the pyramid was used");

impl Occlusion {
    pub(crate) fn select_early(&mut self, pass: &Pass<'_, '_>, view: &View, tree: &Hierarchy) -> Result<&[Selected]> {
        Pyramid::fit(&mut self.pyramid, &self.programs.device, pass, view)?;
        let query_set = self.query_sets.current()?;
        let mut walk = Walk {
            state: &mut self.traversal,
            tree,
            view: &ProxyView::new(view, pass.size()),
            // A test against the pyramid costs next to nothing, so no visibility is assumed.
            settings: &OcclusionSettings { visible_frames: 1, ..self.settings },
            queries: &mut |proxy, purpose| query_set.add_test(&[proxy], purpose).map(|(test, _)| test),
            stats: &mut self.stats,
            counts_samples: false,
        };
        walk.split(&mut self.shown);
        Ok(&self.shown)
    }

    /// Outside rendering. It leaves the pyramid in `Use::ComputeStorage`.
    pub(crate) fn build_pyramid(&mut self, frame: &mut Frame<'_>, depth: SampledDepth) -> Result<()> {
        let pyramid = self.pyramid.as_ref().ok_or(NO_PYRAMID)?;
        self.programs.pyramid.build(frame, &self.programs.device, depth, pyramid, self.query_sets.current()?)
    }

    /// Outside rendering. It returns the pyramid, for objects that are in no hierarchy and test themselves.
    pub(crate) fn cull_late(&mut self, frame: &mut Frame<'_>) -> Result<&Pyramid> {
        let (pyramid, query_set) = (self.pyramid.as_ref().ok_or(NO_PYRAMID)?, self.query_sets.current()?);
        self.predicates = None;
        if !query_set.fresh().is_empty() {
            self.programs.pyramid.test(frame, pyramid, query_set);
            self.predicates =
                Some(make_predicates(frame, &mut self.programs.predicate, query_set, Use::ComputeStorage)?);
        }
        Ok(pyramid)
    }

    /// The objects to draw now, each after `Pass::set_predicate`. `end_late` must follow, even if drawing them fails.
    pub(crate) fn begin_late(&mut self, pass: &mut Pass<'_, '_>) -> Result<&[Selected]> {
        if let Some(predicates) = self.predicates.take() {
            lend_predicates(pass, predicates, self.query_sets.current()?);
        }
        let late = &self.traversal.to_draw;
        self.shown.extend(late.iter().filter(|object| object.predicate.is_none()));
        Ok(late)
    }

    pub(crate) fn end_late(&mut self, pass: &mut Pass<'_, '_>) -> Result<()> {
        let query_set = self.query_sets.current()?;
        take_back_predicates(pass, query_set);
        self.stats.overflows = query_set.overflows();
        Ok(())
    }
}
