//! One process's run, timed by the same code whoever draws.

use std::path::PathBuf;
use std::time::Instant;

use serde::Deserialize;
use serde_json::json;

use super::threads::{cpu_seconds, peak_bytes};
use super::{Outcome, Reader, Stage};

/// Enough to fill a pipeline of frames in flight, and for culling to have a last frame to go by.
const WARM_UP_FRAMES: usize = 3;

#[derive(Deserialize)]
pub struct Trial {
    stage: PathBuf,
    pub lit: bool,
    /// Whether unlit terrain is coloured by height, to be checked, or plain, to be timed.
    pub banded: bool,
    /// Words that only this contestant knows.
    pub settings: Vec<String>,
    /// A part of the device's name; by default, the strongest device.
    pub device: Option<String>,
    pub first_frame: usize,
    frames: usize,
    /// Where to write the frame after the timed ones, as bare sRGB and alpha.
    picture: PathBuf,
}

pub trait Contestant: Sized {
    /// Loads the scene, and draws `trial.first_frame` until it is whole. Returns when that frame was finished.
    fn start(trial: &Trial, stage: Stage, reader: &Reader) -> Outcome<(Self, Instant)>;
    /// It may return with frames in flight, as long as their number is bounded.
    fn frame(&mut self, frame: usize) -> Outcome;
    fn picture(&mut self, frame: usize) -> Outcome<Vec<u8>>;
    /// The threads that are the renderer's, and not the driver's.
    fn threads(&self) -> Vec<u32> {
        vec![std::process::id()]
    }
    /// The device's name under `device`, and whatever else is worth keeping.
    fn facts(&self) -> serde_json::Value;
}

impl Trial {
    pub fn picture_frame(&self) -> usize {
        self.first_frame + WARM_UP_FRAMES + self.frames + 1
    }

    /// Runs the trial that `json` describes, and prints its figures as JSON.
    pub fn run<C: Contestant>(json: &str) -> Outcome {
        let launched = Instant::now();
        let trial: Self = serde_json::from_str(json)?;
        let (stage, reader) = Reader::open(&trial.stage)?;
        let (mut contestant, first_finished) = C::start(&trial, stage, &reader)?;
        let mut frames = trial.first_frame + 1..trial.picture_frame();
        frames.by_ref().take(WARM_UP_FRAMES).try_for_each(|frame| contestant.frame(frame))?;

        let threads = contestant.threads();
        let (cpu_before, started) = (cpu_seconds(&threads)?, Instant::now());
        frames.try_for_each(|frame| contestant.frame(frame))?;
        let (wall, cpu) = (started.elapsed().as_secs_f64(), cpu_seconds(&threads)? - cpu_before);
        let figures = json!({
            "frame_ms": 1e3 * wall / trial.frames as f64,
            "cpu_ms": 1e3 * cpu / trial.frames as f64,
            "memory_mb": peak_bytes()? / 1e6,
            "first_frame_ms": 1e3 * (first_finished - launched).as_secs_f64(),
            "facts": contestant.facts(),
        });
        std::fs::write(&trial.picture, contestant.picture(trial.picture_frame())?)?;
        println!("{figures}");
        Ok(())
    }
}
