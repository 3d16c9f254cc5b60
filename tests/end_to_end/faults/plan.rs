//! An order book rebuilt from events, and judged by Algorithm 1 as the paper states it. With weights, it
//! is judged by the textbook's table.

use std::collections::BTreeMap;
use std::rc::Rc;

use super::check::{Verdict, require};
use crate::support::wire::*;

#[derive(Clone, Default)]
pub struct Book {
    /// In their order of arrival.
    jobs: Vec<(Rc<Job>, JobState)>,
    clock: i64,
    running_since: i64,
    /// The weight and the bound that the last event gave, if the book was general.
    claim: Option<(i64, i64)>,
}

impl Book {
    pub fn apply(&mut self, event: &Event) -> Verdict {
        self.clock = event.clock;
        self.claim = event.plan.as_ref().map(|plan| (plan.accepted_weight, plan.weight_bound));
        if event.cause() == Cause::JobStarted {
            self.running_since = event.time();
        }
        for decision in &event.decisions {
            let job = Rc::new(decision.job.clone().unwrap());
            let at = self.jobs.iter().position(|(open, _)| open.id == job.id);
            let previous = at.map_or(JobState::Unspecified, |at| self.jobs[at].1);
            require(previous == decision.previous_state(), || {
                format!("plan: {} was {previous:?} before revision {}", job.id, event.revision)
            })?;
            match (at, decision.state()) {
                (Some(at), JobState::Done | JobState::Removed) => drop(self.jobs.remove(at)),
                (Some(at), state) => self.jobs[at] = (job, state),
                (None, state) => self.jobs.push((job, state)),
            }
        }
        Ok(())
    }

    fn start(&self) -> i64 {
        let running = self.select(|_, state| state == JobState::Running);
        running.iter().map(|&at| self.running_since + self.jobs[at].0.processing_time()).fold(self.clock, i64::max)
    }

    /// Positions in `jobs`, in EDD order.
    fn select(&self, wanted: impl Fn(&Job, JobState) -> bool) -> Vec<usize> {
        self.edd((0..self.jobs.len()).filter(|&at| wanted(&self.jobs[at].0, self.jobs[at].1)).collect())
    }

    fn edd(&self, mut set: Vec<usize>) -> Vec<usize> {
        set.sort_by_key(|&at| (self.jobs[at].0.due, at));
        set
    }

    fn on_time(&self, set: &[usize], mut time: i64) -> bool {
        self.edd(set.to_vec()).into_iter().all(|at| {
            time += self.jobs[at].0.processing_time();
            time <= self.jobs[at].0.due()
        })
    }

    pub fn check_optimal(&self) -> Verdict {
        let (t, start) = (self.select(|job, state| job.mandatory && state == JobState::Accepted), self.start());
        require(self.on_time(&t, start), || "plan: a kept promise is late".to_owned())?;
        for broken in self.select(|job, state| job.mandatory && state == JobState::Rejected) {
            require(!self.on_time(&[&t[..], &[broken]].concat(), start), || "plan: a broken promise fits".to_owned())?;
        }
        require(self.claim.is_some() == self.is_general(), || {
            "plan: the event is for the other kind of book".to_owned()
        })?;
        if self.is_general() {
            return self.check_weight(start);
        }
        let mut e = t.clone();
        for next in self.select(|job, state| !job.mandatory && state != JobState::Running) {
            e.push(next);
            if !self.on_time(&e, start) {
                e.remove((t.len()..e.len()).max_by_key(|&at| (self.jobs[e[at]].0.processing_time, e[at])).unwrap());
            }
        }
        require(self.edd(e) == self.select(|_, state| state == JobState::Accepted), || {
            "plan: not Algorithm 1's".to_owned()
        })
    }

    fn is_general(&self) -> bool {
        self.jobs.iter().any(|(job, _)| job.weight.is_some())
    }

    fn check_weight(&self, start: i64) -> Verdict {
        // For each weight, the earliest finish.
        let mut finishes = BTreeMap::from([(0, start)]);
        for at in self.select(|job, state| state == JobState::Accepted || state == JobState::Rejected && !job.mandatory)
        {
            let job = &self.jobs[at].0;
            let before = if job.mandatory { std::mem::take(&mut finishes) } else { finishes.clone() };
            for (weight, finish) in before.into_iter().filter(|(_, finish)| finish + job.processing_time() <= job.due())
            {
                let earliest = finishes.entry(weight + job.weight.unwrap_or(1)).or_insert(i64::MAX);
                *earliest = (finish + job.processing_time()).min(*earliest);
            }
        }
        let (best, accepted) = (*finishes.keys().last().unwrap(), self.select(|_, state| state == JobState::Accepted));
        let weight: i64 = accepted.iter().map(|&at| self.jobs[at].0.weight.unwrap_or(1)).sum();
        require(self.on_time(&accepted, start) && weight == best && self.claim == Some((best, best)), || {
            format!("plan: not the most weight, which is {best}")
        })
    }

    /// In a general book, jobs that are due together may run in any order.
    fn has_rows<'a>(&self, rows: impl Iterator<Item = (Option<&'a Job>, JobState)>) -> bool {
        let (mut rows, mut expected): (Vec<_>, Vec<_>) = (rows.collect(), self.running_order().collect());
        if self.claim.is_some() {
            rows.sort_by_key(|(job, _)| job.map(|job| &job.id));
            expected.sort_by_key(|(job, _)| job.map(|job| &job.id));
        }
        rows == expected
    }

    fn running_order(&self) -> impl Iterator<Item = (Option<&Job>, JobState)> {
        let mut order = self.select(|_, _| true);
        order.sort_by_key(|&at| match &self.jobs[at] {
            (_, JobState::Running) => 0,
            (_, JobState::Accepted) => 1,
            (job, _) => 3 - i32::from(job.mandatory),
        });
        order.into_iter().map(|at| (Some(&*self.jobs[at].0), self.jobs[at].1))
    }

    pub fn check_plan(&self, plan: &[ScheduledJob]) -> Verdict {
        let rows = plan.iter().map(|row| (row.job.as_ref(), row.state()));
        require(self.has_rows(rows), || "plan: the schedule is not what the events say".to_owned())
    }

    pub fn check_snapshot(&self, snapshot: &Event) -> Verdict {
        let rows = snapshot.decisions.iter().map(|decision| (decision.job.as_ref(), decision.state()));
        require(snapshot.cause() == Cause::Snapshot && self.has_rows(rows), || {
            format!("snapshot: wrong at {}", snapshot.revision)
        })
    }
}
