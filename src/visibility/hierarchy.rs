//! A bounding-volume hierarchy in one array, which follows its objects as they move, come and go.
//!
//! Every object is a leaf, and keeps its node for life. A change walks from there to the root, refitting boxes and
//! trying the rotations of Kopta and others, "Fast, Effective BVH Updates for Animated Scenes" (2012).

use std::sync::atomic::{AtomicU32, Ordering::Relaxed};

use glam::DVec3;

use crate::error::{Error, Result};
use crate::view::Bounds;

/// In place of a node's index.
pub(super) const NO_NODE: u32 = u32::MAX;
/// The parent of an object that waits for a commit.
const WAITING: u32 = u32::MAX - 1;
/// Two nodes an object are counted in 32 bits with room to spare.
const MAX_OBJECTS: usize = 1 << 28;
/// An object is placed anew once it has travelled this many times its own size.
const TRAVEL: f32 = 2.0;

/// All hierarchies draw generations from one count, so a handle from another is stale too.
static GENERATIONS: AtomicU32 = AtomicU32::new(1);

/// An object in a [`Hierarchy`].
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct ObjectId {
    node: u32,
    generation: u32,
}

#[derive(Clone, Copy, Debug)]
pub(super) struct Node {
    pub bounds: Bounds,
    pub parent: u32,
    /// An object has none. While it waits, the first is its place in that list.
    pub children: [u32; 2],
    /// The objects under it: one for an object, and none for a free node.
    pub count: u32,
}

/// What only objects have, apart from what traversal reads.
#[derive(Clone, Copy, Debug, Default)]
struct Object {
    key: u64,
    generation: u32,
    travelled: f32,
}

/// Boxes round objects, grouped by nearness. It needs no device.
///
/// Moving or removing an object costs a walk to the root. Insertions wait for the next
/// [`Occlusion::prepare`](super::Occlusion::prepare), which builds anew only if they outnumber the rest.
#[derive(Clone, Debug, Default)]
pub struct Hierarchy {
    pub(super) nodes: Vec<Node>,
    objects: Vec<Object>,
    free: Vec<u32>,
    pub(super) root: Option<u32>,
    waiting: Vec<u32>,
}

impl Hierarchy {
    /// Adds an object that lies between the corners `min` and `max`, in every pose that it can take.
    /// `key` is yours, and is what the draw callback is given.
    pub fn insert(&mut self, key: u64, min: DVec3, max: DVec3) -> Result<ObjectId> {
        let bounds = checked(min, max)?;
        if self.len() >= MAX_OBJECTS {
            return Err(Error::Unsupported(format!("a hierarchy holds at most {MAX_OBJECTS} objects")));
        }
        let node = self.allocate(Node { bounds, parent: WAITING, children: [self.waiting.len() as u32, 0], count: 1 });
        let generation = GENERATIONS.fetch_add(1, Relaxed);
        self.objects[node as usize] = Object { key, generation, travelled: 0.0 };
        self.waiting.push(node);
        Ok(ObjectId { node, generation })
    }

    /// Gives an object another box.
    pub fn set(&mut self, id: ObjectId, min: DVec3, max: DVec3) -> Result<()> {
        let (node, bounds) = (self.find(id)?, checked(min, max)?);
        let old = std::mem::replace(&mut self.nodes[node as usize].bounds, bounds);
        let (parent, travelled) = (self.node(node).parent, &mut self.objects[node as usize].travelled);
        if parent == WAITING || old == bounds {
            return Ok(());
        }
        *travelled += old.centre().distance(bounds.centre()) as f32;
        if *travelled > TRAVEL * min.distance(max) as f32 {
            *travelled = 0.0;
            self.detach(node);
            self.attach(node);
        } else {
            self.refit(parent);
        }
        Ok(())
    }

    /// Removes an object.
    pub fn remove(&mut self, id: ObjectId) -> Result<()> {
        let node = self.find(id)?;
        match *self.node(node) {
            Node { parent: WAITING, children: [place, _], .. } => {
                self.waiting.swap_remove(place as usize);
                if let Some(moved) = self.waiting.get(place as usize) {
                    self.nodes[*moved as usize].children[0] = place;
                }
            }
            _ => self.detach(node),
        }
        self.release(node);
        Ok(())
    }

    /// The number of objects.
    pub fn len(&self) -> usize {
        self.waiting.len() + self.root.map_or(0, |root| self.node(root).count as usize)
    }

    /// Whether there are no objects.
    pub fn is_empty(&self) -> bool {
        self.len() == 0
    }

    /// Places the objects that have been inserted. Call it to pay for many of them outside a frame.
    pub fn commit(&mut self) {
        if 2 * self.waiting.len() > self.len() {
            self.waiting.clear();
            self.rebuild();
        }
        while let Some(node) = self.waiting.pop() {
            self.attach(node);
        }
    }

    pub(super) fn is_committed(&self) -> bool {
        self.waiting.is_empty()
    }

    pub(super) fn node(&self, node: u32) -> &Node {
        &self.nodes[node as usize]
    }

    pub(super) fn key(&self, node: u32) -> u64 {
        self.objects[node as usize].key
    }

    /// Whether `node`, which may be from an earlier frame, is now part of the tree.
    pub(super) fn holds(&self, node: u32) -> bool {
        self.nodes.get(node as usize).is_some_and(|node| node.count > 0 && node.parent != WAITING)
    }

    fn find(&self, id: ObjectId) -> Result<u32> {
        let is_object = self.nodes.get(id.node as usize).is_some_and(|node| node.count == 1);
        let is_live = is_object && self.objects[id.node as usize].generation == id.generation;
        if is_live { Ok(id.node) } else { Err(Error::StaleHandle("ObjectId")) }
    }

    pub(super) fn allocate(&mut self, node: Node) -> u32 {
        if let Some(index) = self.free.pop() {
            self.nodes[index as usize] = node;
            return index;
        }
        self.nodes.push(node);
        self.objects.push(Object::default());
        self.nodes.len() as u32 - 1
    }

    pub(super) fn release(&mut self, node: u32) {
        self.nodes[node as usize].count = 0;
        self.free.push(node);
    }

    /// Pairs `object` with the node beside which it adds the least area.
    fn attach(&mut self, object: u32) {
        let Some(mut sibling) = self.root else { return self.replace(NO_NODE, NO_NODE, object) };
        let bounds = self.node(object).bounds;
        while self.node(sibling).count > 1 {
            let here = self.node(sibling);
            let costs = here.children.map(|child| {
                let child = self.node(child);
                let had = if child.count > 1 { area(child.bounds) } else { 0.0 };
                // Counts settle ties, so that objects which coincide make a tree and not a list.
                (area(child.bounds.union(bounds)) - had, child.count)
            });
            let cheaper = usize::from(costs[1] < costs[0]);
            if area(here.bounds) < costs[cheaper].0 {
                break;
            }
            sibling = here.children[cheaper];
        }
        let parent = self.node(sibling).parent;
        let pair = self.allocate(Node { bounds: Bounds::EMPTY, parent, children: [sibling, object], count: 2 });
        self.replace(parent, sibling, pair);
        (self.nodes[sibling as usize].parent, self.nodes[object as usize].parent) = (pair, pair);
        self.refit(pair);
    }

    /// The object's sibling takes their parent's place.
    fn detach(&mut self, object: u32) {
        let pair = self.node(object).parent;
        if pair == NO_NODE {
            self.root = None;
            return;
        }
        let Node { parent, children, .. } = *self.node(pair);
        self.replace(parent, pair, children[usize::from(children[0] == object)]);
        self.release(pair);
        self.refit(parent);
    }

    pub(super) fn replace(&mut self, parent: u32, old: u32, new: u32) {
        self.nodes[new as usize].parent = parent;
        match self.nodes.get_mut(parent as usize) {
            Some(parent) => parent.children[usize::from(parent.children[1] == old)] = new,
            None => self.root = Some(new),
        }
    }

    /// Refits `node` and its ancestors, as far as anything changes.
    fn refit(&mut self, mut node: u32) {
        while node != NO_NODE && self.fit(node) {
            self.rotate(node);
            node = self.node(node).parent;
        }
    }

    /// Returns whether that changed it.
    pub(super) fn fit(&mut self, node: u32) -> bool {
        let [a, b] = self.node(node).children.map(|child| self.node(child));
        let fitted = (a.bounds.union(b.bounds), a.count + b.count);
        let node = &mut self.nodes[node as usize];
        let old = (node.bounds, node.count);
        (node.bounds, node.count) = fitted;
        old != fitted
    }

    /// Swaps a child with one of its sibling's children, if that shrinks the sibling.
    fn rotate(&mut self, node: u32) {
        let [a, b] = self.node(node).children;
        let mut best = (0.0, None);
        for (child, sibling) in [(a, b), (b, a)].into_iter().filter(|(_, sibling)| self.node(*sibling).count > 1) {
            let Node { bounds, children: [c, d], .. } = *self.node(sibling);
            for (raised, left) in [(c, d), (d, c)] {
                let gain = area(bounds) - area(self.node(child).bounds.union(self.node(left).bounds));
                if gain > best.0 {
                    best = (gain, Some([child, sibling, raised]));
                }
            }
        }
        if let Some([child, sibling, raised]) = best.1 {
            self.replace(node, child, raised);
            self.replace(sibling, raised, child);
            self.fit(sibling);
        }
    }
}

/// Half the surface, which the chance of being seen follows. The last term gives lines a size too.
pub(super) fn area(bounds: Bounds) -> f64 {
    let size = bounds.max - bounds.min;
    size.x * size.y + size.y * size.z + size.z * size.x + 0.01 * size.length_squared()
}

fn checked(min: DVec3, max: DVec3) -> Result<Bounds> {
    match min.is_finite() && max.is_finite() && min.cmple(max).all() {
        true => Ok(Bounds { min, max }),
        false => Err(Error::Misuse("an object's corners must be finite, and `min` nowhere above `max`")),
    }
}
