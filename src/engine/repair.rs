//! From any set of accepted jobs to Algorithm 1's, in a few iterations of O(log n) each.
//!
//! A set that holds T and can be on time is Algorithm 1's E exactly when no rejected job can be
//! added to it, and none can take the place of an accepted job that it outranks. So after an edit,
//! [`Repair::shed`] rejects jobs until the rest can be on time, and [`Repair::admit`] goes through
//! the rejected jobs, best first, until neither move is left. It need not look at most of them:
//! one full place in the plan shuts out every rejected job ahead of it.
//!
//! No good bound on the number of iterations is known. When they would cost a fair part of a bulk
//! pass, the bulk pass takes over.
//!
//! # Why it is exact
//!
//! `docs/algorithm.md` states the two steps, and names the cursor and the jobs z and y.
//!
//! A set S that holds T and can be on time is E exactly when no rejected job can be added to it, and
//! none can take the place of an accepted job that it outranks. Suppose that S is not E, and let z be
//! the best-ranked job of E that S lacks. Above z's rank the two sets agree. If adding z to S misses a
//! date, then some job due by the first missed date ranks below z, or else E would miss that date too.
//! That job is at least as long as z, so trading the two fits.
//!
//! Shedding makes the set feasible, and admitting leaves neither move. When the cursor passes a place,
//! every rejected job that it skips is at least as long as z, so none fits before that place. And every
//! accepted job up to there outranks them all, so no trade frees room there. Later trades remove only
//! jobs from y on, which changes nothing behind the cursor. When z is accepted, the first missed date,
//! if any, is at or after y, so one job that ranks below z makes way, and one is enough.
//!
//! An optional job that is added out of order takes a short cut: if it is kept out or displaces nobody,
//! nothing else changes, and otherwise the cursor begins behind the job that it displaced.

use super::budget::Budget;
use super::bulk::{self, Roles};
use super::entry::{Entry, Key, Rank, Standing};
use super::ledger::Ledger;
use super::time::Moment;
use super::tree::{Place, Summary, Tree};

/// An iteration costs about as much as this many jobs do in a bulk pass, with a margin of four.
const JOBS_PER_ITERATION: usize = 256;
const LEAST_ITERATIONS: usize = if cfg!(test) { 6 } else { 48 };

/// Whether a rejected job may take the place of an accepted job that it outranks.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Trades {
    Allowed,
    /// Among promises: a broken one never pushes out a kept one.
    Forbidden,
}

/// What a repair did to its tree.
#[derive(Default)]
pub(super) struct Repaired {
    /// The slot of each job that changed sides, and whether it became accepted, in order.
    pub flips: Vec<(u32, bool)>,
    pub fell_back: bool,
}

struct OutOfIterations;

pub(super) struct Repair<'a> {
    tree: &'a mut Tree,
    ledger: &'a Ledger,
    start: Moment,
    budget: &'a mut Budget,
    iterations_left: usize,
    done: Repaired,
}

impl<'a> Repair<'a> {
    pub fn new(tree: &'a mut Tree, ledger: &'a Ledger, start: Moment, budget: &'a mut Budget) -> Self {
        let worthwhile = LEAST_ITERATIONS + ledger.len() / JOBS_PER_ITERATION;
        let iterations_left = budget.limit().map_or(worthwhile, |limit| limit.min(worthwhile));
        Self { tree, ledger, start, budget, iterations_left, done: Repaired::default() }
    }

    /// Makes the accepted jobs of the plan Algorithm 1's.
    pub fn plan(mut self) -> Repaired {
        let iterated = self.shed().and_then(|()| self.admit(self.start.key(), Trades::Allowed));
        self.finish(iterated, Roles::PLAN)
    }

    /// [`plan`](Self::plan), where one rejected `newcomer` is all that has changed. Other jobs can
    /// get in only if it displaces one, and only behind that one.
    pub fn plan_with(mut self, newcomer: Rank) -> Repaired {
        let is_overdue = self.ledger[newcomer.slot()].due.at < self.start.at;
        if is_overdue || self.obstacle(newcomer, Trades::Allowed).is_some() {
            return self.done;
        }
        // The first flip is the newcomer's own. A second is the job that it displaced.
        let iterated = self.accept(newcomer).and_then(|()| match self.done.flips.get(1) {
            Some(&(displaced, _)) => self.admit(self.ledger[displaced].key().next(), Trades::Allowed),
            None => Ok(()),
        });
        self.finish(iterated, Roles::PLAN)
    }

    /// Moore–Hodgson on the kept promises alone, which breaks the fewest.
    pub fn break_promises(mut self) -> Repaired {
        let iterated = self.shed();
        self.finish(iterated, Roles { fixed: Standing::Kept, absent: Standing::Rejected })
    }

    /// Restores, best rank first, each broken promise that fits beside the kept ones.
    pub fn restore_promises(mut self) -> Repaired {
        let iterated = self.admit(self.start.key(), Trades::Forbidden);
        self.finish(iterated, Roles { fixed: Standing::Accepted, absent: Standing::Broken })
    }

    /// While some accepted job is late, rejects the longest at or before the first such place.
    fn shed(&mut self) -> Result<(), OutOfIterations> {
        while let Some(late) = first_late(self.tree, self.start) {
            let ahead = Key::FRONT..late.entry.key().next();
            let longest = self.tree.fold(ahead, Rank::MIN, |most, run| most.max(run.longest_accepted));
            self.flip(longest, false)?;
        }
        Ok(())
    }

    /// Accepts each rejected job from `cursor` on that fits beside the jobs that outrank it.
    fn admit(&mut self, mut cursor: Key, trades: Trades) -> Result<(), OutOfIterations> {
        loop {
            let best = self.tree.fold(cursor..Key::END, Rank::MAX, |least, run| least.min(run.best_rejected));
            if best == Rank::MAX {
                return Ok(());
            }
            match self.obstacle(best, trades) {
                // It stays rejected, and so does every rejected job up to there: none is shorter.
                Some(full) => {
                    self.spend_iteration()?;
                    cursor = full.next();
                }
                None => self.accept(best)?,
            }
        }
    }

    /// The last full place that keeps a rejected job out.
    fn obstacle(&self, job: Rank, trades: Trades) -> Option<Key> {
        let full = last_full(self.tree, self.start, job.processing_time(), reach(self.tree, job, trades))?;
        let full = full.entry.key();
        if full >= self.ledger[job.slot()].key() { Some(full) } else { None }
    }

    /// Without an obstacle the job fits, or will once one that it outranks has made way.
    fn accept(&mut self, job: Rank) -> Result<(), OutOfIterations> {
        self.flip(job, true)?;
        self.shed()
    }

    fn flip(&mut self, job: Rank, accepted: bool) -> Result<(), OutOfIterations> {
        self.spend_iteration()?;
        self.tree.set(Entry { standing: Standing::new(false, accepted), ..self.ledger[job.slot()] });
        self.done.flips.push((job.slot(), accepted));
        Ok(())
    }

    fn spend_iteration(&mut self) -> Result<(), OutOfIterations> {
        self.iterations_left = self.iterations_left.checked_sub(1).ok_or(OutOfIterations)?;
        Ok(())
    }

    /// If the iterations ran out, the bulk pass completes the repair, unless the budget forbids that.
    fn finish(mut self, iterated: Result<(), OutOfIterations>, roles: Roles) -> Repaired {
        if iterated.is_ok() {
            return self.done;
        }
        if self.budget.limit().is_some() {
            self.budget.give_up();
        } else {
            let late = bulk::pass(&self.tree.runs(), self.start, self.ledger.slots(), roles);
            self.tree.rewrite(|entry| {
                let accepted = !late[entry.slot as usize];
                let flips = roles.decides(entry) && accepted != entry.standing.is_on_time();
                if flips {
                    entry.standing = Standing::new(false, accepted);
                    self.done.flips.push((entry.slot, accepted));
                }
                flips
            });
            self.done.fell_back = true;
        }
        self.done
    }
}

/// The first accepted job that is overdue, or else the first place that is overfull.
pub(super) fn first_late(tree: &Tree, start: Moment) -> Option<Place> {
    if let Some(first) = tree.first(Key::FRONT, |run, _| run.has_accepted())
        && first.entry.due.at < start.at
    {
        return Some(first);
    }
    tree.first(start.key(), lacks(start, 0))
}

/// The last place before `end` that has no room for `work` more.
pub(super) fn last_full(tree: &Tree, start: Moment, work: i64, end: Key) -> Option<Place> {
    tree.last(end, lacks(start, work))
}

/// Finds the places whose slack is less than `work`.
pub(super) fn lacks(start: Moment, work: i64) -> impl Fn(&Summary, i64) -> bool {
    move |run, before| run.latest_start - before < start.worked.count() + work
}

/// How far a full place can keep `job` out: up to the first accepted job that it could replace.
pub(super) fn reach(tree: &Tree, job: Rank, trades: Trades) -> Key {
    match trades {
        Trades::Allowed => {
            tree.first(Key::FRONT, |run, _| run.longest_accepted > job).map_or(Key::END, |weaker| weaker.entry.key())
        }
        Trades::Forbidden => Key::END,
    }
}
