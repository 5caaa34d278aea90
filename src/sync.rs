//! Locking that does not mind poison.

use std::sync::{Mutex, MutexGuard, PoisonError};

/// No section under any of the library's locks leaves its data half-changed, so a panic elsewhere is no reason to stop.
pub(crate) fn lock<T>(mutex: &Mutex<T>) -> MutexGuard<'_, T> {
    mutex.lock().unwrap_or_else(PoisonError::into_inner)
}
