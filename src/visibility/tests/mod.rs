//! The hierarchy against brute force.

mod traversal;

use std::collections::BTreeMap;

use glam::DVec3;

use super::hierarchy::NO_NODE;
use super::{Hierarchy, ObjectId};
use crate::error::Error;
use crate::random::Random;
use crate::view::Bounds;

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
    assert!(matches!(tree.insert(0, DVec3::ONE, DVec3::ZERO), Err(Error::Misuse(_))));
    assert!(matches!(tree.insert(0, DVec3::ZERO, DVec3::NAN), Err(Error::Misuse(_))));
    let [first, second] = [1, 2].map(|key| tree.insert(key, DVec3::ZERO, DVec3::ONE).unwrap());
    other.insert(0, DVec3::ZERO, DVec3::ONE).unwrap();
    assert!(matches!(other.remove(first), Err(Error::StaleHandle(_))));
    assert!(matches!(tree.set(first, DVec3::ZERO, DVec3::INFINITY), Err(Error::Misuse(_))));
    tree.remove(first).unwrap();
    tree.commit();
    tree.remove(second).unwrap();
    assert!(tree.is_empty() && tree.insert(3, DVec3::ZERO, DVec3::ONE).is_ok());
    assert!([second, first].into_iter().all(|id| matches!(tree.remove(id), Err(Error::StaleHandle(_)))));
    assert_eq!(tree.len(), 1);
}
