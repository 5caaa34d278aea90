//! All that is prepared once for a surface, on the CPU: its tables, and the sizes of its pools.

use std::ops::Range;

use bytemuck::Zeroable;
use glam::Vec3;

use super::constants::GROUP;
use super::displacement::HeightSampler;
use super::net::Net;
use super::patches::{Isolation, Patches};
use super::uniforms::{CagePatch, CageRoot, RefineState};
use super::{Refinement, SurfaceSettings, roots, table};
use crate::formats::model::cage::{NO_TWIN, Names};
use crate::formats::model::{Cage, enclose};

/// Eight steps leave caps of a 256th of an edge, whose error is below a float's rounding.
const ISOLATED_LEVELS: u32 = 8;
/// Dense cages are followed less far, and need it less.
const MAX_PATCHES: usize = 1 << 18;
const DEFAULT_EXTRA_TRIANGLES: u64 = 1 << 19;
/// With more, a buffer would pass the 128 MiB that every device can bind.
const MAX_TRIANGLES: u64 = 1 << 23;

/// How a surface is refined, once its budget is taken into account.
#[derive(Clone, Copy)]
pub(super) struct Plan {
    pub refinement: Refinement,
    /// The deepest that it can go.
    pub levels: u32,
    /// Whether the budget has already made it coarser than asked.
    pub is_reduced: bool,
    pub triangles: u64,
    pub vertices: u64,
    pub splits: u64,
    pub seams: u64,
}

impl Plan {
    fn new(cage: &Cage, settings: &SurfaceSettings, max_level: u32) -> Result<Self, String> {
        let (roots, faces) = (cage.corners.len() as u64, cage.face_sizes.len() as u64);
        let uniform = |level: u32| {
            let side = 1_u64 << level.saturating_sub(1);
            Self {
                refinement: Refinement::Level(level),
                levels: level,
                is_reduced: settings.refinement != Refinement::Level(level),
                triangles: 2 * roots * side * side,
                vertices: roots * side * (side + 1) + faces,
                splits: roots * (side * side - 1) / 3,
                seams: roots * (side - 1),
            }
        };
        let (budget, first) = (settings.max_triangles.map(u64::from), uniform(1));
        let plan = match settings.refinement {
            Refinement::Level(level) => {
                let fits = |plan: &Self| budget.is_none_or(|budget| plan.triangles <= budget);
                (1..=level).rev().map(uniform).find(fits).unwrap_or(uniform(0))
            }
            Refinement::Flatness(_) if budget.is_some_and(|budget| budget < first.triangles) => uniform(0),
            refinement => {
                let triangles = budget.unwrap_or(first.triangles + DEFAULT_EXTRA_TRIANGLES);
                // A vertex adds at most two triangles. A split has a middle, and at least half of four more vertices.
                let extra = (triangles - first.triangles) / 2;
                let (vertices, splits, seams) = (first.vertices + extra, extra / 3, extra / 2);
                Self { refinement, levels: max_level, is_reduced: false, triangles, vertices, splits, seams }
            }
        };
        if plan.triangles > MAX_TRIANGLES {
            let count = plan.triangles;
            return Err(format!(
                "it asks for {count} triangles, and the most is {MAX_TRIANGLES}; lower its level or budget"
            ));
        }
        Ok(plan)
    }

    pub fn is_adaptive(&self) -> bool {
        matches!(self.refinement, Refinement::Flatness(_))
    }

    fn isolation(&self, net: &Net) -> Isolation {
        let sharpness =
            net.adjacency.sharpness.iter().chain(&net.point_sharpness).filter(|steps| **steps < Cage::SHARP);
        let sharpest = sharpness.fold(0.0_f32, |most, steps| most.max(*steps)).ceil() as u32;
        match self.refinement {
            Refinement::Level(level) => Isolation { levels: level.max(1), max_patches: usize::MAX },
            Refinement::Flatness(_) => {
                Isolation { levels: ISOLATED_LEVELS.max(sharpest).min(self.levels), max_patches: MAX_PATCHES }
            }
        }
    }
}

pub(super) struct Topology {
    pub plan: Plan,
    pub roots: Vec<CageRoot>,
    pub words: Vec<u32>,
    pub patches: Vec<CagePatch>,
    pub stencils: Vec<[u32; 2]>,
    pub tiers: Vec<Range<u32>>,
    /// What each refinement starts from.
    pub state: RefineState,
    /// Points are kept relative to this, so that small patches keep their digits.
    pub centre: Vec3,
    pub is_closed: bool,
    /// Whether its vertices need the longer of the two shaders.
    pub is_detailed: bool,
    /// For each vertex of the roots, the first that is the same point of the surface.
    pub welds: Vec<u32>,
}

impl Topology {
    pub fn new(cage: &Cage, settings: &SurfaceSettings, max_level: u32) -> Result<Self, String> {
        let net = Net::new(cage, cage.adjacency(&Names::BY_INDEX)?);
        let (plan, mut roots) = (Plan::new(cage, settings, max_level)?, roots::roots(cage, &net));
        let Patches { trees: mut words, patches, stencils } =
            Patches::new(&net, cage.points.len(), plan.isolation(&net));
        let [low, high] = enclose(cage.corners.iter().map(|point| cage.points[*point as usize])).unwrap_or_default();
        let mut state = initial_state(cage, &plan);
        state.per_size = (high - low).max_element().max(1e-20).recip();
        if let Some(sampler @ HeightSampler { map, repeats }) = sampler(cage, settings) {
            if plan.is_adaptive() {
                table::tabulate(sampler, &mut roots, &mut words);
                table::measure_gaps(sampler, &net, &mut roots);
            }
            (state.heights, state.map_size, state.map_repeats) = (words.len() as u32, map.size.into(), repeats.into());
            (state.height_scale, state.height_offset) = (map.scale, map.offset);
            let pair = |pair: &[u16]| pair.iter().rev().fold(0, |word, height| word << 16 | u32::from(*height));
            words.extend(map.heights.chunks(2).map(pair));
        }
        if !plan.is_adaptive() {
            // Every crease is then either rounded by its triangles or left sharp.
            roots.iter_mut().for_each(|root| root.creases = Vec3::ZERO);
        }
        let has_creases = roots.iter().any(|root| root.creases.max_element() > 1.0);
        Ok(Self {
            is_detailed: has_creases || settings.displacement.is_some() || !cage.colors.is_empty(),
            is_closed: !net.adjacency.twins.contains(&NO_TWIN),
            centre: low.midpoint(high),
            welds: welds(cage, &net),
            stencils: stencils.table(),
            tiers: stencils.tiers,
            plan,
            roots,
            words,
            patches,
            state,
        })
    }
}

pub(super) fn sampler<'a>(cage: &Cage, settings: &'a SurfaceSettings) -> Option<HeightSampler<'a>> {
    // Exporters round 0 and 1 a little outwards.
    let repeats = cage.uvs.iter().any(|uv| (uv - 0.5).abs().max_element() > 0.501);
    settings.displacement.as_ref().map(|map| HeightSampler { map, repeats })
}

fn initial_state(cage: &Cage, plan: &Plan) -> RefineState {
    let (mut state, roots) = (RefineState::zeroed(), cage.corners.len() as u32);
    state.levels.iter_mut().for_each(|level| level.groups = [0, 1, 1]);
    (state.levels[1].groups[0], state.levels[1].nodes) = (roots.div_ceil(GROUP), roots);
    RefineState {
        draw: [0, 1, 0, 0, 0],
        vertices: 2 * roots + cage.face_sizes.len() as u32,
        over_budget: plan.is_reduced.into(),
        vertex_groups: [1; 3],
        weld_groups: [1; 3],
        node_groups: [1; 3],
        roots,
        vertex_capacity: plan.vertices as u32,
        ..state
    }
}

fn welds(cage: &Cage, net: &Net) -> Vec<u32> {
    let mut firsts = vec![None; cage.points.len()];
    let of_root = |(corner, point): (u32, &u32)| {
        let edge = corner.min(net.adjacency.twins[corner as usize]);
        [2 * *firsts[*point as usize].get_or_insert(corner), 2 * edge + 1]
    };
    (0..).zip(&cage.corners).flat_map(of_root).collect()
}
