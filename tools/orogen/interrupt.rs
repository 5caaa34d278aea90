//! Ctrl-C as a request to stop, so that unfinished outputs are removed and the device is torn down in order.

use std::sync::atomic::{AtomicBool, Ordering};

static REQUESTED: AtomicBool = AtomicBool::new(false);

/// From now on, the first signal only sets a flag. A second ends the process at once.
pub fn catch() {
    // Without a handler a signal still stops the program, only less tidily.
    let _ = ctrlc::set_handler(|| {
        if REQUESTED.swap(true, Ordering::Relaxed) {
            std::process::exit(1);
        }
    });
}

pub fn requested() -> bool {
    REQUESTED.load(Ordering::Relaxed)
}
