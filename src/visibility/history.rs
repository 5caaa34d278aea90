//! What earlier frames found: the guess that a traversal starts from.
//!
//! Only the fringe of the visible nodes is carried from frame to frame, and visibility is pulled up from it anew. So
//! the guess survives any change to the hierarchy, and answers may come any number of frames late. A wrong guess
//! costs time and never changes the picture.

use glam::IVec2;

use super::hierarchy::{Hierarchy, NO_NODE};
use super::settings::OcclusionSettings;
use crate::hash::hash;

/// Why a query was made, if its answer is wanted in a later frame.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Purpose {
    /// Its own frame reads it.
    Decision,
    /// About a node that was assumed visible.
    Retest(u32),
    /// About a node that was thought hidden.
    Predicate(u32),
}

#[derive(Clone, Copy, Debug, Default)]
struct State {
    visible_in: u32,
    retest_in: u32,
    hidden_in: u32,
    /// The frames in a row that it has been hidden, up to `hidden_in`.
    streak: u8,
    is_refuted: bool,
}

#[derive(Default)]
pub(super) struct History {
    /// It wraps, and is never zero.
    frame: u32,
    /// By node.
    states: Vec<State>,
    /// Visible nodes with no visible child.
    fringe: Vec<u32>,
    /// Answers that have come since the last traversal, and whether each was "visible".
    pub answers: Vec<(Purpose, bool)>,
}

impl History {
    pub fn begin_frame(&mut self, tree: &Hierarchy, settings: &OcclusionSettings) {
        self.frame = self.frame.wrapping_add(1).max(2);
        self.states.resize(tree.nodes.len(), State::default());
        while let Some(answer) = self.answers.pop() {
            match answer {
                (Purpose::Retest(node), false) if tree.holds(node) => self.states[node as usize].is_refuted = true,
                (Purpose::Predicate(node), true) if tree.holds(node) => self.discover(tree, node, settings),
                _ => {}
            }
        }
        while let Some(mut node) = self.fringe.pop() {
            if !tree.holds(node) {
                continue;
            }
            // The parent's box may still show, and would then be opened again at once. So it is tested first.
            if std::mem::take(&mut self.states[node as usize].is_refuted) {
                node = tree.node(node).parent;
                let Some(parent) = self.states.get_mut(node as usize) else { continue };
                parent.retest_in = self.frame;
            }
            self.pull_up(tree, node);
        }
    }

    pub fn is_visible(&self, node: u32) -> bool {
        self.states[node as usize].visible_in == self.frame
    }

    pub fn pull_up(&mut self, tree: &Hierarchy, mut node: u32) {
        while node != NO_NODE && !self.is_visible(node) {
            self.states[node as usize].visible_in = self.frame;
            node = tree.node(node).parent;
        }
    }

    /// Takes a node that was thought hidden as visible. So too its inner children, which halves the round trips that
    /// opening a subtree takes.
    pub fn discover(&mut self, tree: &Hierarchy, node: u32, settings: &OcclusionSettings) {
        let is_inner = |node: &u32| tree.node(*node).count > settings.leaf_objects;
        let children = tree.node(node).children.into_iter().filter(|child| is_inner(&node) && is_inner(child));
        for node in children.chain([node]) {
            // Nodes that appear together would otherwise all fall due in the same frames.
            let wait = 1 + hash(IVec2::new(node as i32, self.frame as i32), 0) % settings.visible_frames;
            let state = &mut self.states[node as usize];
            (state.retest_in, state.is_refuted) = (self.frame.wrapping_add(wait), false);
            self.pull_up(tree, node);
        }
    }

    /// Carries a node of the fringe into the next frame. Returns whether to test it in this one.
    pub fn carry(&mut self, node: u32, settings: &OcclusionSettings) -> bool {
        self.fringe.push(node);
        let state = &mut self.states[node as usize];
        let is_due = !(1..=settings.visible_frames).contains(&state.retest_in.wrapping_sub(self.frame));
        if is_due {
            state.retest_in = self.frame.wrapping_add(settings.visible_frames);
        }
        is_due
    }

    /// The frames in a row, up to the last, in which `node` was hidden. With zero, nothing is known of it.
    pub fn streak(&self, node: u32) -> u8 {
        let state = &self.states[node as usize];
        if state.hidden_in == self.frame - 1 { state.streak } else { 0 }
    }

    pub fn hide(&mut self, node: u32) {
        let streak = self.streak(node).saturating_add(1);
        let state = &mut self.states[node as usize];
        (state.hidden_in, state.streak) = (self.frame, streak);
    }
}
