//! Records what a traversal with occlusion queries asks for: proxies, queries, and the way of their results to the CPU
//! or to predicates.

use ash::vk;

use super::history::Purpose;
use super::predicates::{lend_predicates, make_predicates, take_back_predicates};
use super::programs::Programs;
use super::proxy::Proxy;
use super::query_set::QuerySet;
use super::traversal::Queries;
use super::{Culling, Selected};
use crate::error::Result;
use crate::gpu::{Commands, Frame, Pass, Predicates, Use};
use crate::view::View;

/// Draws objects in any order, each after `Pass::set_predicate`. Nothing can be assumed to be bound.
pub(crate) type DrawObjects<'a> = dyn FnMut(&mut Pass<'_, '_>, &[Selected]) -> Result<()> + 'a;

pub(super) struct Recorder<'r, 'p, 'a> {
    pub pass: &'r mut Pass<'p, 'a>,
    pub view: &'r View,
    pub method: Culling,
    pub programs: &'r mut Programs,
    pub query_set: &'r mut QuerySet,
    pub draw_objects: &'r mut DrawObjects<'r>,
    /// All that has been drawn outright.
    pub shown: &'r mut Vec<Selected>,
    /// Those of the last flush, until the next draw takes them.
    pub predicates: Option<Predicates>,
    pub are_proxies_bound: bool,
}

impl Recorder<'_, '_, '_> {
    fn count_samples(&mut self, query: u32, draw: impl FnOnce(&mut Self) -> Result<()>) -> Result<()> {
        let flags =
            if self.query_set.threshold > 0 { vk::QueryControlFlags::PRECISE } else { vk::QueryControlFlags::empty() };
        let Commands { device, raw } = self.pass.frame.commands();
        // SAFETY: the pool was reset in this frame, each query is begun once, and precision was checked for.
        unsafe { device.raw.cmd_begin_query(raw, self.query_set.pool.raw, query, flags) };
        self.pass.frame.stats.queries += 1;
        let drawn = draw(self);
        let Commands { device, raw } = self.pass.frame.commands();
        // SAFETY: it ends that query in the same rendering scope.
        unsafe { device.raw.cmd_end_query(raw, self.query_set.pool.raw, query) };
        drawn
    }

    /// Sends back the results that only a later frame needs.
    pub fn finish(&mut self) -> Result<()> {
        if self.query_set.fresh().is_empty() {
            return Ok(());
        }
        self.pass.interrupt(|frame| {
            answer_queries(frame, self.query_set);
            Ok(())
        })
    }
}

fn answer_queries(frame: &mut Frame<'_>, query_set: &mut QuerySet) {
    query_set.copy_queries(frame.commands());
    frame.commands().buffers_barrier(&[Use::CopyDestination], &[Use::CopySource]);
    query_set.send_answers(frame.commands());
}

impl Queries for Recorder<'_, '_, '_> {
    fn draw(&mut self, objects: &[Selected]) -> Result<()> {
        self.are_proxies_bound = false;
        self.shown.extend(objects.iter().filter(|object| object.predicate.is_none()));
        if let Some(predicates) = self.predicates.take() {
            lend_predicates(self.pass, predicates, self.query_set);
        }
        let drawn = (self.draw_objects)(self.pass, objects);
        take_back_predicates(self.pass, self.query_set);
        drawn
    }

    fn draw_queried(&mut self, objects: &[Selected], purpose: Purpose) -> Result<()> {
        let Some((query, _)) = self.query_set.add_test(&[], purpose) else { return self.draw(objects) };
        self.count_samples(query, |this| this.draw(objects))
    }

    fn query(&mut self, proxies: &[Proxy], purpose: Purpose) -> Result<Option<u32>> {
        if !self.are_proxies_bound {
            self.programs.proxies.bind(self.pass, self.view, &self.query_set.proxies)?;
            self.are_proxies_bound = true;
        }
        let Some((query, boxes)) = self.query_set.add_test(proxies, purpose) else { return Ok(None) };
        self.count_samples(query, |this| {
            this.programs.proxies.draw(this.pass, boxes);
            Ok(())
        })?;
        Ok(Some(query))
    }

    fn flush(&mut self) -> Result<()> {
        self.are_proxies_bound = false;
        match self.method {
            _ if self.query_set.fresh().is_empty() => self.predicates = None,
            Culling::Predicated => {
                self.predicates = Some(self.pass.interrupt(|frame| {
                    self.query_set.copy_queries(frame.commands());
                    make_predicates(frame, &mut self.programs.predicate, self.query_set, Use::CopyDestination)
                })?);
            }
            _ => {
                let fence = self.query_set.next_fence(self.pass.frame, &self.programs.device)?;
                self.pass.submit(fence, |frame| answer_queries(frame, self.query_set))?;
            }
        }
        Ok(())
    }

    fn is_answered(&mut self, query: u32, wait: bool) -> Result<bool> {
        self.query_set.is_answered(self.pass.frame, query, wait)
    }

    fn shows(&mut self, query: u32) -> bool {
        self.query_set.samples(query) > self.query_set.threshold
    }
}
