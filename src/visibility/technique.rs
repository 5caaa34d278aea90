//! Occlusion culling's three steps: create, prepare and draw.

use glam::UVec2;

use super::choice::{Choice, overhead};
use super::objects::Callback;
use super::recorder::{Programs, Recorder};
use super::sheets::Sheets;
use super::sight::Sight;
use super::traversal::{Traversal, Walk};
use super::{Culling, Hierarchy, Objects, OcclusionSettings, OcclusionStats, Pyramid, Selected};
use crate::error::{Error, Result};
use crate::gpu::{Features, Frame, Gpu, Pass, Requirements, Target};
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
    settings: OcclusionSettings,
    pub(super) programs: Programs,
    pub(super) traversal: Traversal,
    sheets: Sheets,
    pyramid: Option<Pyramid>,
    choice: Choice,
    /// Whether the prepared view's last pass could be interrupted, and whether its depth could be read.
    abilities: [bool; 2],
    /// `None` once it has been carried out.
    plan: Option<Plan>,
    /// The objects that the prepared view drew outright.
    pub(super) shown: Vec<Selected>,
    keys: Vec<u64>,
    stats: OcclusionStats,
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
            sheets: Sheets::default(),
            pyramid: None,
            choice: Choice::default(),
            abilities: [true; 2],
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
        (self.settings, self.choice) = (*settings, Choice::default());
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
        match (self.settings.culling, self.abilities) {
            (Culling::None, _) => Culling::None,
            (_, [false, _]) | (Culling::Hiz, [_, false]) => Culling::Frustum,
            (Culling::Auto, _) if !could_pay || !self.choice.next_frame() => Culling::Frustum,
            (Culling::Auto, [_, true]) => Culling::Hiz,
            (Culling::Auto, [_, false]) => Culling::Predicated,
            (asked, _) => asked,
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
        if self.plan.take().is_some_and(|plan| plan.serial == frame.serial) || self.sheets.is_taken_by(frame) {
            return Err(Error::Misuse("an Occlusion follows one camera, and is prepared once a frame"));
        }
        frame.cpu_scope("occlusion prepare", |frame| {
            objects.commit();
            self.sheets.harvest(frame, &mut self.traversal.history.answers);
            if method.tests_occlusion() {
                self.sheets.take(frame, &self.programs, method, objects.len(), self.settings.max_queries)?;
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
        draw: impl FnMut(&mut Pass<'_, '_>, &[u64]) -> Result<()>,
    ) -> Result<()> {
        if !objects.is_committed() {
            return Err(Error::Misuse("objects were inserted between `prepare` and `draw`"));
        }
        let mut keys = std::mem::take(&mut self.keys);
        let callback = &mut Callback { draw, keys: &mut keys };
        let drawn = pass.scope(c"culled draw", |pass| match self.begin_draw(pass, view) {
            Some(method) => self.draw_with(pass, view, objects, callback, (method, self.settings.object_triangles)),
            None => {
                let frustum = (self.settings.culling != Culling::None).then_some(&view.frustum);
                callback.draw(pass, self.traversal.select_all(objects, frustum))
            }
        });
        self.keys = keys;
        drawn
    }

    /// The method that tests occlusion in this pass, if one is planned and the pass allows it. Then `draw_with` is next.
    pub(crate) fn begin_draw(&mut self, pass: &Pass<'_, '_>, view: &View) -> Option<Culling> {
        let is_prepared = |plan: &mut Plan| plan.serial == pass.frame.serial && plan.view == view.at_time(0.0);
        let plan = self.plan.take_if(is_prepared).filter(|_| pass.frame.check_device(&self.programs.device).is_ok())?;
        let allowed = pass.interruptions.as_ref();
        self.abilities = [allowed.is_some(), allowed.is_some_and(|allowed| allowed.depth.is_some())];
        let is_possible = match plan.method {
            Culling::StopAndWait | Culling::Chc => allowed.is_some_and(|allowed| allowed.submit.is_some()),
            Culling::Predicated => self.abilities[0],
            Culling::Hiz => self.abilities[1],
            _ => true,
        };
        let culling = if is_possible { plan.method } else { Culling::Frustum };
        self.stats = OcclusionStats { culling, ..OcclusionStats::default() };
        self.shown.clear();
        self.traversal.classes.clear();
        Some(culling).filter(|culling| culling.tests_occlusion())
    }

    /// Each object of `tree` has about `object_triangles`.
    pub(crate) fn draw_with(
        &mut self,
        pass: &mut Pass<'_, '_>,
        view: &View,
        tree: &Hierarchy,
        objects: &mut dyn Objects,
        (method, object_triangles): (Culling, u32),
    ) -> Result<()> {
        let reads_queries = matches!(method, Culling::StopAndWait | Culling::Chc);
        if reads_queries && self.settings.depth_pass && pass.target.has_color() {
            pass.depth_only(|pass| self.traverse(pass, view, tree, objects, method))?;
            return objects.draw(pass, &self.shown);
        }
        self.traverse(pass, view, tree, objects, method)?;
        if self.settings.culling == Culling::Auto {
            let (frame, stats) = (&pass.frame, &self.stats);
            let saved =
                objects.hidden_triangles(frame) + u64::from(stats.predicated_objects) * u64::from(object_triangles);
            let cost = overhead(view.size().as_u64vec2().element_product(), stats.visited_nodes / 2);
            self.choice.judge(saved, cost, (frame.serial - frame.completed_serial()) as u32);
        }
        Ok(())
    }

    fn traverse(
        &mut self,
        pass: &mut Pass<'_, '_>,
        view: &View,
        tree: &Hierarchy,
        objects: &mut dyn Objects,
        method: Culling,
    ) -> Result<()> {
        let Self { settings, programs, traversal, pyramid, shown, stats, .. } = self;
        let sheet = self.sheets.current()?;
        let sight = Sight::new(view, UVec2::new(pass.area.extent.width, pass.area.extent.height));
        if matches!(method, Culling::StopAndWait | Culling::Chc) {
            sheet.threshold = settings.threshold_pixels.saturating_mul(pass.target.samples.as_raw());
        }
        let (predicates, are_proxies_bound) = (None, false);
        let queries = &mut Recorder {
            pass,
            view,
            method,
            programs,
            sheet,
            pyramid,
            objects,
            shown,
            predicates,
            are_proxies_bound,
        };
        let counts_samples = method != Culling::Hiz;
        // A test against the pyramid costs next to nothing, so no visibility is assumed.
        let visible_frames = if counts_samples { settings.visible_frames } else { 1 };
        let settings = &OcclusionSettings { visible_frames, ..*settings };
        Walk { state: traversal, tree, sight: &sight, settings, queries, stats, counts_samples }.run(method)?;
        queries.finish()?;
        stats.overflows = queries.sheet.overflows();
        Ok(())
    }

    /// What the last `draw` of the prepared view did.
    pub fn stats(&self) -> OcclusionStats {
        self.stats
    }
}
