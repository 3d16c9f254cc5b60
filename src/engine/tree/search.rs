//! Questions to the tree, each answered in O(log n) from the summaries.
//!
//! A search takes a test `wanted(summary, work_before)` that must hold for a run of jobs exactly
//! when it holds for some job in that run. `work_before` is the on-time work ahead of the run.

use std::ops::Range;

use super::{Body, Node, Summary, Tree, child_for, place_for};
use crate::engine::entry::{Entry, Key};

/// A job that a search found.
#[derive(Clone, Copy, Debug)]
pub(in crate::engine) struct Place {
    pub entry: Entry,
    /// The on-time work up to and including this job.
    pub work: i64,
}

impl Tree {
    /// Sums up the jobs in `range` as if they were the only ones.
    pub fn sum(&self, range: Range<Key>) -> Summary {
        self.fold(range, Summary::EMPTY, Summary::then)
    }

    /// Folds, from left to right, the summaries of a few runs that make up `range`.
    pub fn fold<T>(&self, range: Range<Key>, init: T, combine: impl Fn(T, &Summary) -> T) -> T {
        let from = if range.start == Key::FRONT { None } else { Some(range.start) };
        let end = if range.end == Key::END { None } else { Some(range.end) };
        self.root.fold(from, end, init, &combine)
    }

    /// The on-time work ahead of `key`.
    pub fn work_before(&self, key: Key) -> i64 {
        self.fold(Key::FRONT..key, 0, |work, run| work + run.work)
    }

    /// The first wanted job at or after `from`.
    pub fn first(&self, from: Key, wanted: impl Fn(&Summary, i64) -> bool) -> Option<Place> {
        self.root.first(from, 0, &wanted)
    }

    /// The last wanted job before `end`.
    pub fn last(&self, end: Key, wanted: impl Fn(&Summary, i64) -> bool) -> Option<Place> {
        self.root.last(end, self.total().work, &wanted)
    }
}

impl Node {
    fn fold<T>(&self, from: Option<Key>, end: Option<Key>, init: T, combine: &impl Fn(T, &Summary) -> T) -> T {
        if from.is_none() && end.is_none() {
            return combine(init, self.summary());
        }
        match &self.body {
            Body::Leaf(entries) => {
                let entries = &entries[..end.map_or(entries.len(), |end| place_for(entries, end))];
                let entries = &entries[from.map_or(0, |from| place_for(entries, from))..];
                entries.iter().fold(init, |sum, entry| combine(sum, &Summary::of(entry)))
            }
            Body::Branch(children) => {
                let children = &children[..end.map_or(children.len(), |end| child_for(children, end) + 1)];
                match &children[from.map_or(0, |from| child_for(children, from))..] {
                    [] => init,
                    [only] => only.fold(from, end, init, combine),
                    [first, middle @ .., last] => {
                        let sum = first.fold(from, None, init, combine);
                        let sum = middle.iter().fold(sum, |sum, child| combine(sum, child.summary()));
                        last.fold(None, end, sum, combine)
                    }
                }
            }
        }
    }

    /// `work` is the on-time work ahead of this node.
    fn first(&self, from: Key, mut work: i64, wanted: &impl Fn(&Summary, i64) -> bool) -> Option<Place> {
        match &self.body {
            Body::Leaf(entries) => entries.iter().find_map(|entry| {
                let run = Summary::of(entry);
                let before = work;
                work += run.work;
                (wanted(&run, before) && entry.key() >= from).then_some(Place { entry: *entry, work })
            }),
            Body::Branch(children) => children.iter().enumerate().find_map(|(at, child)| {
                let run = child.summary();
                let before = work;
                work += run.work;
                let reaches = || children.get(at + 1).is_none_or(|next| next.low > from);
                if wanted(run, before) && reaches() { child.first(from, before, wanted) } else { None }
            }),
        }
    }

    /// `work` is the on-time work up to the end of this node.
    fn last(&self, end: Key, mut work: i64, wanted: &impl Fn(&Summary, i64) -> bool) -> Option<Place> {
        match &self.body {
            Body::Leaf(entries) => entries.iter().rev().find_map(|entry| {
                let run = Summary::of(entry);
                let through = work;
                work -= run.work;
                (wanted(&run, work) && entry.key() < end).then_some(Place { entry: *entry, work: through })
            }),
            Body::Branch(children) => children.iter().rev().find_map(|child| {
                let run = child.summary();
                let through = work;
                work -= run.work;
                if wanted(run, work) && child.low < end { child.last(end, through, wanted) } else { None }
            }),
        }
    }
}
