//! Computing without holding up the threads that do I/O.
//!
//! A write is decided on those threads only while it stays within fixed bounds, of about a millisecond. While a
//! further thread is free, a call to another instance waits only for the system's scheduler, unless memory is short.

use std::sync::atomic::{AtomicUsize, Ordering::Relaxed};

use futures_util::future::Either;
use tokio::runtime::{Handle, RuntimeFlavor};
use tokio::sync::Semaphore;

use super::limits::MIN_THREADS;
use crate::store;

/// Permits to compute, shared by all daemons of the process. A command that starts no daemon has `MIN_THREADS`.
static THREADS: Semaphore = Semaphore::const_new(MIN_THREADS);
static ALLOWED: AtomicUsize = AtomicUsize::new(MIN_THREADS);

/// So many bytes are decoded in less time than it takes to wake another thread.
const BRIEF_DECODE_BYTES: usize = 8 << 10;

/// Lets the process compute on so many threads at once.
pub(super) fn allow_threads(threads: usize) {
    THREADS.add_permits(threads.saturating_sub(ALLOWED.fetch_max(threads, Relaxed)));
}

/// Runs `work` on this thread, while another takes over its other tasks.
pub(crate) async fn offload<T>(work: impl FnOnce() -> T) -> T {
    if Handle::current().runtime_flavor() == RuntimeFlavor::CurrentThread {
        return work();
    }
    let _thread = THREADS.acquire().await;
    tokio::task::block_in_place(work)
}

/// Begins to decode so many bytes on another thread, so that the caller can go on.
pub(super) fn prefetch<T: Send + 'static>(
    bytes: usize,
    decode: impl FnOnce() -> store::Result<T> + Send + 'static,
) -> impl Future<Output = store::Result<T>> {
    if bytes < BRIEF_DECODE_BYTES {
        return Either::Left(async { decode() });
    }
    let task = tokio::spawn(offload(decode));
    Either::Right(async { task.await.map_err(|error| store::Error::Unavailable(error.to_string()))? })
}
