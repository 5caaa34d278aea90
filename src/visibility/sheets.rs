//! The sheets of all the frames in flight, and their growth.

use super::Culling;
use super::history::Purpose;
use super::recorder::Programs;
use super::sheet::Sheet;
use crate::error::{Error, Result};
use crate::gpu::{Features, Frame};

/// A large hierarchy starts with room for this many tests, which is enough for the first frame in a city.
const FIRST_CAPACITY: usize = 4096;
/// A vast one starts with more. What a full pool cannot test is taken for visible, and is slow to be hidden again.
const OBJECTS_PER_TEST: usize = 16;
const DRAWS_PER_TEST: u32 = 4;
/// The most indirect draws, for each query that the settings allow.
const MOST_DRAWS_PER_TEST: u32 = 16;

#[derive(Default)]
pub(super) struct Sheets {
    /// The one taken last comes last.
    sheets: Vec<Sheet>,
    /// The most that a frame has asked for.
    most_tests: u32,
    most_draws: u32,
}

impl Sheets {
    /// Empties the sheets of completed frames. Answers that no traversal has taken in are out of date by then.
    pub fn harvest(&mut self, frame: &Frame<'_>, answers: &mut Vec<(Purpose, bool)>) {
        answers.clear();
        for sheet in &mut self.sheets {
            self.most_tests = self.most_tests.max(sheet.purposes.len() as u32 + sheet.refused);
            self.most_draws = self.most_draws.max(sheet.indirect.as_ref().map_or(0, |(draws, _)| draws.length));
            if sheet.serial <= frame.completed_serial() {
                sheet.harvest(answers);
            }
        }
    }

    pub fn is_taken_by(&self, frame: &Frame<'_>) -> bool {
        self.sheets.last().is_some_and(|sheet| sheet.serial == frame.serial)
    }

    /// Gives the frame a sheet with room for half as much again as any frame has asked for, up to `limit` tests.
    pub fn take(
        &mut self,
        frame: &Frame<'_>,
        programs: &Programs,
        method: Culling,
        objects: usize,
        limit: u32,
    ) -> Result<()> {
        let with_room = |count: u32| (count + count / 2).next_power_of_two();
        let first = (2 * objects).clamp(16, FIRST_CAPACITY.max(objects / OBJECTS_PER_TEST)).next_power_of_two() as u32;
        let capacity = with_room(self.most_tests).max(first).min(limit);
        let free = self.sheets.iter().position(|sheet| sheet.serial <= frame.completed_serial());
        let free = free.map(|index| self.sheets.remove(index));
        let mut sheet = match free.filter(|sheet| (capacity..=limit).contains(&sheet.capacity)) {
            Some(sheet) => sheet,
            None => Sheet::new(&programs.device, capacity)?,
        };
        let is_predicated = matches!(method, Culling::Predicated | Culling::Hiz);
        if is_predicated && !programs.device.features.contains(Features::CONDITIONAL_RENDERING) {
            let draws = with_room(self.most_draws).max(DRAWS_PER_TEST * capacity);
            // The least range of a storage buffer holds five million.
            programs.reserve_draws(&mut sheet, draws.min(MOST_DRAWS_PER_TEST * limit).min(1 << 22))?;
        }
        if method != Culling::Hiz {
            sheet.reset_queries(frame.commands());
        }
        sheet.serial = frame.serial;
        self.sheets.push(sheet);
        Ok(())
    }

    pub fn current(&mut self) -> Result<&mut Sheet> {
        self.sheets.last_mut().ok_or(Error::Misuse("occlusion culling was not prepared in this frame"))
    }
}
