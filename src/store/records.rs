//! What a store keeps, and the checksums that guard it.

use std::ops::RangeInclusive;

use bytes::Bytes;
use prost::Message;

use super::{Error, Result};

/// An instance's number within its store. It is never used again.
pub(crate) type Key = i64;

/// Where an instance's history stands.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub(crate) struct Head {
    pub key: Key,
    pub uid: String,
    pub revision: u64,
    /// A checksum of all pages ever appended. Equal digests mean equal histories.
    pub digest: u32,
    /// The compaction point: the log holds every revision after this one. Its column is called `floor`.
    pub compacted: u64,
    /// The revision of the snapshot, or 0. The compaction point never passes it.
    pub snapshot: u64,
    /// The bytes of the log's pages after the revision `counted_after`. Format 1 counted none.
    pub history_bytes: u64,
    pub counted_after: u64,
    /// The memory that the instance takes when it is loaded, or 0 if that is not known.
    pub size: u64,
}

impl Head {
    pub fn has_history_of(&self, other: &Self) -> bool {
        (&self.uid, self.revision, self.digest) == (&other.uid, other.revision, other.digest)
    }
}

/// A place in the log: a revision, and a piece of it.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) struct Position {
    pub revision: u64,
    pub part: u32,
}

impl Position {
    pub fn after(revision: u64) -> Self {
        Self { revision: revision + 1, part: 0 }
    }
}

/// One row of the log: a run of whole revisions, or one piece of a large one.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) struct Page {
    pub first: u64,
    pub last: u64,
    pub part: u32,
    /// The next page holds more of the same revision.
    pub continued: bool,
    pub events: Bytes,
    pub checksum: u32,
}

impl Page {
    pub fn new(first: u64, last: u64, part: u32, continued: bool, events: Bytes) -> Self {
        let page = Self { first, last, part, continued, events, checksum: 0 };
        Self { checksum: page.sum(), ..page }
    }

    fn sum(&self) -> u32 {
        let mut sum = crc32fast::Hasher::new();
        for number in [self.first, self.last, self.part.into(), self.continued.into()] {
            sum.update(&number.to_le_bytes());
        }
        sum.update(&self.events);
        sum.finalize()
    }

    /// The digest of a history that had `digest` before this page.
    pub fn chain(&self, digest: u32) -> u32 {
        let mut sum = crc32fast::Hasher::new_with_initial(digest);
        sum.update(&self.checksum.to_le_bytes());
        sum.finalize()
    }

    pub fn holds(&self, position: Position) -> bool {
        (self.first..=self.last).contains(&position.revision) && self.part == position.part
    }

    /// Where the next page begins.
    pub fn end(&self) -> Position {
        if self.continued { Position { revision: self.last, part: self.part + 1 } } else { Position::after(self.last) }
    }

    /// Checks what a store has read from `from` on: nothing is compacted, damaged or missing.
    pub(super) fn verify(pages: Vec<Self>, from: Position, compacted: u64, head: u64) -> Result<Vec<Self>> {
        if from.revision <= compacted {
            return Err(Error::Compacted { compacted });
        }
        let damaged = |at: Position| Error::Damaged(format!("its log is unreadable at revision {}", at.revision));
        let mut next = from;
        for page in &pages {
            if page.checksum != page.sum() || !page.holds(next) {
                return Err(damaged(next));
            }
            next = page.end();
        }
        if pages.is_empty() && from.revision <= head { Err(damaged(from)) } else { Ok(pages) }
    }
}

/// Proof that a request was carried out.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) struct Receipt {
    pub request_id: String,
    /// A hash of the request's body.
    pub fingerprint: [u8; 16],
    pub revision: u64,
}

/// New revisions, with all that must become durable along with them.
#[derive(Clone, Debug, Default)]
pub(crate) struct Append {
    pub pages: Vec<Page>,
    pub receipts: Vec<Receipt>,
    /// The head afterwards.
    pub revision: u64,
    pub digest: u32,
    pub history_bytes: u64,
    pub size: u64,
    /// The revisions whose pages and receipts go. The last of them becomes the compaction point.
    pub trimmed: Option<RangeInclusive<u64>>,
    /// What [`Listing`] shows, so that a list loads no book. The calendar is given when it changes.
    pub summary: Bytes,
    pub calendar: Option<Bytes>,
    /// When the passing of time will next change a decision.
    pub wake_at: Option<i64>,
}

impl Append {
    /// The new compaction point, if it moves.
    pub fn compacted(&self) -> Option<u64> {
        self.trimmed.as_ref().map(|trimmed| *trimmed.end())
    }
}

/// What one commit does to one instance.
#[derive(Clone, Debug)]
pub(crate) enum Mutation {
    /// If the name is free, and there are fewer than `limit` instances.
    Create { name: String, uid: String, limit: u64, first: Append },
    /// If the head is still at `revision`, with `digest`, and none of the request ids has a receipt.
    Append { key: Key, revision: u64, digest: u32, next: Append },
    /// If the instance still exists.
    Delete { key: Key },
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) struct Listing {
    pub name: String,
    pub uid: String,
    pub summary: Bytes,
    /// Empty if it cannot be read.
    pub calendar: Bytes,
}

/// One row of a snapshot. Part 0 is written last, and makes the snapshot whole.
#[derive(Clone, Debug)]
pub(crate) struct SnapshotPart {
    pub number: u32,
    pub body: Bytes,
}

impl SnapshotPart {
    pub fn is_last(&self) -> bool {
        self.number == 0
    }
}

#[derive(Debug, PartialEq, Eq)]
pub(crate) struct Timers {
    pub due: Vec<String>,
    pub next: Option<i64>,
}

/// Encodes a value that is stored outside the log, with a checksum.
pub(crate) fn seal(value: &impl Message) -> Bytes {
    let mut encoded = Vec::with_capacity(value.encoded_len() + 4);
    _ = value.encode(&mut encoded);
    seal_encoded(encoded)
}

pub(crate) fn seal_encoded(mut encoded: Vec<u8>) -> Bytes {
    encoded.extend(crc32fast::hash(&encoded).to_le_bytes());
    encoded.into()
}

pub(crate) fn unseal<T: Message + Default>(sealed: &[u8], what: &str) -> Result<T> {
    let intact = sealed.split_last_chunk().filter(|(value, sum)| crc32fast::hash(value).to_le_bytes() == **sum);
    intact
        .and_then(|(value, _)| T::decode(value).ok())
        .ok_or_else(|| Error::Damaged(format!("its {what} is unreadable")))
}
