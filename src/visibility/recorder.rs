//! Records what a traversal asks for: proxies, queries, and the way of their results to the CPU or to predicates.

use std::sync::Arc;

use ash::vk;

use super::boxes::BoxProgram;
use super::history::Purpose;
use super::pyramid::{Pyramid, PyramidPrograms};
use super::sheet::Sheet;
use super::sight::Proxy;
use super::traversal::Queries;
use super::{Culling, Objects, Selected};
use crate::error::Result;
use crate::gpu::{
    Binding, Bindings, Buffer, Commands, ComputeProgram, Counted, Device, Frame, Gpu, IndirectDraws, Pass, Predicates,
    Target, Use, shader,
};
use crate::view::View;

/// Each invocation of these takes as many indirect draws as it must.
const PREDICATE_GROUPS: u32 = 16;

pub(super) struct Programs {
    pub device: Arc<Device>,
    proxies: BoxProgram,
    pub outlines: BoxProgram,
    pyramid: PyramidPrograms,
    predicate: ComputeProgram,
}

impl Programs {
    pub fn new(gpu: &Gpu, target: &Target) -> Result<Self> {
        let (device, any) = (gpu.device.clone(), Buffer::on_device(&gpu.device, "occlusion stand-in", 4)?);
        let layout = predicate_bindings(&device, [&any; 3])?;
        Ok(Self {
            proxies: BoxProgram::for_proxies(gpu, target)?,
            outlines: BoxProgram::for_outlines(gpu)?,
            pyramid: PyramidPrograms::new(&device, &any)?,
            predicate: ComputeProgram::new(&device, shader!("visibility/predicate.comp"), &layout)?,
            device,
        })
    }

    /// Gives `sheet` room for that many indirect draws.
    pub fn reserve_draws(&self, sheet: &mut Sheet, capacity: u32) -> Result<()> {
        if sheet.indirect.as_ref().is_none_or(|(draws, _)| draws.capacity() < capacity) {
            let draws = IndirectDraws::new(&self.device, capacity)?;
            let bindings = predicate_bindings(&self.device, [&sheet.results, &draws.wanted, &draws.allowed])?;
            sheet.indirect = Some((draws, bindings));
        }
        Ok(())
    }
}

fn predicate_bindings(device: &Arc<Device>, buffers: [&Buffer; 3]) -> Result<Bindings> {
    Bindings::new(device, "predicated draws", &buffers.map(Binding::ComputeStorage))
}

pub(super) struct Recorder<'r, 'p, 'a> {
    pub pass: &'r mut Pass<'p, 'a>,
    pub view: &'r View,
    pub method: Culling,
    pub programs: &'r mut Programs,
    pub sheet: &'r mut Sheet,
    pub pyramid: &'r mut Option<Pyramid>,
    pub objects: &'r mut dyn Objects,
    /// All that has been drawn outright.
    pub shown: &'r mut Vec<Selected>,
    /// Those of the last flush, until the next draw takes them.
    pub predicates: Option<Predicates>,
    pub are_proxies_bound: bool,
}

impl Recorder<'_, '_, '_> {
    fn count_samples(&mut self, query: u32, draw: impl FnOnce(&mut Self) -> Result<()>) -> Result<()> {
        let flags =
            if self.sheet.threshold > 0 { vk::QueryControlFlags::PRECISE } else { vk::QueryControlFlags::empty() };
        let Commands { device, raw } = self.pass.frame.commands();
        // SAFETY: the pool was reset in this frame, each query is begun once, and precision was checked for.
        unsafe { device.raw.cmd_begin_query(raw, self.sheet.pool.raw, query, flags) };
        self.pass.frame.stats.queries += 1;
        let drawn = draw(self);
        let Commands { device, raw } = self.pass.frame.commands();
        // SAFETY: it ends that query in the same rendering scope.
        unsafe { device.raw.cmd_end_query(raw, self.sheet.pool.raw, query) };
        drawn
    }

    /// Sends back the results that only a later frame needs.
    pub fn finish(&mut self) -> Result<()> {
        if self.sheet.fresh().is_empty() {
            return Ok(());
        }
        self.pass.interrupt(|frame| {
            answer_queries(frame, self.sheet);
            Ok(())
        })
    }

    fn flush_to_pyramid(&mut self) -> Result<Option<Predicates>> {
        let Self { programs, sheet, objects, .. } = self;
        let pyramid = Pyramid::fit(self.pyramid, &programs.device, self.pass, self.view)?;
        let samples = self.pass.target.samples;
        self.pass.read_depth(|frame, image_view, image_layout| {
            let depth = vk::DescriptorImageInfo { image_view, image_layout, ..Default::default() };
            programs.pyramid.record(frame, &programs.device, (depth, samples), pyramid, sheet)?;
            objects.test(frame, pyramid)?;
            if sheet.fresh().is_empty() {
                return Ok(None);
            }
            make_predicates(frame, &mut programs.predicate, sheet, Use::ComputeStorage).map(Some)
        })
    }
}

fn answer_queries(frame: &mut Frame<'_>, sheet: &mut Sheet) {
    sheet.copy_queries(frame.commands());
    frame.commands().buffers_barrier(&[Use::CopyDestination], &[Use::CopySource]);
    sheet.send_answers(frame.commands());
}

/// Lets draws depend on the fresh results, which were `written` so.
fn make_predicates(
    frame: &mut Frame<'_>,
    program: &mut ComputeProgram,
    sheet: &mut Sheet,
    written: Use,
) -> Result<Predicates> {
    let (fresh, reader) = (sheet.fresh(), if sheet.indirect.is_some() { Use::ComputeStorage } else { Use::Predicate });
    frame.commands().buffers_barrier(&[written], &[Use::CopySource, reader]);
    let tally = frame.tally_of(Counted::Predicates, &sheet.results, 4 * u64::from(fresh.start), fresh.len());
    sheet.send_answers(frame.commands());
    if let Some((draws, bindings)) = &mut sheet.indirect
        && let Some(header) = draws.begin_round()
    {
        program.refresh();
        frame.commands().buffers_barrier(&[Use::Indirect, Use::ComputeStorage], &[Use::ComputeStorage]);
        frame.bind_compute(program, bindings);
        frame.push_compute(program, &header);
        frame.dispatch_groups(PREDICATE_GROUPS);
        frame.commands().buffers_barrier(&[Use::ComputeStorage], &[Use::Indirect]);
    }
    Ok(Predicates { buffer: sheet.results.raw(), first: fresh.start, tally: tally?, indirect: None, current: None })
}

impl Queries for Recorder<'_, '_, '_> {
    fn draw(&mut self, objects: &[Selected]) -> Result<()> {
        self.are_proxies_bound = false;
        self.shown.extend(objects.iter().filter(|object| object.predicate.is_none()));
        let Some(predicates) = self.predicates.take() else { return self.objects.draw(self.pass, objects) };

        // The frame borrows the indirect draws, so that `Pass::draw_object` can add to them.
        let (indirect, bindings) = self.sheet.indirect.take().unzip();
        self.pass.frame.predicates = Some(Predicates { indirect, ..predicates });
        let drawn = self.objects.draw(self.pass, objects);
        self.pass.set_predicate(None);
        self.sheet.indirect =
            self.pass.frame.predicates.take().and_then(|predicates| predicates.indirect).zip(bindings);
        drawn
    }

    fn draw_queried(&mut self, objects: &[Selected], purpose: Purpose) -> Result<()> {
        let Some((query, _)) = self.sheet.add_test(&[], purpose) else { return self.draw(objects) };
        self.count_samples(query, |this| this.draw(objects))
    }

    fn query(&mut self, proxies: &[Proxy], purpose: Purpose) -> Result<Option<u32>> {
        let is_drawn = self.method != Culling::Hiz;
        if is_drawn && !self.are_proxies_bound {
            self.programs.proxies.bind(self.pass, self.view, &self.sheet.proxies)?;
            self.are_proxies_bound = true;
        }
        let Some((query, boxes)) = self.sheet.add_test(proxies, purpose) else { return Ok(None) };
        if is_drawn {
            self.count_samples(query, |this| {
                this.programs.proxies.draw(this.pass, boxes);
                Ok(())
            })?;
        }
        Ok(Some(query))
    }

    fn flush(&mut self) -> Result<()> {
        self.are_proxies_bound = false;
        match self.method {
            Culling::Hiz => self.predicates = self.flush_to_pyramid()?,
            _ if self.sheet.fresh().is_empty() => self.predicates = None,
            Culling::Predicated => {
                self.predicates = Some(self.pass.interrupt(|frame| {
                    self.sheet.copy_queries(frame.commands());
                    make_predicates(frame, &mut self.programs.predicate, self.sheet, Use::CopyDestination)
                })?);
            }
            _ => {
                let fence = self.sheet.next_fence(self.pass.frame, &self.programs.device)?;
                self.pass.submit(fence, |frame| answer_queries(frame, self.sheet))?;
            }
        }
        Ok(())
    }

    fn is_answered(&mut self, query: u32, wait: bool) -> Result<bool> {
        self.sheet.is_answered(self.pass.frame, query, wait)
    }

    fn shows(&mut self, query: u32) -> bool {
        self.sheet.samples(query) > self.sheet.threshold
    }
}
