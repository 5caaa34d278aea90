//! Where the lanes run and the buildings stand, in metres east and south of the village's centre.

use std::f32::consts::{FRAC_PI_2, TAU};

use glam::{Vec2, Vec3, vec2};

use crate::random::Random;

pub(super) const LANE_HALF_WIDTH: f32 = 1.7;
/// The metres between a lane's points, about.
const LANE_STEP: f32 = 1.5;
/// How far the walls go on under the floor, for ground that falls away.
pub(super) const FOOTING: f32 = 2.6;
/// Nothing is built lower than this over the lake.
const SHORE: f32 = 0.6;

/// The corners that each lane bends round. The first comes down from the meadow, and the rest have houses.
const LANES: [&[[f32; 2]]; 4] = [
    &[[-148.0, -15.0], [-134.0, -9.0], [-116.0, 4.0], [-84.0, 12.0], [-60.0, 8.0]],
    &[[-60.0, 8.0], [-30.0, 2.0], [0.0, 8.0], [34.0, -4.0], [70.0, 0.0]],
    &[[-40.0, -190.0], [-22.0, -120.0], [-38.0, -60.0], [-30.0, 2.0], [-44.0, 60.0], [-28.0, 120.0], [-50.0, 200.0]],
    &[[30.0, -170.0], [34.0, -100.0], [16.0, -50.0], [26.0, 0.0], [14.0, 60.0], [24.0, 130.0]],
];

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Kind {
    Church,
    Inn,
    Farmhouse,
    Chalet,
    Cottage,
    Barn,
}

impl Kind {
    pub const ALL: [Self; 6] = [Self::Church, Self::Inn, Self::Farmhouse, Self::Chalet, Self::Cottage, Self::Barn];

    /// Of the ground that it takes.
    pub fn radius(self) -> f32 {
        match self {
            Self::Church => 15.0,
            Self::Inn | Self::Farmhouse => 9.5,
            Self::Chalet => 7.5,
            Self::Cottage => 6.5,
            Self::Barn => 5.0,
        }
    }
}

pub(super) struct Plot {
    pub kind: Kind,
    pub at: Vec2,
    /// The height of the ground floor.
    pub floor: f32,
    /// Turns the front from facing south to facing east.
    pub bearing: f32,
    pub tint: Vec3,
}

pub(super) struct Plan {
    pub lanes: Vec<Vec<Vec2>>,
    pub plots: Vec<Plot>,
    random: Random,
}

impl Plan {
    /// `height` is the ground's over the lake.
    pub fn new(height: &dyn Fn(Vec2) -> f32) -> Self {
        let dry = |lane: &&[[f32; 2]]| smooth(lane).into_iter().filter(|at| height(*at) > 0.2).collect();
        let mut plan = Self { lanes: LANES.iter().map(dry).collect(), plots: Vec::new(), random: Random::new(3) };
        plan.try_add_plot(Kind::Church, vec2(-6.0, -24.0), -0.9, height);
        plan.try_add_plot(Kind::Barn, vec2(-152.0, -22.0), -0.7, height);
        plan.try_add_plot(Kind::Farmhouse, vec2(-104.0, 27.0), -1.1, height);
        for lane in plan.lanes.clone().iter().skip(1) {
            for pair in lane.windows(2).step_by(2) {
                let side = (pair[1] - pair[0]).normalize_or_zero().perp() * plan.random.pick(&[-1.0, 1.0]);
                let kind = plan.random.pick(&[
                    Kind::Inn,
                    Kind::Farmhouse,
                    Kind::Chalet,
                    Kind::Chalet,
                    Kind::Cottage,
                    Kind::Cottage,
                ]);
                let at = pair[0] + side * (kind.radius() + plan.random.range(2.5, 6.0));
                // Houses thin out towards the lanes' ends, and show their gables to the lane or to the sun.
                let bearing = if plan.random.chance(0.6) { (-side.x).atan2(-side.y) } else { -0.6 }
                    + plan.random.range(-0.25, 0.25);
                if plan.random.chance(1.15 - at.length() / 190.0) {
                    plan.try_add_plot(kind, at, bearing, height);
                }
            }
        }
        for _ in 0..90 {
            let at = vec2(plan.random.range(-120.0, 900.0), plan.random.range(-520.0, 520.0));
            let (kind, bearing) =
                (plan.random.pick(&[Kind::Barn, Kind::Barn, Kind::Chalet]), plan.random.range(-1.6, 0.0));
            if at.length() > 130.0 && height(at) < 45.0 {
                plan.try_add_plot(kind, at, bearing, height);
            }
        }
        plan
    }

    /// Adds a plot, unless it is wet, steep or taken.
    fn try_add_plot(&mut self, kind: Kind, at: Vec2, bearing: f32, height: &dyn Fn(Vec2) -> f32) {
        let is_taken = self.plots.iter().any(|plot| plot.at.distance(at) < plot.kind.radius() + kind.radius() + 1.0)
            || self.lanes.iter().flatten().any(|point| point.distance(at) < kind.radius() + LANE_HALF_WIDTH);
        if is_taken {
            return;
        }
        let corner = |quarter: u8| {
            height(at + Vec2::from_angle(FRAC_PI_2 * f32::from(quarter) + TAU / 8.0) * 0.8 * kind.radius())
        };
        let (low, high) = (0..4).map(corner).fold((f32::MAX, f32::MIN), |(low, high), at| (low.min(at), high.max(at)));
        if low > SHORE && high - low < FOOTING {
            let tint = Vec3::new(1.0, self.random.range(0.93, 1.0), self.random.range(0.84, 1.0))
                * self.random.range(0.8, 1.0);
            self.plots.push(Plot { kind, at, floor: high, bearing, tint });
        }
    }
}

/// Cuts the corners off (Chaikin, 1974), and then walks the result in even steps.
fn smooth(corners: &[[f32; 2]]) -> Vec<Vec2> {
    let mut points: Vec<Vec2> = corners.iter().copied().map(Vec2::from).collect();
    for _ in 0..7 {
        let cut = points.windows(2).flat_map(|pair| [0.25, 0.75].map(|share| pair[0].lerp(pair[1], share)));
        points = points.first().copied().into_iter().chain(cut).chain(points.last().copied()).collect();
    }
    points.dedup_by(|next, kept| next.distance(*kept) < LANE_STEP);
    points
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn nothing_is_built_in_the_lake_or_on_a_neighbour() {
        let plan = Plan::new(&|at| 4.0 - 0.05 * at.x);
        assert!(plan.plots.len() > 40 && plan.plots[0].kind == Kind::Church, "{}", plan.plots.len());
        for (index, plot) in plan.plots.iter().enumerate() {
            assert!(plot.at.x < 80.0);
            assert!(
                plan.plots[..index]
                    .iter()
                    .all(|other| other.at.distance(plot.at) > other.kind.radius() + plot.kind.radius())
            );
        }
    }
}
