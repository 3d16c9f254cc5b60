//! The on-time jobs of one machine, in running order.
//!
//! Each job knows its earliest finish and its latest start. So whether another job fits between two
//! of them is one comparison.

use super::timing::Timing;

#[derive(Debug)]
pub(super) struct Lane {
    pub free_from: i64,
    placements: Vec<Placement>,
}

/// A job in a lane, with its times there.
#[derive(Clone, Copy, Debug)]
pub(super) struct Placement {
    pub job: usize,
    pub timing: Timing,
    pub finish: i64,
    /// With any later start, this job or a later one would be late.
    pub latest_start: i64,
}

impl Placement {
    pub fn start(&self) -> i64 {
        self.finish - self.timing.length
    }
}

/// A place where a job fits.
#[derive(Clone, Copy, Debug)]
pub(super) struct Opening {
    pub position: usize,
    pub finish: i64,
}

/// The search copies lanes all the time, and a derived `clone_from` would allocate for each.
impl Clone for Lane {
    fn clone(&self) -> Self {
        Self { free_from: self.free_from, placements: self.placements.clone() }
    }

    fn clone_from(&mut self, other: &Self) {
        self.free_from = other.free_from;
        self.placements.clone_from(&other.placements);
    }
}

impl Lane {
    /// The jobs must all be on time in this order.
    pub fn new(free_from: i64, jobs: impl IntoIterator<Item = (usize, Timing)>) -> Self {
        let placements =
            jobs.into_iter().map(|(job, timing)| Placement { job, timing, finish: 0, latest_start: 0 }).collect();
        let mut lane = Self { free_from, placements };
        lane.retime();
        lane
    }

    pub fn placements(&self) -> &[Placement] {
        &self.placements
    }

    pub fn jobs(&self) -> impl Iterator<Item = usize> {
        self.placements.iter().map(|placement| placement.job)
    }

    /// When the jobs before `position` are finished.
    #[inline]
    pub fn free_at(&self, position: usize) -> i64 {
        position.checked_sub(1).map_or(self.free_from, |before| self.placements[before].finish)
    }

    /// When the jobs from `position` on must start.
    #[inline]
    pub fn needed_at(&self, position: usize) -> i64 {
        self.placements.get(position).map_or(Timing::NEVER, |placement| placement.latest_start)
    }

    pub fn end(&self) -> i64 {
        self.free_at(self.placements.len())
    }

    /// How many jobs are finished by `time`.
    pub fn position_at(&self, time: i64) -> usize {
        self.placements.partition_point(|placement| placement.finish <= time)
    }

    /// Where a job would be on time and make no other late, from the last place to the first.
    #[inline]
    pub fn openings(&self, timing: Timing) -> impl Iterator<Item = Opening> {
        let positions = (0..self.position_at(timing.due - timing.length) + 1).rev();
        let after_release = move |&position: &usize| self.needed_at(position) >= timing.release + timing.length;
        positions.take_while(after_release).filter_map(move |position| {
            let finish = timing.finish(self.free_at(position));
            let fits = finish <= timing.due.min(self.needed_at(position));
            fits.then_some(Opening { position, finish })
        })
    }

    /// Less is better: by how long the job there delays the next, and then by how far it is out of
    /// due-date order.
    #[inline]
    pub fn cost(&self, timing: Timing, Opening { position, finish }: Opening) -> (i64, i64) {
        let previous = position.checked_sub(1).map(|before| self.placements[before].timing);
        let next = self.placements.get(position).map_or(Timing::EMPTY, |placement| placement.timing);
        let delay = finish.max(next.release) - self.free_at(position).max(next.release);
        let too_late = previous.map_or(0, |previous| previous.due - timing.due);
        (delay, too_late.max(0) + (timing.due - next.due).max(0))
    }

    pub fn best_opening(&self, timing: Timing) -> Option<Opening> {
        self.openings(timing).min_by_key(|&opening| self.cost(timing, opening))
    }

    /// `position` must be one of the job's openings.
    pub fn insert(&mut self, position: usize, job: usize, timing: Timing) {
        self.placements.insert(position, Placement { job, timing, finish: 0, latest_start: 0 });
        self.retime();
    }

    pub fn retain(&mut self, keep: impl FnMut(&Placement) -> bool) {
        let before = self.placements.len();
        self.placements.retain(keep);
        if self.placements.len() < before {
            self.retime();
        }
    }

    fn retime(&mut self) {
        let mut time = self.free_from;
        for placement in &mut self.placements {
            time = placement.timing.finish(time);
            placement.finish = time;
        }
        let mut time = Timing::NEVER;
        for placement in self.placements.iter_mut().rev() {
            time = placement.timing.latest_start(time);
            placement.latest_start = time;
        }
    }
}
