//! Shows what the tool is doing while the first picture is on its way.

use std::io::IsTerminal;
use std::time::{Duration, Instant};

use indicatif::{ProgressBar, ProgressStyle};

/// A spinner on a terminal. A log gets a line for each step, once the wait has become noticeable.
pub struct Steps {
    spinner: ProgressBar,
    started: Instant,
}

impl Steps {
    const NOTICEABLE: Duration = Duration::from_secs(2);

    pub fn new() -> Self {
        let style = ProgressStyle::with_template("{spinner} {msg} ({elapsed})")
            .unwrap_or_else(|_| ProgressStyle::default_spinner());
        let spinner = ProgressBar::new_spinner().with_style(style);
        spinner.enable_steady_tick(Duration::from_millis(120));
        Self { spinner, started: Instant::now() }
    }

    pub fn begin(&self, step: &'static str) {
        self.spinner.set_message(step);
        if !std::io::stderr().is_terminal() && self.started.elapsed() > Self::NOTICEABLE {
            log::warn!("{step}");
        }
    }
}

impl Drop for Steps {
    fn drop(&mut self) {
        self.spinner.finish_and_clear();
    }
}
