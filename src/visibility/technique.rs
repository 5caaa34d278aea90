//! Occlusion culling's three steps: create, prepare and draw.

use super::auto::{AutoChoice, overhead};
use super::programs::Programs;
use super::proxy::ProxyView;
use super::query_sets::QuerySets;
use super::recorder::{DrawObjects, Recorder};
use super::traversal::{Traversal, Walk};
use super::{Culling, Hierarchy, OcclusionSettings, OcclusionStats, Pyramid, Selected};
use crate::error::{Error, Result};
use crate::gpu::{Features, Frame, Gpu, Pass, Predicates, Requirements, Target};
use crate::view::View;

/// What `prepare` fixed for its frame.
#[derive(Clone, Copy)]
struct Plan {
    serial: u64,
    /// At time zero, since only the prepared view's time matters.
    view: View,
    method: Culling,
}

/// Leaves out what is hidden, for one camera.
///
/// It culls the view given to `prepare`, once a frame, in a pass from [`Frame::interruptible_pass`] or from the
/// standalone host. Any other view or pass, such as a shadow cascade, is culled by its frustum and changes nothing.
pub struct Occlusion {
    pub(super) settings: OcclusionSettings,
    pub(super) programs: Programs,
    pub(super) traversal: Traversal,
    pub(super) query_sets: QuerySets,
    pub(super) pyramid: Option<Pyramid>,
    /// The results of the tests against the pyramid, until the late draw takes them.
    pub(super) predicates: Option<Predicates>,
    choice: AutoChoice,
    /// What the prepared view's last pass allowed.
    can_interrupt: bool,
    can_read_depth: bool,
    /// `None` once it has been carried out.
    plan: Option<Plan>,
    /// The objects that the prepared view drew outright.
    pub(super) shown: Vec<Selected>,
    keys: Vec<u64>,
    pub(super) stats: OcclusionStats,
}

impl Occlusion {
    /// What it asks of the device.
    pub const REQUIREMENTS: Requirements = Requirements {
        optional: (Requirements::BASE.optional)
            .union(Features::CONDITIONAL_RENDERING)
            .union(Features::DRAW_INDIRECT_FIRST_INSTANCE)
            .union(Features::OCCLUSION_QUERY_PRECISE),
        ..Requirements::BASE
    };

    /// Creates the pipelines for `target`. Other targets get theirs when first drawn to.
    pub fn new(gpu: &Gpu, target: &Target, settings: &OcclusionSettings) -> Result<Self> {
        gpu.require("occlusion culling", &Self::REQUIREMENTS)?;
        let mut occlusion = Self {
            settings: OcclusionSettings::default(),
            programs: Programs::new(gpu, target)?,
            traversal: Traversal::default(),
            query_sets: QuerySets::default(),
            pyramid: None,
            predicates: None,
            choice: AutoChoice::default(),
            can_interrupt: true,
            can_read_depth: true,
            plan: None,
            shown: Vec::new(),
            keys: Vec::new(),
            stats: OcclusionStats::default(),
        };
        occlusion.configure(settings).map(|()| occlusion)
    }

    /// The settings in force.
    pub fn settings(&self) -> &OcclusionSettings {
        &self.settings
    }

    /// Changes the settings, the method among them, from the next `prepare` on.
    pub fn configure(&mut self, settings: &OcclusionSettings) -> Result<()> {
        settings.check()?;
        if settings.threshold_pixels > 0 {
            self.programs.device.features.require(Features::OCCLUSION_QUERY_PRECISE, "threshold_pixels")?;
        }
        (self.settings, self.choice) = (*settings, AutoChoice::default());
        Ok(())
    }

    /// Commits `objects`, takes in the results of completed frames, and makes this frame's queries ready.
    pub fn prepare(&mut self, frame: &mut Frame<'_>, view: &View, objects: &mut Hierarchy) -> Result<()> {
        let method = self.choose(view, objects.len() as u64 * u64::from(self.settings.object_triangles));
        self.prepare_for(frame, view, objects, method)
    }

    /// The method for the next frame, in which at most that many `triangles` could be saved.
    pub(crate) fn choose(&mut self, view: &View, triangles: u64) -> Culling {
        let could_pay = triangles > overhead(view.size().as_u64vec2().element_product(), 0);
        match self.settings.culling {
            Culling::None => Culling::None,
            _ if !self.can_interrupt => Culling::Frustum,
            Culling::Hiz if !self.can_read_depth => Culling::Frustum,
            Culling::Auto if !could_pay || !self.choice.next_frame() => Culling::Frustum,
            Culling::Auto if self.can_read_depth => Culling::Hiz,
            Culling::Auto => Culling::Predicated,
            asked => asked,
        }
    }

    pub(crate) fn prepare_for(
        &mut self,
        frame: &mut Frame<'_>,
        view: &View,
        objects: &mut Hierarchy,
        method: Culling,
    ) -> Result<()> {
        frame.check_device(&self.programs.device)?;
        if self.plan.take().is_some_and(|plan| plan.serial == frame.serial) || self.query_sets.is_taken_by(frame) {
            return Err(Error::Misuse("an Occlusion follows one camera, and is prepared once a frame"));
        }
        frame.cpu_scope("occlusion prepare", |frame| {
            objects.commit();
            self.query_sets.recycle(frame, &mut self.traversal.history.answers);
            if method.tests_occlusion() {
                self.query_sets.take(frame, &self.programs.device, method, objects.len(), self.settings.max_queries)?;
            }
            self.plan = Some(Plan { serial: frame.serial, view: view.at_time(0.0), method });
            Ok(())
        })
    }

    /// Calls `draw` with the keys of the objects that may show, each once, and nearer ones mostly first.
    /// Whatever is already in the depth attachment hides them too, so draw terrain before this.
    ///
    /// `draw` is called many times, and records into [`Pass::command_buffer`], which may be a new one each time. It
    /// must bind all that it needs, write depth, and pass a depth test that takes equal values. It may be inside a query
    /// or conditional rendering; see [`Pass::draw_object`]. With [`OcclusionSettings::depth_pass`] it gets each object
    /// twice, and [`Pass::target`] says which time it is.
    pub fn draw(
        &mut self,
        pass: &mut Pass<'_, '_>,
        view: &View,
        objects: &Hierarchy,
        mut draw: impl FnMut(&mut Pass<'_, '_>, &[u64]) -> Result<()>,
    ) -> Result<()> {
        if !objects.is_committed() {
            return Err(Error::Misuse("objects were inserted between `prepare` and `draw`"));
        }
        let mut keys = std::mem::take(&mut self.keys);
        let mut draw_objects = |pass: &mut Pass<'_, '_>, objects: &[Selected]| {
            objects.chunk_by(|a, b| a.predicate == b.predicate).try_for_each(|group| {
                keys.clear();
                keys.extend(group.iter().map(|object| object.key));
                pass.set_predicate(group[0].predicate);
                draw(pass, &keys)
            })
        };
        let drawn = pass.scope(c"culled draw", |pass| self.draw_culled(pass, view, objects, &mut draw_objects));
        self.keys = keys;
        drawn
    }

    fn draw_culled(
        &mut self,
        pass: &mut Pass<'_, '_>,
        view: &View,
        tree: &Hierarchy,
        draw: &mut DrawObjects<'_>,
    ) -> Result<()> {
        match self.begin_draw(pass, view) {
            Culling::Frustum => {
                let frustum = (self.settings.culling != Culling::None).then_some(&view.frustum);
                return draw(pass, self.traversal.select_all(tree, frustum));
            }
            Culling::Hiz => {
                let early = self.select_early(pass, view, tree)?;
                draw(pass, early)?;
                pass.read_depth(|frame, depth| {
                    self.build_pyramid(frame, depth)?;
                    self.cull_late(frame).map(|_| ())
                })?;
                let late = self.begin_late(pass)?;
                draw(pass, late).and(self.end_late(pass))?;
            }
            _ => self.draw_queried(pass, view, tree, draw)?,
        }
        self.end_draw(pass.frame, view, self.settings.object_triangles.into(), 0);
        Ok(())
    }

    /// The method that tests occlusion in this pass, or `Frustum` if none is planned or the pass does not allow it.
    pub(crate) fn begin_draw(&mut self, pass: &Pass<'_, '_>, view: &View) -> Culling {
        let is_prepared = |plan: &mut Plan| plan.serial == pass.frame.serial && plan.view == view.at_time(0.0);
        let plan = self.plan.take_if(is_prepared).filter(|_| pass.frame.check_device(&self.programs.device).is_ok());
        let Some(plan) = plan else { return Culling::Frustum };
        let allowed = pass.interruptions.as_ref();
        self.can_interrupt = allowed.is_some();
        self.can_read_depth = allowed.is_some_and(|allowed| allowed.depth.is_some());
        let is_possible = match plan.method {
            Culling::StopAndWait | Culling::Chc => allowed.is_some_and(|allowed| allowed.submit.is_some()),
            Culling::Predicated => self.can_interrupt,
            Culling::Hiz => self.can_read_depth,
            _ => true,
        };
        let culling = if is_possible { plan.method } else { Culling::Frustum };
        self.stats = OcclusionStats { culling, ..OcclusionStats::default() };
        self.shown.clear();
        self.traversal.classes.clear();
        if culling.tests_occlusion() { culling } else { Culling::Frustum }
    }

    /// Walks `tree` by the method with occlusion queries that `begin_draw` returned. What is drawn decides what is
    /// asked next, so it calls back.
    pub(crate) fn draw_queried(
        &mut self,
        pass: &mut Pass<'_, '_>,
        view: &View,
        tree: &Hierarchy,
        draw: &mut DrawObjects<'_>,
    ) -> Result<()> {
        let reads_queries = matches!(self.stats.culling, Culling::StopAndWait | Culling::Chc);
        if reads_queries {
            let threshold = self.settings.threshold_pixels.saturating_mul(pass.target.samples.as_raw());
            self.query_sets.current()?.threshold = threshold;
        }
        if reads_queries && self.settings.depth_pass && pass.target.has_color() {
            pass.depth_only(|pass| self.walk(pass, view, tree, draw))?;
            return draw(pass, &self.shown);
        }
        self.walk(pass, view, tree, draw)
    }

    fn walk(
        &mut self,
        pass: &mut Pass<'_, '_>,
        view: &View,
        tree: &Hierarchy,
        draw: &mut DrawObjects<'_>,
    ) -> Result<()> {
        let Self { settings, programs, traversal, shown, stats, .. } = self;
        let (method, proxy_view) = (stats.culling, ProxyView::new(view, pass.size()));
        let queries = &mut Recorder {
            pass,
            view,
            method,
            programs,
            query_set: self.query_sets.current()?,
            draw_objects: draw,
            shown,
            predicates: None,
            are_proxies_bound: false,
        };
        Walk { state: traversal, tree, view: &proxy_view, settings, queries, stats, counts_samples: true }
            .run(method)?;
        queries.finish()?;
        stats.overflows = queries.query_set.overflows();
        Ok(())
    }

    /// Tells `Auto` what the frame saved: the predicated objects, which have about `object_triangles` each, and the
    /// `hidden_triangles` of objects that are in no hierarchy.
    pub(crate) fn end_draw(&mut self, frame: &Frame<'_>, view: &View, object_triangles: u64, hidden_triangles: u64) {
        if self.settings.culling == Culling::Auto {
            let saved = hidden_triangles + u64::from(self.stats.predicated_objects) * object_triangles;
            let cost = overhead(view.size().as_u64vec2().element_product(), self.stats.visited_nodes / 2);
            self.choice.judge(saved, cost, (frame.serial - frame.completed_serial()) as u32);
        }
    }

    /// What the last `draw` of the prepared view did.
    pub fn stats(&self) -> OcclusionStats {
        self.stats
    }
}
