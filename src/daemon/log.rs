//! Events as bytes.
//!
//! Each event is encoded as field 1 of some message. That is the whole of a write's response, and
//! a run of them is the start of a `WatchResponse`, so neither needs to be encoded again.

use bytes::{Buf, Bytes};
use prost::Message;

use crate::instance::Decision;
use crate::proto;
use crate::store::{self, Page, Position};

/// The decisions in one piece of an event stop at this. With all else that a response can hold,
/// it stays under a client's default limit of 4 MiB.
pub(super) const PIECE_BYTES: usize = 3 << 20;

/// A page of whole events is closed once it has this much.
const PAGE_BYTES: usize = 128 << 10;

const FIELD_1: u8 = 0x0A;

/// An event, or one part of a large one.
pub(super) struct Piece {
    pub encoded: Bytes,
    pub continued: bool,
}

/// Encodes `event` with `decisions`, in pieces that have about `bytes` of them. There is always one.
///
/// Every piece has the event's plan and setup, so that the first tells of them and the last can apply them.
pub(super) fn pieces(
    mut event: proto::Event,
    decisions: impl Iterator<Item = Decision>,
    bytes: usize,
) -> impl Iterator<Item = Piece> {
    let decided = |decision: Decision| proto::Event { decisions: vec![decision.into()], ..proto::Event::default() };
    let broken = |id| proto::Event { broken_promises: vec![id], ..proto::Event::default() };
    let mut broken_promises = std::mem::take(&mut event.broken_promises).into_iter().map(broken).peekable();
    let repeated_bytes = event.plan.as_ref().map_or(0, |plan| plan.encoded_len());
    let (mut decisions, mut is_done) = (decisions.peekable(), false);
    std::iter::from_fn(move || {
        if is_done {
            return None;
        }
        // Most events have one decision, and need no run.
        event.decisions = decisions.next().map(Into::into).into_iter().collect();
        let mut rest = decisions.by_ref().map(decided).chain(broken_promises.by_ref());
        let run = run(&mut rest, bytes.saturating_sub(repeated_bytes).max(1));
        event.continued = decisions.peek().is_some() || broken_promises.peek().is_some();
        event.totals.take_if(|_| !event.continued);
        let length = event.encoded_len() + run.len();
        let mut encoded = Vec::with_capacity(1 + prost::length_delimiter_len(length) + length);
        encoded.push(FIELD_1);
        // These fail only on a buffer that cannot grow.
        _ = prost::encode_length_delimiter(length, &mut encoded);
        _ = event.encode(&mut encoded);
        encoded.extend_from_slice(&run);
        (event.calendar, event.instance, event.totals, is_done) = (None, None, None, !event.continued);
        Some(Piece { encoded: encoded.into(), continued: event.continued })
    })
}

/// Encodes messages one after another, in runs of about `bytes`. There is always one run.
///
/// A run is read as a single message with all their repeated fields. So a long list can be encoded
/// item by item, and is never in memory whole.
pub(super) fn runs(messages: impl Iterator<Item = impl Message>, bytes: usize) -> impl Iterator<Item = Vec<u8>> {
    let (mut messages, mut is_first) = (messages.peekable(), true);
    std::iter::from_fn(move || {
        (std::mem::take(&mut is_first) || messages.peek().is_some()).then(|| run(&mut messages, bytes))
    })
}

/// One of [`runs`].
pub(super) fn run(messages: &mut impl Iterator<Item = impl Message>, bytes: usize) -> Vec<u8> {
    let mut run = Vec::new();
    while run.len() < bytes
        && let Some(message) = messages.next()
    {
        _ = message.encode(&mut run);
    }
    run
}

/// Packs consecutive events into pages.
#[derive(Default)]
pub(super) struct PageWriter {
    pages: Vec<Page>,
    /// The events of the open page, the last of which is `revision`.
    open: Vec<Bytes>,
    open_bytes: usize,
    revision: u64,
    /// Of all events so far.
    pub bytes: usize,
}

impl PageWriter {
    /// Takes the next revision, and returns its first piece.
    pub fn push(&mut self, revision: u64, pieces: impl Iterator<Item = Piece>) -> Bytes {
        let mut first = None;
        for (part, Piece { encoded, continued }) in (0..).zip(pieces) {
            first.get_or_insert_with(|| encoded.clone());
            self.bytes += encoded.len();
            let is_whole = part == 0 && !continued;
            if !is_whole || self.open_bytes + encoded.len() > PAGE_BYTES {
                self.close_page();
            }
            if is_whole {
                (self.open_bytes, self.revision) = (self.open_bytes + encoded.len(), revision);
                self.open.push(encoded);
            } else {
                self.pages.push(Page::new(revision, revision, part, continued, encoded));
            }
        }
        first.unwrap_or_default()
    }

    pub fn finish(mut self) -> Vec<Page> {
        self.close_page();
        self.pages
    }

    fn close_page(&mut self) {
        let events = match &self.open[..] {
            [] => return,
            [only] => only.clone(),
            several => several.concat().into(),
        };
        let first = self.revision + 1 - self.open.len() as u64;
        self.pages.push(Page::new(first, self.revision, 0, false, events));
        self.open.clear();
        self.open_bytes = 0;
    }
}

pub(super) fn decode(events: &[u8]) -> store::Result<Vec<proto::Event>> {
    Ok(proto::WatchResponse::decode(events)?.events)
}

/// The events of `page` from the one at `position` on.
pub(super) fn from(page: &Page, position: Position) -> Bytes {
    let mut events = page.events.clone();
    for _ in page.first..position.revision {
        events.advance(first_length(&events));
    }
    events
}

/// The first event of a run.
pub(super) fn first(events: &Bytes) -> Bytes {
    events.slice(..first_length(events))
}

fn first_length(events: &[u8]) -> usize {
    let mut rest = events.get(1..).unwrap_or_default();
    let length = prost::decode_length_delimiter(&mut rest).unwrap_or(usize::MAX);
    (events.len() - rest.len()).saturating_add(length).min(events.len())
}
