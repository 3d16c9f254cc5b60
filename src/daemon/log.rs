//! Events as bytes.
//!
//! Each event is encoded as field 1 of some message. That is the whole of a write's response, and
//! a run of them is the start of a `WatchResponse`, so neither needs to be encoded again.

use bytes::{Buf, BufMut, Bytes, BytesMut};
use prost::Message;

use crate::proto;
use crate::store::{self, Page, Position};

/// The decisions in one piece of an event stop at this. With all else that a response can hold,
/// it stays under a client's default limit of 4 MiB.
const PIECE_BYTES: usize = 3 << 20;

/// A page of whole events is closed once it has this much.
const PAGE_BYTES: usize = 128 << 10;

const FIELD_1: u8 = 0x0A;

/// Packs consecutive events into pages.
#[derive(Default)]
pub(super) struct PageWriter {
    pages: Vec<Page>,
    /// The events of the open page, the last of which is `revision`.
    open: Vec<Bytes>,
    open_bytes: usize,
    revision: u64,
    buffer: BytesMut,
}

impl PageWriter {
    /// Returns the event's encoding, or that of its first piece.
    pub fn push(&mut self, event: proto::Event) -> Bytes {
        let length = event.encoded_len();
        if length > PIECE_BYTES {
            self.close_page();
            let first = self.pages.len();
            self.pages.extend(in_pieces(event));
            return self.pages[first].events.clone();
        }
        if self.open_bytes + length > PAGE_BYTES {
            self.close_page();
        }
        if self.buffer.capacity() < length + 8 {
            self.buffer = BytesMut::with_capacity(length + 8 + self.open_bytes);
        }
        frame(&event, &mut self.buffer);
        let encoded = self.buffer.split().freeze();
        self.open.push(encoded.clone());
        (self.open_bytes, self.revision) = (self.open_bytes + encoded.len(), event.revision);
        encoded
    }

    pub fn finish(mut self) -> Vec<Page> {
        self.close_page();
        self.pages
    }

    fn close_page(&mut self) {
        if !self.open.is_empty() {
            let first = self.revision + 1 - self.open.len() as u64;
            self.pages.push(Page::new(first, self.revision, 0, false, self.open.concat().into()));
            self.open.clear();
            self.open_bytes = 0;
        }
    }
}

fn in_pieces(mut event: proto::Event) -> Vec<Page> {
    let mut runs = runs(std::mem::take(&mut event.decisions).into_iter(), PIECE_BYTES).enumerate().peekable();
    let mut pages = Vec::new();
    while let Some((part, decisions)) = runs.next() {
        (event.decisions, event.continued) = (decisions, runs.peek().is_some());
        pages.push(Page::new(event.revision, event.revision, part as u32, event.continued, encode(&event)));
        (event.calendar, event.instance) = (None, None);
    }
    pages
}

/// Cuts `items` into runs that take about `bytes` in a repeated field. There is always one run.
pub(super) fn runs<T: Message>(items: impl Iterator<Item = T>, bytes: usize) -> impl Iterator<Item = Vec<T>> {
    let (mut items, mut first) = (items.peekable(), true);
    std::iter::from_fn(move || {
        let (mut run, mut size) = (Vec::new(), 0);
        while let Some(item) = items.next_if(|_| size < bytes) {
            size += item.encoded_len() + 4;
            run.push(item);
        }
        (std::mem::take(&mut first) || !run.is_empty()).then_some(run)
    })
}

pub(super) fn encode(event: &proto::Event) -> Bytes {
    let mut buffer = BytesMut::with_capacity(event.encoded_len() + 8);
    frame(event, &mut buffer);
    buffer.freeze()
}

fn frame(event: &proto::Event, buffer: &mut BytesMut) {
    buffer.put_u8(FIELD_1);
    // It fails only on a buffer that cannot grow.
    _ = event.encode_length_delimited(buffer);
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
