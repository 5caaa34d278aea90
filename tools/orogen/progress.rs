//! Shows what the tool is doing while the user waits.

use std::io::IsTerminal;
use std::ops::ControlFlow;
use std::time::{Duration, Instant};

use indicatif::{ProgressBar, ProgressStyle};

use crate::interrupt;

/// A spinner on a terminal. A log gets a line for each step, once the wait has become noticeable.
pub struct Spinner {
    bar: ProgressBar,
    started: Instant,
}

impl Spinner {
    const NOTICEABLE: Duration = Duration::from_secs(2);

    pub fn new() -> Self {
        let style = ProgressStyle::with_template("{spinner} {msg} ({elapsed})")
            .unwrap_or_else(|_| ProgressStyle::default_spinner());
        let bar = ProgressBar::new_spinner().with_style(style);
        bar.enable_steady_tick(Duration::from_millis(120));
        Self { bar, started: Instant::now() }
    }

    pub fn begin(&self, step: &'static str) {
        self.bar.set_message(step);
        if !std::io::stderr().is_terminal() && self.started.elapsed() > Self::NOTICEABLE {
            log::warn!("{step}");
        }
    }
}

impl Drop for Spinner {
    fn drop(&mut self) {
        self.bar.finish_and_clear();
    }
}

/// Shows progress: as a bar on a terminal, and as a line now and then in a log.
pub struct Progress {
    task: &'static str,
    bar: ProgressBar,
    last_line: Option<Instant>,
}

impl Progress {
    const LINE_INTERVAL: Duration = Duration::from_secs(2);

    pub fn new(task: &'static str) -> Self {
        let style = ProgressStyle::with_template("{msg} {wide_bar} {percent}%, {eta} left")
            .unwrap_or_else(|_| ProgressStyle::default_bar());
        let last_line = (!std::io::stderr().is_terminal()).then(Instant::now);
        Self { task, bar: ProgressBar::no_length().with_style(style).with_message(task), last_line }
    }

    /// Breaks once the user has asked to stop.
    pub fn show(&mut self, done: u64, total: u64) -> ControlFlow<()> {
        self.bar.set_length(total);
        self.bar.set_position(done);
        if let Some(last) = self.last_line.as_mut().filter(|last| last.elapsed() > Self::LINE_INTERVAL) {
            *last = Instant::now();
            log::warn!("{} {}%", self.task, 100 * done / total.max(1));
        }
        if interrupt::requested() { ControlFlow::Break(()) } else { ControlFlow::Continue(()) }
    }
}

impl Drop for Progress {
    fn drop(&mut self) {
        self.bar.finish_and_clear();
    }
}
