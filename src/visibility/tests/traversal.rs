//! The traversals against a ray caster that answers late and in bursts.

use std::collections::VecDeque;

use glam::{DVec3, UVec2};

use super::World;
use crate::error::Result;
use crate::random::Random;
use crate::view::{Bounds, Camera, Depth, View};
use crate::visibility::history::Purpose;
use crate::visibility::proxy::{Proxy, ProxyView};
use crate::visibility::traversal::{Queries, Traversal, Walk};
use crate::visibility::{Culling, OcclusionSettings, OcclusionStats, Selected};

const SIZE: UVec2 = UVec2::new(16, 10);

/// A device that casts a ray through each pixel, and keeps its results to itself for as long as it likes.
struct RayCaster<'a> {
    world: &'a World,
    eye: DVec3,
    rays: Vec<DVec3>,
    depth: Vec<f64>,
    drawn: Vec<u64>,
    results: Vec<(Purpose, bool)>,
    capacity: usize,
    flushed: usize,
    answered: usize,
    waits: u32,
    random: &'a mut Random,
}

impl<'a> RayCaster<'a> {
    fn new(world: &'a World, view: &View, capacity: usize, random: &'a mut Random) -> Self {
        let pixels = (0..SIZE.element_product()).map(|at| UVec2::new(at % SIZE.x, at / SIZE.x).as_dvec2() + 0.5);
        let inverse = view.relative_from_clip();
        // Each reaches the near plane at 1.
        let rays: Vec<_> =
            pixels.map(|at| inverse.project_point3((2.0 * at / SIZE.as_dvec2() - 1.0).extend(1.0))).collect();
        let (eye, depth, drawn, results) = (view.eye(), vec![f64::INFINITY; rays.len()], Vec::new(), Vec::new());
        Self { world, eye, rays, depth, drawn, results, capacity, flushed: 0, answered: 0, waits: 0, random }
    }

    /// Whether any front face of the box passes the depth test.
    fn cast(&mut self, low: DVec3, high: DVec3, writes: bool) -> bool {
        let mut shows = false;
        for (ray, depth) in self.rays.iter().zip(&mut self.depth) {
            let (a, b) = (low / ray, high / ray);
            let enters = a.min(b).max_element();
            if enters >= 1.0 && enters <= a.max(b).min_element() && enters <= *depth {
                (shows, *depth) = (true, if writes { enters } else { *depth });
            }
        }
        shows
    }

    fn fill(&mut self, objects: &[Selected]) -> bool {
        let mut shows = false;
        for &Selected { key, predicate } in objects {
            assert!(predicate.is_none_or(|query| (query as usize) < self.flushed));
            if predicate.is_none_or(|query| self.results[query as usize].1) {
                let Bounds { min, max } = self.world.boxes[&key].1;
                shows |= self.cast(min - self.eye, max - self.eye, true);
                self.drawn.push(key);
            }
        }
        shows
    }

    fn note(&mut self, purpose: Purpose, shows: bool) -> Option<u32> {
        (self.results.len() < self.capacity).then(|| self.results.push((purpose, shows)))?;
        Some(self.results.len() as u32 - 1)
    }
}

impl Queries for RayCaster<'_> {
    fn draw(&mut self, objects: &[Selected]) -> Result<()> {
        self.fill(objects);
        Ok(())
    }

    fn draw_queried(&mut self, objects: &[Selected], purpose: Purpose) -> Result<()> {
        let shows = self.fill(objects);
        self.note(purpose, shows);
        Ok(())
    }

    fn query(&mut self, proxies: &[Proxy], purpose: Purpose) -> Result<Option<u32>> {
        let shows = proxies.iter().any(|proxy| self.cast(proxy.low.as_dvec3(), proxy.high.as_dvec3(), false));
        Ok(self.note(purpose, shows))
    }

    fn flush(&mut self) -> Result<()> {
        self.flushed = self.results.len();
        Ok(())
    }

    fn is_answered(&mut self, query: u32, wait: bool) -> Result<bool> {
        assert!((query as usize) < self.flushed, "a query that was never submitted has no answer");
        if self.random.range(0.0, 1.0) < 0.3 {
            self.answered = self.random.range(self.answered as f64, self.flushed as f64) as usize;
        }
        if wait && query as usize >= self.answered {
            (self.answered, self.waits) = (query as usize + 1, self.waits + 1);
        }
        Ok((query as usize) < self.answered)
    }

    fn shows(&mut self, query: u32) -> bool {
        assert!((query as usize) < self.answered, "an answer was read before it had come");
        self.results[query as usize].1
    }
}

/// Sums over the frames after the tenth.
#[derive(Debug, Default)]
struct Costs {
    queries: usize,
    waits: u32,
    drawn: usize,
    in_view: usize,
}

/// Checks every frame of a walk against drawing everything. A `restless` world changes, and its camera jumps.
fn stroll(settings: OcclusionSettings, reach: f64, restless: bool) -> Costs {
    let (mut world, mut random, mut delays) = (World::default(), Random::new(2), Random::new(3));
    world.scatter(&mut random, 500, 60.0);
    // The rest stand behind four walls.
    for corner in [DVec3::new(-70.0, -99.0, -70.0), DVec3::new(80.0, -99.0, 80.0)] {
        for across in [DVec3::new(150.0, 0.0, 1.0), DVec3::new(1.0, 0.0, 150.0)] {
            let other = (corner - corner.x.signum() * across).with_y(99.0);
            world.add(Bounds { min: corner.min(other), max: corner.max(other) });
        }
    }
    for _ in 0..(reach * reach / 8.0) as usize {
        let min = DVec3::new(random.range(-reach, reach), 0.0, -90.0 - random.range(0.0, reach));
        world.add(Bounds { min, max: min + 1.0 });
    }
    world.tree.commit();
    let (mut state, mut late, mut costs) = (Traversal::default(), VecDeque::new(), Costs::default());
    let (mut eye, mut heading) = (DVec3::new(0.0, 0.7, 40.0), 0.0_f64);
    for frame in 0..30 {
        (eye.z, heading) = (eye.z - 0.2, heading + 0.004);
        if restless {
            world.churn(&mut random, 60.0);
            if frame % 9 == 8 {
                (eye.x, heading) = (random.range(-50.0, 50.0), heading + 3.0);
            }
        }
        let view =
            Camera::look_at(eye, eye + DVec3::new(heading.sin(), 0.0, -heading.cos())).view(SIZE, Depth::Reversed);
        // Earlier frames complete several at a time, up to four late.
        while late.len() > delays.range(0.0, 5.0) as usize {
            state.history.answers.extend(late.pop_front().into_iter().flatten());
        }
        let in_view = state.select_all(&world.tree, Some(&view.frustum)).to_vec();
        let mut unculled = RayCaster::new(&world, &view, 0, &mut random);
        unculled.fill(&in_view);

        let queries = &mut RayCaster::new(&world, &view, settings.max_queries as usize, &mut delays);
        // Proxies get the margin of a real picture, and not that of these few rays.
        let (proxy_view, stats) = (&ProxyView::new(&view, SIZE * 64), &mut OcclusionStats::default());
        let (state, tree, settings) = (&mut state, &world.tree, &settings);
        if settings.culling == Culling::Hiz {
            let (mut early, mut tests) = (Vec::new(), Vec::new());
            let mut note = |proxy, purpose| {
                let test = tests.len() as u32;
                (test < settings.max_queries).then(|| tests.push((proxy, purpose))).map(|()| test)
            };
            Walk { state, tree, view: proxy_view, settings, queries: &mut note, stats, counts_samples: false }
                .split(&mut early);
            queries.draw(&early).unwrap();
            for (proxy, purpose) in tests {
                queries.query(&[proxy], purpose).unwrap();
            }
            queries.flush().unwrap();
            queries.draw(&state.to_draw).unwrap();
        } else {
            let mut walk = Walk { state, tree, view: proxy_view, settings, queries, stats, counts_samples: true };
            walk.run(settings.culling).unwrap();
        }
        assert!(queries.depth == unculled.depth, "frame {frame} of {settings:?}");
        queries.drawn.sort_unstable();
        assert!(queries.drawn.windows(2).all(|pair| pair[0] != pair[1]), "an object was drawn twice");
        if frame >= 10 {
            costs.queries += queries.results.len();
            costs.waits += queries.waits;
            costs.drawn += queries.drawn.len();
            costs.in_view += in_view.len();
        }
        late.push_back(std::mem::take(&mut queries.results));
    }
    costs
}

fn method(culling: Culling) -> OcclusionSettings {
    OcclusionSettings { culling, ..OcclusionSettings::default() }
}

#[test]
fn every_traversal_is_exact_whenever_its_answers_come_and_however_few_queries_it_has() {
    for culling in [Culling::StopAndWait, Culling::Chc, Culling::Predicated, Culling::Hiz] {
        let plain = method(culling);
        let eager = OcclusionSettings { leaf_objects: 1, visible_frames: 1, batch_nodes: 3, ..plain };
        for settings in [plain, eager, OcclusionSettings { max_queries: 5, ..plain }] {
            let costs = stroll(settings, 30.0, true);
            assert!(settings.max_queries == 5 || 4 * costs.drawn < costs.in_view, "{costs:?} {settings:?}");
        }
    }
}

#[test]
fn coherence_saves_waits_and_queries_which_do_not_follow_the_hidden_objects() {
    let [baseline, chc, predicated] =
        [Culling::StopAndWait, Culling::Chc, Culling::Predicated].map(|culling| stroll(method(culling), 100.0, false));
    assert!(5 * chc.waits < baseline.waits && 3 * chc.queries < baseline.queries, "{chc:?} {baseline:?}");
    assert!(predicated.waits == 0 && [&chc, &predicated].iter().all(|costs| 4 * costs.drawn < costs.in_view));
    for (culling, few) in [(Culling::Chc, &chc), (Culling::Predicated, &predicated)] {
        let many = stroll(method(culling), 320.0, false);
        assert!(many.in_view > 5 * few.in_view && 2 * many.queries <= 3 * few.queries, "{many:?} {few:?}");
    }
    let single = stroll(OcclusionSettings { multiqueries: false, ..method(Culling::Chc) }, 100.0, false);
    let unassuming = stroll(OcclusionSettings { visible_frames: 1, ..method(Culling::Chc) }, 100.0, false);
    assert!(2 * chc.queries < single.queries.min(unassuming.queries), "{chc:?} {single:?} {unassuming:?}");
}
