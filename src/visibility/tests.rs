//! The hierarchy against brute force, and the traversals against a ray caster that answers late and in bursts.

use std::collections::{BTreeMap, VecDeque};

use glam::{DVec3, UVec2};

use super::hierarchy::NO_NODE;
use super::history::Purpose;
use super::sight::{Proxy, Sight};
use super::traversal::{Queries, Traversal, Walk};
use super::{Culling, Hierarchy, ObjectId, OcclusionSettings, OcclusionStats, Selected};
use crate::error::Result;
use crate::testing::Random;
use crate::view::{Bounds, Camera, Depth, View};

const SIZE: UVec2 = UVec2::new(16, 10);

/// A hierarchy, and what it should hold.
#[derive(Default)]
struct World {
    tree: Hierarchy,
    boxes: BTreeMap<u64, (ObjectId, Bounds)>,
    next_key: u64,
}

impl World {
    fn add(&mut self, bounds: Bounds) {
        self.next_key += 1;
        self.boxes.insert(self.next_key, (self.tree.insert(self.next_key, bounds.min, bounds.max).unwrap(), bounds));
    }

    /// One in eight is a wall.
    fn scatter(&mut self, random: &mut Random, count: usize, reach: f64) {
        for _ in 0..count {
            let min = DVec3::new(random.range(-reach, reach), 0.0, random.range(-reach, reach));
            let size = if random.range(0.0, 8.0) < 1.0 { DVec3::new(9.0, 12.0, 9.0) } else { DVec3::ONE };
            self.add(Bounds { min, max: min + size });
        }
    }

    fn churn(&mut self, random: &mut Random, reach: f64) {
        for step in 0..20 {
            let key = *self.boxes.keys().nth(random.range(0.0, self.boxes.len() as f64) as usize).unwrap();
            let (id, bounds) = self.boxes.get_mut(&key).unwrap();
            let shift = DVec3::new(random.range(-1.0, 1.0), 0.0, random.range(-1.0, 1.0)) * f64::from(step);
            *bounds = Bounds { min: bounds.min + shift, max: bounds.max + shift };
            self.tree.set(*id, bounds.min, bounds.max).unwrap();
            if step % 5 == 0 {
                self.tree.remove(self.boxes.remove(&key).unwrap().0).unwrap();
                self.scatter(random, 1, reach);
            }
        }
        self.tree.commit();
    }

    /// Checks that every box is exactly that of the objects below it. Returns the height.
    fn check(&self) -> u32 {
        let (mut keys, mut height, mut stack) = (Vec::new(), 0, vec![(self.tree.root.unwrap(), NO_NODE, 1)]);
        while let Some((index, parent, depth)) = stack.pop() {
            let node = self.tree.node(index);
            assert_eq!(node.parent, parent);
            height = height.max(depth);
            if node.count == 1 {
                assert_eq!(node.bounds, self.boxes[keys.push_mut(self.tree.key(index))].1);
            } else {
                let [a, b] = node.children.map(|child| self.tree.node(child));
                assert_eq!((node.bounds, node.count), (a.bounds.union(b.bounds), a.count + b.count));
                stack.extend(node.children.map(|child| (child, index, depth + 1)));
            }
        }
        keys.sort_unstable();
        assert!(keys.iter().eq(self.boxes.keys()) && self.tree.len() == keys.len());
        height
    }
}

#[test]
fn the_hierarchy_follows_objects_that_move_come_and_go_without_a_rebuild() {
    let (mut world, mut random) = (World::default(), Random::new(1));
    world.scatter(&mut random, 2000, 300.0);
    world.tree.commit();
    let area = |tree: &Hierarchy| -> f64 {
        tree.nodes.iter().filter(|node| node.count > 1).map(|node| super::hierarchy::area(node.bounds)).sum()
    };
    for _ in 0..200 {
        let before = world.tree.nodes.clone();
        world.churn(&mut random, 300.0);
        let changed = before.iter().zip(&world.tree.nodes).filter(|(a, b)| a.bounds != b.bounds).count();
        assert!(changed < 400 && world.tree.nodes.len() < 4010, "{changed}");
    }
    assert!(world.check() < 24);
    let mut fresh = world.tree.clone();
    fresh.rebuild();
    assert!(area(&world.tree) < 1.3 * area(&fresh));
}

#[test]
fn objects_in_order_at_one_point_or_ever_farther_apart_make_no_list() {
    let places: [fn(f64) -> f64; 3] = [|step| step, |_| 7.0, |step| 1.02_f64.powf(step)];
    for (place, one_by_one) in places.into_iter().flat_map(|place| [(place, false), (place, true)]) {
        let mut world = World::default();
        for step in 0..2000 {
            let point = DVec3::X * place(f64::from(step));
            world.add(Bounds { min: point, max: point });
            if one_by_one {
                world.tree.commit();
            }
        }
        world.tree.commit();
        assert!(world.check() < 100, "{} {one_by_one}", world.check());
    }
}

#[test]
fn bad_boxes_and_stale_handles_are_errors() {
    let (mut tree, mut other) = (Hierarchy::default(), Hierarchy::default());
    assert!(tree.insert(0, DVec3::ONE, DVec3::ZERO).is_err() && tree.insert(0, DVec3::ZERO, DVec3::NAN).is_err());
    let [first, second] = [1, 2].map(|key| tree.insert(key, DVec3::ZERO, DVec3::ONE).unwrap());
    other.insert(0, DVec3::ZERO, DVec3::ONE).unwrap();
    assert!(other.remove(first).is_err() && tree.set(first, DVec3::ZERO, DVec3::INFINITY).is_err());
    tree.remove(first).unwrap();
    tree.commit();
    tree.remove(second).unwrap();
    assert!(tree.is_empty() && tree.insert(3, DVec3::ZERO, DVec3::ONE).is_ok());
    assert!(tree.remove(second).is_err() && tree.remove(first).is_err() && tree.len() == 1);
}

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
        let (sight, stats) = (&Sight::new(&view, SIZE * 64), &mut OcclusionStats::default());
        let counts_samples = settings.culling != Culling::Hiz;
        let (state, tree, settings) = (&mut state, &world.tree, &settings);
        Walk { state, tree, sight, settings, queries, stats, counts_samples }.run(settings.culling).unwrap();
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
            assert!(settings.max_queries == 5 || costs.drawn < costs.in_view, "{costs:?} {settings:?}");
        }
    }
}

#[test]
fn coherence_saves_waits_and_queries_which_do_not_follow_the_hidden_objects() {
    let [baseline, chc, predicated] =
        [Culling::StopAndWait, Culling::Chc, Culling::Predicated].map(|culling| stroll(method(culling), 100.0, false));
    assert!(5 * chc.waits < baseline.waits && chc.queries < baseline.queries, "{chc:?} {baseline:?}");
    assert!(predicated.waits == 0 && [&chc, &predicated].iter().all(|costs| 4 * costs.drawn < costs.in_view));
    for (culling, few) in [(Culling::Chc, &chc), (Culling::Predicated, &predicated)] {
        let many = stroll(method(culling), 320.0, false);
        assert!(many.in_view > 5 * few.in_view && 2 * many.queries <= 3 * few.queries, "{many:?} {few:?}");
    }
    let single = stroll(OcclusionSettings { multiqueries: false, ..method(Culling::Chc) }, 100.0, false);
    let unassuming = stroll(OcclusionSettings { visible_frames: 1, ..method(Culling::Chc) }, 100.0, false);
    assert!(chc.queries < single.queries.min(unassuming.queries), "{chc:?} {single:?} {unassuming:?}");
}
