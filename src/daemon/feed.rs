//! The newest pages of one instance's log, shared with its watchers.
//!
//! Publishing never waits for a watcher and keeps nothing for one. A watcher that has fallen off
//! this tail reads the store instead.

use std::collections::VecDeque;

use tokio::sync::watch;

use super::Error;
use crate::store::{Page, Position};

const TAIL_BYTES: usize = 1 << 20;

#[derive(Debug)]
pub(super) struct Tail {
    pages: VecDeque<Page>,
    bytes: usize,
    /// Where the next page will begin.
    pub end: Position,
    /// Set once no more pages will come: the error that ends the watches.
    pub ended: Option<Error>,
}

impl Tail {
    /// The pages from the one that holds `from` on, or `None` if that one is no longer here.
    pub fn pages_from(&self, from: Position) -> Option<impl Iterator<Item = &Page>> {
        let at = self.pages.partition_point(|page| page.end() <= from);
        let is_caught_up = from >= self.end;
        if is_caught_up || self.pages.get(at)?.holds(from) { Some(self.pages.range(at..)) } else { None }
    }
}

/// A page of one small event takes more memory beside its bytes than for them.
fn bytes_of(page: &Page) -> usize {
    2 * size_of::<Page>() + page.events.len()
}

#[derive(Debug)]
pub(super) struct Feed(watch::Sender<Tail>);

impl Feed {
    pub fn new(end: Position) -> Self {
        Self(watch::Sender::new(Tail { pages: VecDeque::new(), bytes: 0, end, ended: None }))
    }

    pub fn subscribe(&self) -> watch::Receiver<Tail> {
        self.0.subscribe()
    }

    pub fn is_watched(&self) -> bool {
        self.0.receiver_count() > 0
    }

    pub fn end(&self) -> Position {
        self.0.borrow().end
    }

    pub fn bytes(&self) -> usize {
        self.0.borrow().bytes
    }

    /// Takes durable pages that lead up to `end`. If they do not follow on the last, the watchers
    /// find the rest in the store.
    pub fn publish(&self, pages: Vec<Page>, end: Position, tail_bytes: usize) {
        let keep = if self.is_watched() { tail_bytes.min(TAIL_BYTES) } else { 0 };
        self.0.send_modify(|tail| {
            if !pages.first().is_some_and(|first| first.holds(tail.end)) {
                tail.pages = VecDeque::new();
                tail.bytes = 0;
            }
            tail.bytes += pages.iter().map(bytes_of).sum::<usize>();
            tail.pages.extend(pages);
            tail.end = end;
            while tail.bytes > keep
                && let Some(oldest) = tail.pages.pop_front()
            {
                tail.bytes -= bytes_of(&oldest);
            }
        });
    }

    /// Empties the tail, and tells the watchers that the store has pages up to `end`.
    pub fn skip_to(&self, end: Position) {
        self.publish(Vec::new(), end, 0);
    }

    /// Ends the present watches with `reason`, once they have had what is still in the tail.
    pub fn end_watches(&mut self, reason: Error) {
        let end = self.end();
        std::mem::replace(self, Self::new(end)).0.send_modify(|tail| tail.ended = Some(reason));
    }
}
