//! Whether occlusion culling pays, for [`Culling::Auto`](super::Culling::Auto). It goes by counts and never by time,
//! so every run makes the same choices.

/// A trial lasts this many frames after its first has completed, which lets the guess settle.
const TRIAL_FRAMES: u32 = 6;
/// The first rest, and the longest. Each failed trial doubles it.
const REST_FRAMES: [u32; 2] = [30, 120];

/// Costs in triangles, which is what culling saves. They are rough, and only have to tell a street from a field.
const PAUSE: u64 = 10_000;
const PIXELS_PER_TRIANGLE: u64 = 32;
const TEST: u64 = 100;

/// What a frame of occlusion culling costs before it has saved anything.
pub(super) fn overhead(pixels: u64, tests: u32) -> u64 {
    PAUSE + pixels / PIXELS_PER_TRIANGLE + TEST * u64::from(tests)
}

#[derive(Default)]
pub(super) struct AutoChoice {
    /// Frames of frustum culling that are still to come.
    resting: u32,
    last_rest: u32,
    /// Frames in a row in which it has not paid, and in which it has.
    losses: u32,
    wins: u32,
}

impl AutoChoice {
    /// Whether to test occlusion in the next frame.
    pub fn next_frame(&mut self) -> bool {
        let is_resting = self.resting > 0;
        self.resting = self.resting.saturating_sub(1);
        !is_resting
    }

    /// Takes in a frame that tested occlusion. Its savings are known `latency` frames late.
    pub fn judge(&mut self, saved: u64, overhead: u64, latency: u32) {
        (self.wins, self.losses) =
            if saved > overhead { (self.wins.saturating_add(1), 0) } else { (0, self.losses + 1) };
        if self.wins > REST_FRAMES[0] {
            self.last_rest = 0;
        }
        if self.losses > TRIAL_FRAMES + latency {
            self.last_rest = (2 * self.last_rest).clamp(REST_FRAMES[0], REST_FRAMES[1]);
            (self.resting, self.losses) = (self.last_rest, 0);
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn it_rests_while_nothing_is_saved_and_returns_when_something_is() {
        let mut choice = AutoChoice::default();
        let mut tested_frames = |saved: u64| {
            let tests = |_: &u32| choice.next_frame().then(|| choice.judge(saved, 1000, 2)).is_some();
            (0..1000).filter(tests).count()
        };
        assert_eq!(tested_frames(5000), 1000);
        assert!((50..100).contains(&tested_frames(900)));
        assert!(tested_frames(5000) >= 1000 - REST_FRAMES[1] as usize);
    }
}
