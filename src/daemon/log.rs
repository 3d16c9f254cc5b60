//! Events as bytes.
//!
//! A write's response and a `WatchResponse` both have their events in field 1, and each event is encoded as that
//! field. So one event is a whole response to a write, and several in a row are the start of a `WatchResponse`.
//! Neither needs to be encoded again.

use bytes::{Buf, Bytes};
use prost::Message;

use super::encoding::nested;
use crate::instance::Decision;
use crate::proto;
use crate::store::{self, Page, Position};

/// The decisions in one piece of an event stop at this. With all else that a response can hold,
/// it stays under a client's default limit of 4 MiB.
pub(super) const PIECE_BYTES: usize = 3 << 20;

/// A page of whole events is closed once it has this much.
const PAGE_BYTES: usize = 128 << 10;

/// An event of one decision on a job without labels fits into this.
const USUAL_EVENT_BYTES: usize = 96;

/// The numbers of fields, as in the proto.
const RESPONSE_EVENT: u8 = 1;
const EVENT_DECISIONS: u8 = 4;
const DECISION_JOB: u8 = 1;

/// An event, or one part of a large one.
pub(super) struct Piece {
    pub encoded: Bytes,
    pub continued: bool,
}

/// Encodes `event` with `decisions`, in pieces that have about `bytes` of them. There is always one.
///
/// Every piece has the event's plan and setup, so that the first tells of them and the last can apply them.
pub(super) fn pieces(
    event: &mut proto::Event,
    decisions: impl Iterator<Item = Decision>,
    bytes: usize,
) -> impl Iterator<Item = Piece> {
    let mut broken_promises = std::mem::take(&mut event.broken_promises).into_iter();
    // An event has at most one of these two.
    let setup_bytes = event.setup.as_ref().map(|setup| setup.encoded_len());
    let settings_bytes = setup_bytes.or(event.instance.as_ref().map(|instance| instance.encoded_len()));
    let plan_bytes = event.plan.as_ref().map_or(0, |plan| plan.encoded_len());
    let room = bytes.saturating_sub(plan_bytes + settings_bytes.unwrap_or(0));
    let mut decisions = decisions.peekable();
    let mut is_done = false;
    std::iter::from_fn(move || {
        if is_done {
            return None;
        }
        let mut encoded = Vec::with_capacity(USUAL_EVENT_BYTES);
        nested(&mut encoded, RESPONSE_EVENT, |encoded| {
            let end = encoded.len() + room;
            while encoded.len() <= end {
                if let Some(decision) = decisions.next() {
                    nested(encoded, EVENT_DECISIONS, |encoded| write_decision(decision, encoded));
                } else if let Some(id) = broken_promises.next() {
                    // Messages that stand in a row are read as one, so this adds the id to the event's list.
                    proto::Event { broken_promises: vec![id], ..proto::Event::default() }.encode_raw(encoded);
                } else {
                    break;
                }
            }
            event.continued = decisions.peek().is_some() || broken_promises.len() > 0;
            if !event.continued {
                // Totals tell of the pieces to come, so an event in one piece has none.
                event.totals = None;
            }
            event.encode_raw(encoded);
        });
        if encoded.capacity() > USUAL_EVENT_BYTES {
            encoded.shrink_to_fit();
        }
        // Only the first piece carries these.
        event.calendar = None;
        event.instance = None;
        event.totals = None;
        is_done = !event.continued;
        Some(Piece { encoded: encoded.into(), continued: event.continued })
    })
}

fn write_decision(decision: Decision, encoded: &mut Vec<u8>) {
    let mut decision = proto::Decision::from(decision);
    if let Some(job) = &decision.job {
        nested(encoded, DECISION_JOB, |encoded| job.encode_raw(encoded));
    }
    decision.job = None;
    decision.encode_raw(encoded);
}

/// Packs consecutive events into pages.
#[derive(Default)]
pub(super) struct PageWriter {
    pages: Vec<Page>,
    /// The events of the open page, the last of which is `revision`.
    open: Vec<u8>,
    open_events: u64,
    revision: u64,
    /// The encoded size of all events so far.
    pub bytes: usize,
}

impl PageWriter {
    /// Takes the next revision, and returns its first piece.
    pub fn push(&mut self, revision: u64, pieces: impl Iterator<Item = Piece>) -> Bytes {
        let mut first = None;
        for (part, Piece { encoded, continued }) in (0..).zip(pieces) {
            self.bytes += encoded.len();
            let is_whole = part == 0 && !continued;
            if !is_whole || self.open.len() + encoded.len() > PAGE_BYTES {
                self.close_page();
            }
            if is_whole && encoded.len() < PAGE_BYTES {
                self.open_events += 1;
                self.revision = revision;
                if self.open.is_empty() && !self.pages.is_empty() {
                    // After the first, most pages are full.
                    self.open.reserve(PAGE_BYTES);
                }
                self.open.extend_from_slice(&encoded);
            } else {
                self.pages.push(Page::new(revision, revision, part, continued, encoded.clone()));
            }
            first.get_or_insert(encoded);
        }
        first.unwrap_or_default()
    }

    pub fn finish(mut self) -> Vec<Page> {
        self.close_page();
        self.pages
    }

    fn close_page(&mut self) {
        if self.open_events > 0 {
            let first = self.revision + 1 - std::mem::take(&mut self.open_events);
            let events = std::mem::take(&mut self.open).into_boxed_slice();
            self.pages.push(Page::new(first, self.revision, 0, false, events.into()));
        }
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

/// The bytes of the first event, with its tag and its length. If that length is malformed, all of them.
fn first_length(events: &[u8]) -> usize {
    const TAG_BYTES: usize = 1;
    let mut rest = events.get(TAG_BYTES..).unwrap_or_default();
    let Ok(length) = prost::decode_length_delimiter(&mut rest) else { return events.len() };
    (events.len() - rest.len()).saturating_add(length).min(events.len())
}

#[test]
fn pieces_decode_to_their_event_whatever_their_lengths() {
    use crate::instance::{Job, State};
    let decision = |length| Decision {
        job: Job::new("x".repeat(length), 1, 2),
        state: State::Rejected,
        previous: Some(State::Accepted),
    };
    let decisions = || (1..200).map(decision);
    for bytes in [0, 1000, PIECE_BYTES] {
        let mut event =
            proto::Event { revision: 7, broken_promises: vec!["a".into(), "b".into()], ..proto::Event::default() };
        let expected = proto::Event { decisions: decisions().map(Into::into).collect(), ..event.clone() };
        let mut whole = proto::Event::default();
        for piece in pieces(&mut event, decisions(), bytes) {
            let [part] = &decode(&piece.encoded).unwrap()[..] else { panic!("a piece is one event") };
            assert_eq!(part.continued, piece.continued);
            whole.merge(&*proto::Event { continued: false, ..part.clone() }.encode_to_vec()).unwrap();
        }
        assert_eq!(whole, expected);
    }
}
