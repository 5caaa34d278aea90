//! Handles, and the pool that checks them.

use std::sync::atomic::{AtomicU32, Ordering::Relaxed};

use crate::error::{Error, Result};

/// A place in a pool, and which of its occupants is meant.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub(crate) struct Key {
    pub index: u32,
    pub generation: u32,
}

/// All pools draw generations from one count, so a handle from another pool is stale too.
static GENERATIONS: AtomicU32 = AtomicU32::new(0);

pub(crate) struct Pool<T> {
    /// The type of its handles, for errors.
    handle: &'static str,
    entries: Vec<Option<(u32, T)>>,
    free: Vec<u32>,
}

impl<T> Pool<T> {
    pub fn new(handle: &'static str) -> Self {
        Self { handle, entries: Vec::new(), free: Vec::new() }
    }

    pub fn len(&self) -> usize {
        self.entries.len() - self.free.len()
    }

    pub fn insert(&mut self, value: T) -> Key {
        let generation = GENERATIONS.fetch_add(1, Relaxed);
        let index = self.free.pop().unwrap_or_else(|| {
            self.entries.push(None);
            self.entries.len() as u32 - 1
        });
        self.entries[index as usize] = Some((generation, value));
        Key { index, generation }
    }

    pub fn get(&self, key: Key) -> Result<&T> {
        match self.entries.get(key.index as usize) {
            Some(Some((generation, value))) if *generation == key.generation => Ok(value),
            _ => Err(Error::StaleHandle(self.handle)),
        }
    }

    pub fn get_mut(&mut self, key: Key) -> Result<&mut T> {
        match self.entries.get_mut(key.index as usize) {
            Some(Some((generation, value))) if *generation == key.generation => Ok(value),
            _ => Err(Error::StaleHandle(self.handle)),
        }
    }

    /// For the pool's owner, which keeps indices without their generations.
    pub fn at(&self, index: u32) -> Option<&T> {
        self.entries.get(index as usize)?.as_ref().map(|(_, value)| value)
    }

    /// Likewise.
    pub fn at_mut(&mut self, index: u32) -> Option<&mut T> {
        self.entries.get_mut(index as usize)?.as_mut().map(|(_, value)| value)
    }

    pub fn remove(&mut self, key: Key) -> Result<T> {
        let entry = self.entries.get_mut(key.index as usize);
        let taken = entry.and_then(|entry| entry.take_if(|(generation, _)| *generation == key.generation));
        let (_, value) = taken.ok_or(Error::StaleHandle(self.handle))?;
        self.free.push(key.index);
        Ok(value)
    }

    pub fn iter(&self) -> impl Iterator<Item = (Key, &T)> {
        (0..).zip(&self.entries).filter_map(|(index, entry)| {
            entry.as_ref().map(|(generation, value)| (Key { index, generation: *generation }, value))
        })
    }

    pub fn iter_mut(&mut self) -> impl Iterator<Item = (Key, &mut T)> {
        (0..).zip(&mut self.entries).filter_map(|(index, entry)| {
            entry.as_mut().map(|(generation, value)| (Key { index, generation: *generation }, value))
        })
    }

    pub fn values(&self) -> impl Iterator<Item = &T> {
        self.entries.iter().flatten().map(|(_, value)| value)
    }

    pub fn values_mut(&mut self) -> impl Iterator<Item = &mut T> {
        self.entries.iter_mut().flatten().map(|(_, value)| value)
    }
}
