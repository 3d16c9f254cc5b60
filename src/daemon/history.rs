//! How much of an instance's log is kept: so many revisions, and no more than so many bytes.
//!
//! Old pages go with a commit, once a snapshot covers them. So an instance that is not written to
//! loses nothing, whatever the limits are.

use std::ops::RangeInclusive;

use super::Limits;
use crate::store::{Error, Head, MAX_PAGE_SIZES, Result, Store};

/// The compaction point moves by at least this many revisions, or an eighth of the history.
const LEAST_TRIM: u64 = 256;

/// One commit removes at most this much more than it adds, so that a lowered limit stalls nobody.
const CATCH_UP_REVISIONS: u64 = 2048;
const CATCH_UP_BYTES: u64 = 32 << 20;

/// The history that one commit removes.
#[derive(Debug, PartialEq)]
pub(super) struct Trim {
    pub revisions: RangeInclusive<u64>,
    /// How much [`Head::history_bytes`] shrinks by.
    pub bytes: u64,
}

/// What to remove in a commit that adds `added_bytes` to the log, and takes it to `revision`.
pub(super) async fn trim(
    store: &dyn Store,
    limits: &Limits,
    head: &Head,
    revision: u64,
    added_bytes: u64,
) -> Result<Option<Trim>> {
    let furthest = head.snapshot.min(head.compacted + (revision - head.revision) + CATCH_UP_REVISIONS);
    let by_count = revision.saturating_sub(limits.history).min(furthest);
    let excess = (head.history_bytes + added_bytes).saturating_sub(limits.history_bytes);
    let has_too_many = by_count > head.compacted + LEAST_TRIM.min(limits.history / 8);
    let through = if excess > 0 { furthest } else { by_count };
    if through <= head.compacted || excess == 0 && !has_too_many {
        return Ok(None);
    }
    let pages = match store.page_sizes(head.key, head.compacted + 1..=through).await {
        // What cannot be measured goes all the same, so that damage does not hold the compaction point back.
        Err(Error::Damaged(_)) => {
            let compacted = by_count.max(head.compacted + LEAST_TRIM).min(through);
            return Ok(Some(Trim { revisions: head.compacted + 1..=compacted, bytes: 0 }));
        }
        read => read?,
    };

    // Freeing more than the excess spares the next commits this work.
    let wanted = if excess > 0 { excess + limits.history_bytes / 8 } else { 0 };
    let mut compacted = head.compacted;
    let mut removed = 0;
    // The part of `removed` that `head.history_bytes` includes.
    let mut counted = 0;
    let mut unseen = pages.iter().peekable();
    while let Some(&(last, bytes)) =
        unseen.next_if(|(last, _)| (*last <= by_count || counted < wanted) && removed < added_bytes + CATCH_UP_BYTES)
    {
        compacted = last;
        removed += bytes;
        counted += if last > head.counted_after { bytes } else { 0 };
    }
    // A page can hold many revisions, and the compaction point may lie within one that stays.
    let has_taken_all_by_count = match unseen.peek() {
        Some((last, _)) => *last > by_count,
        None => pages.len() < MAX_PAGE_SIZES,
    };
    if has_taken_all_by_count {
        compacted = compacted.max(by_count);
    }
    if compacted <= head.compacted {
        return Ok(None);
    }
    Ok(Some(Trim { revisions: head.compacted + 1..=compacted, bytes: counted }))
}
