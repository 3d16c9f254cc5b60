//! The open jobs in EDD order: a B+ tree in which every node sums up the jobs below it.
//!
//! A change only forgets the summaries on its path, and the next search works them out again. So
//! a run of in-order adds, which search nothing here, or a large batch pays once for each node.

mod search;
mod summary;
#[cfg(test)]
mod tests;

use std::cell::OnceCell;

use super::entry::{Entry, Key};
pub(super) use search::Place;
pub(super) use summary::Summary;

/// The most jobs in a leaf and children in a branch. All nodes but the root are a quarter full or
/// more. Unit tests use small nodes, so that small books make deep trees.
const LEAF: usize = if cfg!(test) { 4 } else { 24 };
const BRANCH: usize = if cfg!(test) { 8 } else { 12 };

#[derive(Debug)]
pub(super) struct Tree {
    root: Node,
}

#[derive(Debug)]
struct Node {
    /// No job below comes before this, and every job of the sibling to the left does.
    low: Key,
    summary: OnceCell<Summary>,
    body: Body,
}

#[derive(Debug)]
enum Body {
    Leaf(Vec<Entry>),
    Branch(Vec<Node>),
}

impl Default for Tree {
    fn default() -> Self {
        Self { root: Node::new(Key::FRONT, Body::Leaf(Vec::new())) }
    }
}

impl Tree {
    pub fn insert(&mut self, entry: Entry) {
        if let Some(right) = self.root.insert(entry) {
            let left = std::mem::take(self).root;
            self.root.body = Body::Branch(vec![left, right]);
        }
    }

    pub fn remove(&mut self, key: Key) {
        self.root.remove(key);
        if let Body::Branch(children) = &mut self.root.body
            && children.len() == 1
        {
            self.root = children.remove(0);
        }
    }

    /// Overwrites the job that has the same place as `entry`.
    pub fn set(&mut self, entry: Entry) {
        let mut node = &mut self.root;
        loop {
            node.summary.take();
            match &mut node.body {
                Body::Branch(children) => {
                    let at = child_for(children, entry.key());
                    node = &mut children[at];
                }
                Body::Leaf(entries) => {
                    let at = place_for(entries, entry.key());
                    entries[at] = entry;
                    return;
                }
            }
        }
    }

    /// Visits every job in order. `change` keeps its place, and says whether it changed the job.
    pub fn rewrite(&mut self, mut change: impl FnMut(&mut Entry) -> bool) {
        self.root.rewrite(&mut change);
    }

    /// All jobs in order, leaf by leaf.
    pub fn runs(&self) -> Vec<&[Entry]> {
        let mut runs = Vec::new();
        self.root.collect_runs(&mut runs);
        runs
    }

    pub fn iter(&self) -> impl Iterator<Item = &Entry> {
        self.runs().into_iter().flatten()
    }

    /// The jobs from the place `from` on. Unlike [`iter`](Self::iter), it costs nothing for those not reached.
    pub fn iter_from(&self, from: Key) -> impl Iterator<Item = &Entry> {
        let next_run = |run: &&[Entry]| Some(self.root.run_from(run.last()?.key().next()));
        std::iter::successors(Some(self.root.run_from(from)), next_run).flatten()
    }

    pub fn total(&self) -> &Summary {
        self.root.summary()
    }
}

impl Node {
    fn new(low: Key, body: Body) -> Self {
        Self { low, summary: OnceCell::new(), body }
    }

    #[inline]
    fn summary(&self) -> &Summary {
        self.summary.get_or_init(|| match &self.body {
            Body::Leaf(entries) => entries.iter().fold(Summary::EMPTY, |sum, entry| sum.then(&Summary::of(entry))),
            Body::Branch(children) => children.iter().fold(Summary::EMPTY, |sum, child| sum.then(child.summary())),
        })
    }

    /// How many items the node holds, and how many it may.
    fn fill(&self) -> (usize, usize) {
        match &self.body {
            Body::Leaf(entries) => (entries.len(), LEAF),
            Body::Branch(children) => (children.len(), BRANCH),
        }
    }

    /// Returns a new sibling to the right if the node had to split.
    fn insert(&mut self, entry: Entry) -> Option<Node> {
        self.summary.take();
        let at = match &mut self.body {
            Body::Leaf(entries) => {
                let at = place_for(entries, entry.key());
                entries.insert(at, entry);
                at
            }
            Body::Branch(children) => {
                let at = child_for(children, entry.key());
                let right = children[at].insert(entry)?;
                children.insert(at + 1, right);
                at + 1
            }
        };
        let (len, most) = self.fill();
        if len <= most {
            return None;
        }
        // Inserts at the end tend to go on, so such a split leaves the left node three quarters full.
        let split_at = if at == most { len - most / 4 } else { len / 2 };
        Some(self.split_off(split_at))
    }

    fn remove(&mut self, key: Key) {
        self.summary.take();
        match &mut self.body {
            Body::Leaf(entries) => {
                entries.remove(place_for(entries, key));
            }
            Body::Branch(children) => {
                let at = child_for(children, key);
                children[at].remove(key);
                let (len, most) = children[at].fill();
                if len < most / 4 {
                    let left = at.saturating_sub(1);
                    let right = children.remove(left + 1);
                    if let Some(right) = children[left].absorb(right) {
                        children.insert(left + 1, right);
                    }
                }
            }
        }
    }

    fn split_off(&mut self, at: usize) -> Node {
        fn tail<T>(items: &mut Vec<T>, at: usize, most: usize) -> Vec<T> {
            let mut tail = Vec::with_capacity(most + 1);
            tail.extend(items.drain(at..));
            items.shrink_to(most + 1);
            tail
        }
        match &mut self.body {
            Body::Leaf(entries) => Node::new(entries[at].key(), Body::Leaf(tail(entries, at, LEAF))),
            Body::Branch(children) => Node::new(children[at].low, Body::Branch(tail(children, at, BRANCH))),
        }
    }

    /// Takes in the sibling to the right, and hands half back if that is too much.
    fn absorb(&mut self, right: Node) -> Option<Node> {
        self.summary.take();
        match (&mut self.body, right.body) {
            (Body::Leaf(entries), Body::Leaf(more)) => entries.extend(more),
            (Body::Branch(children), Body::Branch(more)) => children.extend(more),
            _ => unreachable!("siblings have the same height"),
        }
        let (len, most) = self.fill();
        if len > most { Some(self.split_off(len / 2)) } else { None }
    }

    fn rewrite(&mut self, change: &mut impl FnMut(&mut Entry) -> bool) -> bool {
        let changed = match &mut self.body {
            Body::Leaf(entries) => entries.iter_mut().fold(false, |any, entry| any | change(entry)),
            Body::Branch(children) => children.iter_mut().fold(false, |any, child| any | child.rewrite(change)),
        };
        if changed {
            self.summary.take();
        }
        changed
    }

    /// The first job from the place `from` on, with those that follow it in its leaf.
    fn run_from(&self, from: Key) -> &[Entry] {
        match &self.body {
            Body::Leaf(entries) => &entries[place_for(entries, from)..],
            Body::Branch(children) => {
                let mut runs = children[child_for(children, from)..].iter().map(|child| child.run_from(from));
                runs.find(|run| !run.is_empty()).unwrap_or_default()
            }
        }
    }

    fn collect_runs<'a>(&'a self, runs: &mut Vec<&'a [Entry]>) {
        match &self.body {
            Body::Leaf(entries) => runs.push(entries),
            Body::Branch(children) => children.iter().for_each(|child| child.collect_runs(runs)),
        }
    }
}

// Both scan from the right: nodes are short, and in-order adds stop at once.

fn child_for(children: &[Node], key: Key) -> usize {
    children.iter().rposition(|child| child.low <= key).unwrap_or(0)
}

fn place_for(entries: &[Entry], key: Key) -> usize {
    entries.iter().rposition(|entry| entry.key() < key).map_or(0, |before| before + 1)
}
