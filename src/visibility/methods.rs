//! The three ways to order queries, draws and waits, and the walk for a depth pyramid.
//!
//! The three follow Wimmer and Bittner, *GPU Gems 2*, chapter 6. Batches, multiqueries and randomised tests are from
//! Mattausch, Bittner and Wimmer, "CHC++: Coherent Hierarchical Culling Revisited" (2008).

use std::cmp::Reverse;

use super::Culling;
use super::history::Purpose;
use super::proxy::Proxy;
use super::traversal::{Class, Queries, Selected, Visit, Walk};
use crate::error::Result;

/// No predicate decides about more than this share of all objects. That is what a wrong guess can cost until its
/// answer arrives, and it keeps the number of queries from growing with the scene.
const PREDICATE_SHARE: u32 = 256;
/// After this many nodes of which nothing is known, their objects are drawn before farther nodes are queried. Without
/// that, the first frame in a new place would query everything against an empty depth buffer.
const UNKNOWN_NODES: usize = 24;

impl<Q: Queries> Walk<'_, Q> {
    pub fn run(&mut self, method: Culling) -> Result<()> {
        self.start();
        match method {
            Culling::StopAndWait => self.stop_and_wait(),
            Culling::Chc => self.coherent(),
            _ => self.predicated(),
        }
    }

    /// Tests every node in view, and waits for each answer.
    fn stop_and_wait(&mut self) -> Result<()> {
        while let Some((visit, proxy)) = self.pop() {
            let query = proxy.map(|proxy| self.queries.query(&[proxy], Purpose::Decision)).transpose()?.flatten();
            if let Some(query) = query {
                self.queries.flush()?;
                self.queries.is_answered(query, true)?;
            }
            if query.is_some_and(|query| !self.queries.shows(query)) {
                self.confirm_hidden(visit.node);
            } else if self.is_leaf(visit.node) {
                self.state.classes.push((visit.node, Class::Visible));
                self.select(visit, None);
                self.draw_selected()?;
            } else {
                self.push_children(visit);
            }
        }
        Ok(())
    }

    /// Coherent hierarchical culling. It waits only when it has nothing else to do, or no guess to go by.
    fn coherent(&mut self) -> Result<()> {
        loop {
            while self.state.to_query.len() < self.settings.batch_nodes as usize
                && let Some((visit, proxy)) = self.pop()
            {
                let hidden = self.visit(visit, proxy);
                self.state.to_query.extend(hidden.map(|proxy| (visit, proxy)));
            }
            self.draw_visible()?;
            if self.is_exhausted() && self.state.to_query.is_empty() && self.state.pending.is_empty() {
                return Ok(());
            }
            let is_blind = 2 * self.unknown_nodes() > self.state.to_query.len();
            self.query_batch()?;
            self.take_answers(is_blind || self.is_exhausted())?;
        }
    }

    fn unknown_nodes(&self) -> usize {
        self.state.to_query.iter().filter(|(visit, _)| self.state.history.streak(visit.node) == 0).count()
    }

    fn query_batch(&mut self) -> Result<()> {
        let mut batch = std::mem::take(&mut self.state.to_query);
        let pending = self.state.pending.len();
        batch.sort_unstable_by_key(|(visit, _)| (Reverse(self.persistence(visit)), *visit));
        let mut rest = &batch[..];
        while !rest.is_empty() {
            let members;
            (members, rest) = rest.split_at(multiquery_size(rest.iter().map(|(visit, _)| self.persistence(visit))));
            let state = &mut *self.state;
            state.proxies.clear();
            state.proxies.extend(members.iter().map(|(_, proxy)| *proxy));
            match self.queries.query(&state.proxies, Purpose::Decision)? {
                Some(query) => {
                    state.pending.push_back((query, state.asked.len()..state.asked.len() + members.len()));
                    state.asked.extend_from_slice(members);
                }
                None => members.iter().for_each(|(visit, _)| self.discover(*visit)),
            }
        }
        batch.clear();
        self.state.to_query = batch;
        if self.state.pending.len() > pending { self.queries.flush() } else { Ok(()) }
    }

    /// The streak that multiqueries go by. A longer one than this makes no difference.
    fn persistence(&self, visit: &Visit) -> u8 {
        if self.settings.multiqueries && !visit.is_suspect { self.state.history.streak(visit.node).min(8) } else { 0 }
    }

    fn take_answers(&mut self, wait: bool) -> Result<()> {
        if wait && let Some((last, _)) = self.state.pending.back() {
            self.queries.is_answered(*last, true)?;
        }
        while let Some((query, members)) = self.state.pending.front().cloned()
            && (wait || (self.settings.polls && self.queries.is_answered(query, false)?))
        {
            self.state.pending.pop_front();
            let (shows, is_alone) = (self.queries.shows(query), members.len() == 1);
            for member in members {
                let (mut visit, proxy) = self.state.asked[member];
                match (shows, is_alone) {
                    (false, _) => self.confirm_hidden(visit.node),
                    (true, true) => self.discover(visit),
                    (true, false) => {
                        visit.is_suspect = true;
                        self.state.to_query.push((visit, proxy));
                    }
                }
            }
        }
        Ok(())
    }

    fn confirm_hidden(&mut self, node: u32) {
        self.hide(node);
        self.stats.hidden_objects += self.tree.node(node).count;
    }

    /// The coherent traversal with no answer in its own frame: what is thought hidden is drawn under its query.
    fn predicated(&mut self) -> Result<()> {
        // Rounds double, so that there are few.
        let mut most_unknown = UNKNOWN_NODES;
        loop {
            self.sort_by_guess(most_unknown);
            self.draw_visible()?;
            for index in 0..self.state.to_query.len() {
                let (visit, proxy) = self.state.to_query[index];
                let query = self.queries.query(&[proxy], Purpose::Predicate(visit.node))?;
                self.hide(visit.node);
                self.select(visit, query);
            }
            self.state.to_query.clear();
            self.queries.flush()?;
            self.draw_selected()?;
            if self.is_exhausted() {
                return Ok(());
            }
            most_unknown *= 2;
        }
    }
}

impl<Q> Walk<'_, Q> {
    /// Selects what is thought visible, and queues a test for each node that is thought hidden. It stops early once it
    /// has queued `most_unknown` nodes of which nothing is known.
    fn sort_by_guess(&mut self, most_unknown: usize) {
        let largest = (self.tree.len() as u32 / PREDICATE_SHARE).max(self.settings.leaf_objects);
        let mut unknown = 0;
        while unknown < most_unknown
            && let Some((visit, proxy)) = self.pop()
        {
            match self.visit(visit, proxy) {
                Some(_) if self.tree.node(visit.node).count > largest => self.push_children(visit),
                Some(proxy) => {
                    unknown += usize::from(self.state.history.streak(visit.node) == 0);
                    self.state.to_query.push((visit, proxy));
                }
                None => {}
            }
        }
    }
}

/// With a depth pyramid, `queries` only notes a test for later, and returns its number if there is room.
impl<Q: FnMut(Proxy, Purpose) -> Option<u32>> Walk<'_, Q> {
    /// Adds the objects that are thought visible to `early`, and leaves the others in `to_draw`, each under its test.
    /// There is one round, since each would need a new pyramid.
    pub fn split(&mut self, early: &mut Vec<Selected>) {
        self.start();
        self.sort_by_guess(usize::MAX);
        early.append(&mut self.state.to_draw);
        for (visit, proxy) in self.state.to_retest.drain(..) {
            (self.queries)(proxy, Purpose::Retest(visit.node));
        }
        for index in 0..self.state.to_query.len() {
            let (visit, proxy) = self.state.to_query[index];
            let test = (self.queries)(proxy, Purpose::Predicate(visit.node));
            self.hide(visit.node);
            self.select(visit, test);
        }
    }
}

/// How many of the nodes with these falling streaks to ask about at once: as many as give the most nodes for each
/// query expected, given that all are asked about again if any shows. It is at least one.
fn multiquery_size(streaks: impl Iterator<Item = u8>) -> usize {
    let (mut all_hidden, mut best) = (1.0, (1.0, 1));
    for (size, streak) in (1..).zip(streaks) {
        // CHC++'s fit to the chance that a node stays as it is.
        all_hidden *= 0.99 - 0.7 * (-f32::from(streak)).exp();
        let worth = size as f32 / (1.0 + (1.0 - all_hidden) * size as f32);
        if worth > best.0 {
            best = (worth, size);
        } else if size > 1 {
            break;
        }
    }
    best.1
}

#[cfg(test)]
mod tests {
    use super::multiquery_size;

    #[test]
    fn only_nodes_that_have_long_been_hidden_share_a_query() {
        assert_eq!(multiquery_size([0; 9].into_iter()), 1);
        assert_eq!(multiquery_size([8, 0, 0].into_iter()), 1);
        assert_eq!(multiquery_size([8, 8, 8, 0].into_iter()), 3);
        // n / (1 + n (1 - 0.99^n)) peaks at 10 or 11.
        assert!((10..=11).contains(&multiquery_size([8; 99].into_iter())));
    }
}
