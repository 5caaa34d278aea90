//! The walk through a hierarchy from front to back, which all the methods share. It needs no device.

use std::cmp::Reverse;
use std::collections::{BinaryHeap, VecDeque};
use std::ops::Range;

use super::hierarchy::Hierarchy;
use super::history::{History, Purpose};
use super::proxy::{Proxy, ProxyView};
use super::settings::{OcclusionSettings, OcclusionStats};
use crate::error::Result;
use crate::view::Frustum;

/// An object to draw.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Selected {
    pub key: u64,
    /// The query whose result decides whether the device draws it.
    pub predicate: Option<u32>,
}

/// What a traversal asks of the device, in the order in which the device does it.
pub(super) trait Queries {
    fn draw(&mut self, objects: &[Selected]) -> Result<()>;
    /// Draws them inside a query, or without one if there is no room.
    fn draw_queried(&mut self, objects: &[Selected], purpose: Purpose) -> Result<()>;
    /// Asks whether any of `proxies` would show. `None` means that there is no room.
    fn query(&mut self, proxies: &[Proxy], purpose: Purpose) -> Result<Option<u32>>;
    /// Sets the results so far on their way: to the CPU, or to where draws can depend on them.
    fn flush(&mut self) -> Result<()>;
    /// Whether a flushed query has been answered, and so all before it. With `wait`, it will have been.
    fn is_answered(&mut self, query: u32, wait: bool) -> Result<bool>;
    /// The answer.
    fn shows(&mut self, query: u32) -> bool;
}

/// What became of a node at which the traversal stopped.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Class {
    Visible,
    Hidden,
    Outside,
}

/// A node that waits its turn. The fields are in the order in which they sort.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(super) struct Visit {
    /// The bits of a float that is not negative, which sort as it does.
    distance: u32,
    pub node: u32,
    /// Whether it lies wholly in the frustum.
    is_inside: bool,
    /// Whether it has been part of a multiquery that failed.
    pub is_suspect: bool,
}

/// What lasts from frame to frame: the guess, and room to work in.
#[derive(Default)]
pub(super) struct Traversal {
    pub history: History,
    pub classes: Vec<(u32, Class)>,
    queue: BinaryHeap<Reverse<Visit>>,
    stack: Vec<(u32, bool)>,
    /// Objects that wait to be drawn, so that the host can sort many at once.
    pub to_draw: Vec<Selected>,
    /// Visible nodes that are due for a test.
    pub to_retest: Vec<(Visit, Proxy)>,
    /// Nodes that are thought hidden, and wait for a query.
    pub to_query: Vec<(Visit, Proxy)>,
    pub proxies: Vec<Proxy>,
    /// Queries whose answers this frame needs, each with its range of `asked`.
    pub pending: VecDeque<(u32, Range<usize>)>,
    pub asked: Vec<(Visit, Proxy)>,
}

impl Traversal {
    /// Frustum culling alone, or with no `frustum` none. It leaves the guess as it is.
    pub fn select_all(&mut self, tree: &Hierarchy, frustum: Option<&Frustum>) -> &[Selected] {
        self.to_draw.clear();
        if let Some(root) = tree.root {
            self.gather(tree, root, frustum, None);
        }
        &self.to_draw
    }

    /// Returns how many objects it added to `to_draw`.
    fn gather(&mut self, tree: &Hierarchy, root: u32, frustum: Option<&Frustum>, predicate: Option<u32>) -> u32 {
        let before = self.to_draw.len();
        self.stack.push((root, false));
        while let Some((index, is_inside)) = self.stack.pop() {
            let (node, frustum) = (tree.node(index), frustum.filter(|_| !is_inside));
            if frustum.is_some_and(|frustum| !frustum.may_see(&node.bounds)) {
                continue;
            }
            if node.count == 1 {
                self.to_draw.push(Selected { key: tree.key(index), predicate });
            } else {
                let is_inside = frustum.is_none_or(|frustum| frustum.contains(&node.bounds));
                self.stack.extend(node.children.map(|child| (child, is_inside)));
            }
        }
        (self.to_draw.len() - before) as u32
    }
}

/// One traversal under way.
pub(super) struct Walk<'a, Q> {
    pub state: &'a mut Traversal,
    pub tree: &'a Hierarchy,
    pub view: &'a ProxyView,
    pub settings: &'a OcclusionSettings,
    pub queries: &'a mut Q,
    pub stats: &'a mut OcclusionStats,
    /// Whether queries can count an object's own samples. A depth pyramid can test only boxes.
    pub counts_samples: bool,
}

impl<Q> Walk<'_, Q> {
    /// Queues the root. An error may have ended the last walk anywhere.
    pub fn start(&mut self) {
        let state = &mut *self.state;
        state.history.begin_frame(self.tree, self.settings);
        state.classes.clear();
        state.queue.clear();
        state.to_draw.clear();
        state.to_retest.clear();
        state.to_query.clear();
        state.pending.clear();
        state.asked.clear();
        self.tree.root.into_iter().for_each(|root| self.push(root, false));
    }

    fn push(&mut self, node: u32, is_inside: bool) {
        let bounds = &self.tree.node(node).bounds;
        self.stats.visited_nodes += 1;
        if !is_inside && !self.view.frustum.may_see(bounds) {
            return self.state.classes.push((node, Class::Outside));
        }
        let is_inside = is_inside || self.view.frustum.contains(bounds);
        let distance = self.view.distance(bounds).to_bits();
        self.state.queue.push(Reverse(Visit { distance, node, is_inside, is_suspect: false }));
    }

    pub fn push_children(&mut self, visit: Visit) {
        self.tree.node(visit.node).children.into_iter().for_each(|child| self.push(child, visit.is_inside));
    }

    /// The nearest node that waits, and its proxy if it can be tested.
    pub fn pop(&mut self) -> Option<(Visit, Option<Proxy>)> {
        let Reverse(visit) = self.state.queue.pop()?;
        Some((visit, self.view.proxy(&self.tree.node(visit.node).bounds)))
    }

    pub fn is_exhausted(&self) -> bool {
        self.state.queue.is_empty()
    }

    pub fn is_leaf(&self, node: u32) -> bool {
        self.tree.node(node).count <= self.settings.leaf_objects
    }

    /// Goes on at once if the node is thought visible or cannot be tested. Otherwise it returns the proxy to query.
    pub fn visit(&mut self, visit: Visit, proxy: Option<Proxy>) -> Option<Proxy> {
        if proxy.is_some() && !self.state.history.is_visible(visit.node) {
            return proxy;
        }
        self.open(visit, proxy);
        None
    }

    /// Goes on with a node that was thought hidden and is not, or for which no query was left.
    pub fn discover(&mut self, visit: Visit) {
        self.state.history.discover(self.tree, visit.node, self.settings);
        self.open(visit, None);
    }

    /// Draws a visible leaf, or queues the children of a visible inner node. With a proxy it may be tested again.
    fn open(&mut self, visit: Visit, proxy: Option<Proxy>) {
        let (node, is_leaf, history) = (visit.node, self.is_leaf(visit.node), &mut self.state.history);
        history.pull_up(self.tree, node);
        let is_fringe = is_leaf || !self.tree.node(node).children.iter().any(|child| history.is_visible(*child));
        let is_due = is_fringe && history.carry(node, self.settings);
        let retest = proxy.filter(|_| is_due);
        self.state.to_retest.extend(retest.map(|proxy| (visit, proxy)));
        if !is_leaf {
            return self.push_children(visit);
        }
        self.state.classes.push((node, Class::Visible));
        if retest.is_none() || !self.counts_samples {
            self.select(visit, None);
        }
    }

    pub fn hide(&mut self, node: u32) {
        self.state.history.hide(node);
        self.state.classes.push((node, Class::Hidden));
    }

    /// Adds the objects under a node that lie in the frustum to those that wait to be drawn.
    pub fn select(&mut self, visit: Visit, predicate: Option<u32>) {
        let frustum = (!visit.is_inside).then_some(&self.view.frustum);
        let added = self.state.gather(self.tree, visit.node, frustum, predicate);
        *if predicate.is_some() { &mut self.stats.predicated_objects } else { &mut self.stats.drawn_objects } += added;
    }
}

impl<Q: Queries> Walk<'_, Q> {
    pub fn draw_selected(&mut self) -> Result<()> {
        if !self.state.to_draw.is_empty() {
            self.queries.draw(&self.state.to_draw)?;
            self.state.to_draw.clear();
        }
        Ok(())
    }

    /// Draws all that is visible so far. What is due for a test comes last, when most can hide it.
    pub fn draw_visible(&mut self) -> Result<()> {
        self.draw_selected()?;
        let mut due = std::mem::take(&mut self.state.to_retest);
        for (visit, _) in &due {
            if self.is_leaf(visit.node) {
                self.select(*visit, None);
                self.queries.draw_queried(&self.state.to_draw, Purpose::Retest(visit.node))?;
                self.state.to_draw.clear();
            }
        }
        for (visit, proxy) in due.drain(..) {
            if !self.is_leaf(visit.node) {
                self.queries.query(&[proxy], Purpose::Retest(visit.node))?;
            }
        }
        self.state.to_retest = due;
        Ok(())
    }
}
