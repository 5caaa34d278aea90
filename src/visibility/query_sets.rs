//! The query sets of all the frames in flight, and their growth.

use std::sync::Arc;

use super::Culling;
use super::history::Purpose;
use super::predicates::reserve_draws;
use super::query_set::QuerySet;
use crate::error::{Error, Result};
use crate::gpu::{Device, Features, Frame};

/// A large hierarchy starts with room for this many tests, which is enough for the first frame in a city.
const FIRST_CAPACITY: usize = 4096;
/// A vast one starts with more. What a full pool cannot test is taken for visible, and is slow to be hidden again.
const OBJECTS_PER_TEST: usize = 16;
const DRAWS_PER_TEST: u32 = 4;
/// The most indirect draws, for each query that the settings allow.
const MOST_DRAWS_PER_TEST: u32 = 16;

#[derive(Default)]
pub(super) struct QuerySets {
    /// The one taken last comes last.
    query_sets: Vec<QuerySet>,
    /// The most that a frame has asked for.
    most_tests: u32,
    most_draws: u32,
}

impl QuerySets {
    /// Empties the query sets of completed frames. Answers that no traversal has taken in are out of date by then.
    pub fn recycle(&mut self, frame: &Frame<'_>, answers: &mut Vec<(Purpose, bool)>) {
        answers.clear();
        for query_set in &mut self.query_sets {
            self.most_tests = self.most_tests.max(query_set.purposes.len() as u32 + query_set.refused);
            self.most_draws = self.most_draws.max(query_set.indirect.as_ref().map_or(0, |draws| draws.length));
            if query_set.serial <= frame.completed_serial() {
                query_set.recycle(answers);
            }
        }
    }

    pub fn is_taken_by(&self, frame: &Frame<'_>) -> bool {
        self.query_sets.last().is_some_and(|query_set| query_set.serial == frame.serial)
    }

    /// Gives the frame a query set with room for half as much again as any frame has asked for, up to `limit` tests.
    pub fn take(
        &mut self,
        frame: &Frame<'_>,
        device: &Arc<Device>,
        method: Culling,
        objects: usize,
        limit: u32,
    ) -> Result<()> {
        let with_room = |count: u32| (count + count / 2).next_power_of_two();
        let first = (2 * objects).clamp(16, FIRST_CAPACITY.max(objects / OBJECTS_PER_TEST)).next_power_of_two() as u32;
        let capacity = with_room(self.most_tests).max(first).min(limit);
        let free = self.query_sets.iter().position(|query_set| query_set.serial <= frame.completed_serial());
        let free = free.map(|index| self.query_sets.remove(index));
        let mut query_set = match free.filter(|query_set| (capacity..=limit).contains(&query_set.capacity)) {
            Some(query_set) => query_set,
            None => QuerySet::new(device, capacity)?,
        };
        let is_predicated = matches!(method, Culling::Predicated | Culling::Hiz);
        if is_predicated && !device.features.contains(Features::CONDITIONAL_RENDERING) {
            let draws = with_room(self.most_draws).max(DRAWS_PER_TEST * capacity);
            // The least range of a storage buffer holds five million.
            reserve_draws(device, &mut query_set, draws.min(MOST_DRAWS_PER_TEST * limit).min(1 << 22))?;
        }
        if method != Culling::Hiz {
            query_set.reset_queries(frame.commands());
        }
        query_set.serial = frame.serial;
        self.query_sets.push(query_set);
        Ok(())
    }

    pub fn current(&mut self) -> Result<&mut QuerySet> {
        self.query_sets.last_mut().ok_or(Error::Misuse("occlusion culling was not prepared in this frame"))
    }
}
