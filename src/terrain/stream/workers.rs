//! Three ways to give a stream threads: one job at a time, a loop for the host's thread, or threads of its own.

use std::io;
use std::sync::atomic::{AtomicBool, Ordering};
use std::sync::{Arc, PoisonError};
use std::thread::{self, JoinHandle};

use super::StreamedHeights;
use super::cache::Claim;

impl StreamedHeights {
    /// Decodes the most urgent tile that was requested, and any ancestors that it lacks; about a millisecond each.
    /// Returns `false`, at once, if there is nothing to do for now. Call it from any thread of a job system.
    pub fn decode_next(&self) -> bool {
        let claim = self.cache().claim();
        claim.map(|claim| self.fulfil(&claim)).is_some()
    }

    /// Decodes requested tiles on this thread, and sleeps while there are none, until `stop` is passed to
    /// [`stop_work`](Self::stop_work).
    pub fn work(&self, stop: &AtomicBool) {
        let mut cache = self.cache();
        while !stop.load(Ordering::Relaxed) {
            if let Some(claim) = cache.claim() {
                drop(cache);
                self.fulfil(&claim);
                cache = self.cache();
            } else {
                cache.idle_workers += 1;
                cache = self.shared.work_changed.wait(cache).unwrap_or_else(PoisonError::into_inner);
                cache.idle_workers -= 1;
            }
        }
    }

    /// Sets `stop`, and wakes the threads in [`work`](Self::work) so that they see it.
    pub fn stop_work(&self, stop: &AtomicBool) {
        // Under the lock, so that no worker is between its check and its sleep.
        let cache = self.cache();
        stop.store(true, Ordering::Relaxed);
        drop(cache);
        self.shared.work_changed.notify_all();
    }

    /// Starts `count` threads that [`work`](Self::work) until the result is dropped.
    pub fn spawn_workers(&self, count: usize) -> io::Result<Workers> {
        let mut workers = Workers { heights: self.clone(), stop: Arc::default(), threads: Vec::new() };
        for number in 0..count {
            let (heights, stop) = (self.clone(), workers.stop.clone());
            let builder = thread::Builder::new().name(format!("orogen-decode-{number}"));
            workers.threads.push(builder.spawn(move || heights.work(&stop))?);
        }
        Ok(workers)
    }

    fn fulfil(&self, claim: &Claim) {
        // The cache keeps the tile or the error for whoever reads it.
        drop(self.load(claim.key, claim.admission));
        let mut cache = self.cache();
        cache.release(claim);
        self.unlock_and_wake(cache);
    }
}

/// Threads that decode for a [`StreamedHeights`]. Dropping it stops and joins them.
#[derive(Debug)]
#[must_use = "the threads stop when this is dropped"]
pub struct Workers {
    heights: StreamedHeights,
    stop: Arc<AtomicBool>,
    threads: Vec<JoinHandle<()>>,
}

impl Drop for Workers {
    fn drop(&mut self) {
        self.heights.stop_work(&self.stop);
        for thread in self.threads.drain(..) {
            if thread.join().is_err() {
                log::error!("a thread that decodes {} panicked", self.heights.pyramid().path().display());
            }
        }
    }
}
