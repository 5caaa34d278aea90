//! What a host tells occlusion culling, and what it is told back.

use std::fmt;

use crate::error::{Error, Result};

/// How objects that cannot show are left out. Every method gives the same depth image.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Culling {
    /// Everything is drawn.
    None,
    /// What lies outside the view is left out.
    Frustum,
    /// Queries each node from front to back, and waits for each answer. It is the baseline, and submits.
    StopAndWait,
    /// Coherent hierarchical culling: draws what was visible, queries the rest in batches, and waits a few times a
    /// frame. It submits.
    Chc,
    /// The same traversal with no submit and no wait: what is thought hidden is drawn under its query's result.
    Predicated,
    /// Draws what was visible, and tests the rest against a pyramid of that depth in compute. It neither submits nor
    /// waits, and reads the depth attachment.
    Hiz,
    /// [`Hiz`](Self::Hiz) if the host lets depth be read and otherwise [`Predicated`](Self::Predicated), but
    /// [`Frustum`](Self::Frustum) while too little is hidden to pay for them.
    #[default]
    Auto,
}

impl Culling {
    pub(crate) fn tests_occlusion(self) -> bool {
        !matches!(self, Self::None | Self::Frustum)
    }
}

impl fmt::Display for Culling {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        formatter.pad(match self {
            Self::None => "none",
            Self::Frustum => "frustum",
            Self::StopAndWait => "stop-and-wait",
            Self::Chc => "chc",
            Self::Predicated => "predicated",
            Self::Hiz => "hiz",
            Self::Auto => "auto",
        })
    }
}

/// How [`Occlusion`](super::Occlusion) works.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct OcclusionSettings {
    /// The method.
    pub culling: Culling,
    /// A node of at most this many objects is a leaf: they are tested and drawn together. The default is 4.
    pub leaf_objects: u32,
    /// What was found visible is assumed to stay so for this many frames, and the first time for a random share of
    /// them. That can only draw too much. With 1 it is tested in every frame, as it always is by
    /// [`Hiz`](Culling::Hiz). The default is 12.
    pub visible_frames: u32,
    /// The nodes that [`Chc`](Culling::Chc) queries in one submit. The default is 128.
    pub batch_nodes: u32,
    /// Lets `Chc` ask one query about several nodes that have long been hidden. It is on by default.
    pub multiqueries: bool,
    /// Lets `Chc` take in answers as soon as they arrive. Turn it off for the same draws in the same order on every
    /// run. It is on by default.
    pub polls: bool,
    /// Makes `Chc` and [`StopAndWait`](Culling::StopAndWait) cull in a depth-only pass, and then draw all that is
    /// visible in one call. It is off by default.
    pub depth_pass: bool,
    /// Those two take a node that covers at most this many pixels as hidden. **Anything but the default, 0, changes
    /// the picture.** It needs precise queries.
    pub threshold_pixels: u32,
    /// The most queries in a frame. Pools grow up to this, and what finds no room is drawn. The default is 65,536.
    pub max_queries: u32,
    /// What an object costs to draw, in triangles, for [`Auto`](Culling::Auto) to judge by. The default is 500.
    pub object_triangles: u32,
}

impl Default for OcclusionSettings {
    fn default() -> Self {
        Self {
            culling: Culling::Auto,
            leaf_objects: 4,
            visible_frames: 12,
            batch_nodes: 128,
            multiqueries: true,
            polls: true,
            depth_pass: false,
            threshold_pixels: 0,
            max_queries: 1 << 16,
            object_triangles: 500,
        }
    }
}

impl OcclusionSettings {
    pub(crate) const LARGEST_COUNT: u32 = 1 << 20;

    /// The settings that run from 1 to that, with their names.
    pub(crate) fn counts(&self) -> [(&'static str, u32); 4] {
        [
            ("leaf_objects", self.leaf_objects),
            ("visible_frames", self.visible_frames),
            ("batch_nodes", self.batch_nodes),
            ("max_queries", self.max_queries),
        ]
    }

    pub(super) fn check(&self) -> Result<()> {
        const MOST: u32 = OcclusionSettings::LARGEST_COUNT;
        match self.counts().into_iter().find(|(_, count)| !(1..=MOST).contains(count)) {
            Some((name, count)) => Err(Error::InvalidSetting(format!("{name} is {count}; use 1 to {MOST}"))),
            None => Ok(()),
        }
    }
}

/// What the last `draw` of the prepared view did. Queries, waits and submits are in
/// [`FrameStats`](crate::gpu::FrameStats).
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub struct OcclusionStats {
    /// The method that ran. It is `Frustum` while `Auto` rests, and in a pass that lacks what the method needs.
    pub culling: Culling,
    /// Nodes that the traversal looked at.
    pub visited_nodes: u32,
    /// Objects of the hierarchy that were drawn outright.
    pub drawn_objects: u32,
    /// Objects that were thought hidden, and so drawn under a result that only the device knew.
    pub predicated_objects: u32,
    /// Objects under the nodes that the CPU learnt were hidden.
    pub hidden_objects: u32,
    /// Tests and indirect draws for which a pool had no room, so that their objects were simply drawn.
    pub overflows: u32,
}
