//! An ordered log and a snapshot for each instance, behind one trait.
//!
//! A store does not read what it keeps. Its one rule is *append if the head is still revision r*,
//! which is what lets several daemons share a database.
//!
//! # Tables
//!
//! | table | holds |
//! |---|---|
//! | instances | uid, revision, digest of all pages, compaction point, history bytes, memory size, timer, counts |
//! | log | pages of encoded events: a run of whole revisions, or one piece of a large one |
//! | receipts | request id, a hash of the request, and its revision |
//! | `new_receipts` | in SQLite: receipts that have yet to be filed in that table (`sqlite/receipts.rs`) |
//! | snapshots | the open jobs and their order at one revision, in parts |
//! | calendars, garbage | calendars for lists; deleted instances whose rows are still being removed |
//!
//! A new snapshot is written when the log since the last is half its size. An event of a general book holds its
//! decisions, the bound, and the jobs that took a new place in a machine's order.

mod error;
pub(crate) mod postgres;
mod records;
pub(crate) mod sqlite;
#[cfg(test)]
mod tests;

use std::ops::RangeInclusive;

use bytes::Bytes;
use tokio::sync::{broadcast, mpsc};
use tonic::async_trait;

pub(crate) use error::{Error, Result};
pub(crate) use records::{
    Append, Head, Key, Listing, Mutation, Page, Position, Receipt, SnapshotPart, Timers, seal, seal_encoded, unseal,
};

/// [`Store::read_log`] and [`Store::list`] stop once they have this much.
const READ_BYTES: usize = 1 << 20;

/// [`Store::page_sizes`] stops at this many.
pub(crate) const MAX_PAGE_SIZES: usize = 4096;

#[async_trait]
pub(crate) trait Store: Send + Sync {
    /// If other daemons write here too: the names of instances that they have changed. This is
    /// only a hint, and may miss some. An empty name stands for any.
    fn notifications(&self) -> Option<broadcast::Receiver<String>>;

    async fn head(&self, name: &str) -> Result<Option<Head>>;

    /// The head that was `seen`, or a later one, once no failover can take it back. Nothing that
    /// another daemon wrote, or whose commit had no answer, may be shown before that.
    async fn replicated_head(&self, _name: &str, seen: Option<Head>) -> Result<Option<Head>> {
        Ok(seen)
    }

    async fn count(&self) -> Result<u64>;

    /// Some instances, at most `limit`, whose names come after `after` by their bytes and are `among`
    /// those given. None means that there are no more.
    async fn list(&self, after: &str, among: Option<&[String]>, limit: usize) -> Result<Vec<Listing>>;

    /// Which instances asked to be woken by `now`, and when the next one does.
    async fn timers(&self, now: i64) -> Result<Timers>;

    /// Some pages from the one that holds `from` on; none if that is past the head. The pages and
    /// the compaction point are read together, so a reader can never skip compacted history.
    async fn read_log(&self, key: Key, from: Position) -> Result<Vec<Page>>;

    /// For the first pages that end within `revisions`: each last revision, with the bytes that end there.
    async fn page_sizes(&self, key: Key, revisions: RangeInclusive<u64>) -> Result<Vec<(u64, u64)>>;

    /// `None` past the last part, or if a later snapshot has replaced this one.
    async fn read_snapshot(&self, key: Key, revision: u64, part: u32) -> Result<Option<Bytes>>;

    /// The receipts that exist for any of these request ids.
    async fn receipts(&self, key: Key, request_ids: Vec<String>) -> Result<Vec<Receipt>>;

    /// Returns the instance's key once the change is durable. It is a [`Conflict`](Error::Conflict) if
    /// the change's condition does not hold, or if another daemon has its [`turn`](Self::turn).
    async fn commit(&self, name: &str, change: Mutation) -> Result<Key>;

    /// Waits until no other daemon is writing to this name. That spares wasted work, and is fair;
    /// safety rests on the condition in each [`Mutation`].
    async fn turn<'a>(&'a self, name: &str) -> Result<Box<dyn Turn + 'a>>;

    /// Writes `parts` as they come, and makes them the instance's snapshot. It is a
    /// [`Conflict`](Error::Conflict) if they end before part 0, or if the instance is gone, has a
    /// snapshot as late, or is getting one already.
    async fn save_snapshot(&self, key: Key, revision: u64, parts: mpsc::Receiver<SnapshotPart>) -> Result<()>;

    /// Succeeds if a write would.
    async fn probe(&self) -> Result<()>;
}

/// The right to make one change. It lasts as long as its daemon is at work, and dropping it makes none.
#[async_trait]
pub(crate) trait Turn: Send {
    /// Returns the instance's key once the change is durable.
    async fn commit(self: Box<Self>, change: Mutation) -> Result<Key>;
}
