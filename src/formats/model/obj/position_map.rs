//! A map whose key is the index of a position together with a second value, such as a smoothing group.

use std::collections::HashMap;
use std::hash::Hash;

/// Most positions have one key only. That one is found by index, which is several times faster than hashing.
pub(super) struct PositionMap<K, V> {
    first: Vec<Option<(K, V)>>,
    others: HashMap<(u32, K), V>,
}

impl<K: Copy + Eq + Hash, V: Copy + Default> PositionMap<K, V> {
    pub fn new(positions: usize) -> Self {
        Self { first: vec![None; positions], others: HashMap::new() }
    }

    /// The value there, which starts as the default.
    pub fn entry(&mut self, position: u32, key: K) -> &mut V {
        match self.first[position as usize].get_or_insert((key, V::default())) {
            (first, value) if *first == key => value,
            _ => self.others.entry((position, key)).or_default(),
        }
    }

    pub fn get(&self, position: u32, key: K) -> Option<V> {
        let (first, value) = self.first[position as usize]?;
        if first == key { Some(value) } else { self.others.get(&(position, key)).copied() }
    }
}
