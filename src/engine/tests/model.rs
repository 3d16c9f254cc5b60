//! Algorithm 1 word for word, and a book that runs it afresh for every question.

use std::collections::{BTreeMap, BTreeSet};

use crate::engine::Job;

/// A job and its number in the order of arrival.
pub(crate) type Numbered = (usize, Job);

pub(crate) fn edd(mut jobs: Vec<Numbered>) -> Vec<Numbered> {
    jobs.sort_by_key(|&(number, job)| (job.due, number));
    jobs
}

pub(crate) fn rank(&(number, job): &Numbered) -> (bool, i64, usize) {
    (!job.mandatory, job.processing_time, number)
}

pub(crate) fn on_time(jobs: &[Numbered], mut time: i64) -> bool {
    edd(jobs.to_vec()).iter().all(|(_, job)| {
        time += job.processing_time;
        time <= job.due
    })
}

pub(crate) fn algorithm_1(t: Vec<Numbered>, others: Vec<Numbered>, start: i64) -> Vec<Numbered> {
    let mut e = t.clone();
    for next in edd(others) {
        e.push(next);
        if !on_time(&e, start) {
            let longest = (t.len()..e.len()).max_by_key(|&at| rank(&e[at])).unwrap();
            e.remove(longest);
        }
    }
    edd(e)
}

#[derive(Clone, Debug, Default)]
pub(crate) struct Model {
    pub start: i64,
    pub jobs: BTreeMap<usize, Job>,
    pub broken: BTreeSet<usize>,
}

impl Model {
    fn select(&self, mandatory: bool, broken: bool) -> Vec<Numbered> {
        let wanted = |(number, job): &Numbered| job.mandatory == mandatory && self.broken.contains(number) == broken;
        self.jobs.iter().map(|(&number, &job)| (number, job)).filter(wanted).collect()
    }

    pub fn t(&self) -> Vec<Numbered> {
        self.select(true, false)
    }

    pub fn e(&self) -> Vec<Numbered> {
        algorithm_1(self.t(), self.select(false, false), self.start)
    }

    /// Makes the edit unless it would break a promise.
    pub fn edit(&mut self, edit: impl FnOnce(&mut Self)) -> bool {
        let mut after = self.clone();
        edit(&mut after);
        after.broken.retain(|number| after.jobs.get(number).is_some_and(|job| job.mandatory));
        let feasible = on_time(&after.t(), after.start);
        if feasible {
            after.set_start(after.start);
            *self = after;
        }
        feasible
    }

    pub fn set_start(&mut self, start: i64) {
        let kept = algorithm_1(Vec::new(), self.t(), start);
        let kept = algorithm_1(kept, self.select(true, true), start);
        let promises = self.jobs.iter().filter(|(_, job)| job.mandatory);
        self.broken = promises.filter(|&(&number, &job)| !kept.contains(&(number, job))).map(|(&n, _)| n).collect();
        self.start = start;
    }

    /// Number, whether accepted, start and finish, in running order.
    pub fn plan(&self) -> Vec<(usize, bool, i64, i64)> {
        let e = self.e();
        let rejected = edd(self.select(false, false)).into_iter().filter(|job| !e.contains(job));
        let order = e.iter().copied().chain(edd(self.select(true, true))).chain(rejected);
        let mut time = self.start;
        let row = |(at, (number, job)): (usize, Numbered)| {
            time += job.processing_time;
            (number, at < e.len(), time - job.processing_time, time)
        };
        order.enumerate().map(row).collect()
    }
}
