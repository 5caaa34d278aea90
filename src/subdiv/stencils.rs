//! A *stencil* gives a control point as a weighted sum of earlier points. Stencils are grouped in *tiers*. The points
//! of a tier depend only on earlier tiers, so the GPU evaluates each tier in one dispatch.

use std::ops::Range;

pub(super) struct Stencils {
    /// The cage's own points, which come first and have no terms.
    given: u32,
    /// Where each point's terms end.
    ends: Vec<u32>,
    terms: Vec<(u32, f32)>,
    /// The terms of the point being made.
    pending: Vec<(u32, f32)>,
    pub tiers: Vec<Range<u32>>,
}

impl Stencils {
    pub fn new(given: usize) -> Self {
        Self { given: given as u32, ends: vec![0; given], terms: Vec::new(), pending: Vec::new(), tiers: Vec::new() }
    }

    pub fn points(&self) -> u32 {
        self.ends.len() as u32
    }

    pub fn add(&mut self, point: u32, weight: f32) {
        if weight != 0.0 {
            self.pending.push((point, weight));
        }
    }

    /// Makes a point of the terms added since the last.
    pub fn finish_point(&mut self) -> u32 {
        self.pending.sort_unstable_by_key(|(point, _)| *point);
        let alike = self.pending.chunk_by(|one, other| one.0 == other.0);
        self.terms.extend(alike.map(|terms| (terms[0].0, terms.iter().map(|(_, weight)| weight).sum::<f32>())));
        self.pending.clear();
        self.ends.push(self.terms.len() as u32);
        self.points() - 1
    }

    pub fn point(&mut self, terms: impl IntoIterator<Item = (u32, f32)>) -> u32 {
        terms.into_iter().for_each(|(point, weight)| self.add(point, weight));
        self.finish_point()
    }

    /// Lets later points use all those made so far.
    pub fn finish_tier(&mut self) {
        let tier = self.tiers.last().map_or(self.given, |tier| tier.end)..self.points();
        self.tiers.extend(Some(tier).filter(|tier| !tier.is_empty()));
    }

    /// As `Stencils` in `glsl/subdiv/pools.glsl`.
    pub fn table(&self) -> Vec<[u32; 2]> {
        let starts = std::iter::once(&0).chain(&self.ends);
        let ranges = starts.zip(&self.ends).map(|(start, end)| [self.points() + start, end - start]);
        ranges.chain(self.terms.iter().map(|(point, weight)| [*point, weight.to_bits()])).collect()
    }
}
