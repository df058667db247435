//! Work side by side.

use std::sync::{Mutex, MutexGuard, PoisonError};
use std::thread;

/// A panic in another worker is passed on when that worker is joined.
pub fn locked<T>(mutex: &Mutex<T>) -> MutexGuard<'_, T> {
    mutex.lock().unwrap_or_else(PoisonError::into_inner)
}

/// Maps on up to `jobs` threads. Items are started in order, and their results are in order.
pub fn map<T: Send, R: Send>(jobs: usize, items: Vec<T>, work: impl Fn(T) -> R + Sync) -> Vec<R> {
    let helpers = jobs.min(items.len()).saturating_sub(1);
    let queue = Mutex::new(items.into_iter().enumerate());
    let results = Mutex::new(Vec::new());
    let drain = || {
        for (index, item) in std::iter::from_fn(|| locked(&queue).next()) {
            let result = work(item);
            locked(&results).push((index, result));
        }
    };
    thread::scope(|scope| {
        for _ in 0..helpers {
            // Without a helper the work only takes longer.
            drop(thread::Builder::new().spawn_scoped(scope, drain));
        }
        drain();
    });
    let mut results = results.into_inner().unwrap_or_else(PoisonError::into_inner);
    results.sort_by_key(|(index, _)| *index);
    results.into_iter().map(|(_, result)| result).collect()
}
