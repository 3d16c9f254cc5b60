//! A book as a problem for the planner, which counts in working time.

use super::queues::Queues;
use crate::engine::{Entry, Moment, Quote, Standing, Worked};
use crate::instance::book::table::Table;
use crate::instance::floor::Site;
use crate::planner::centre::{Room, Timing};
use crate::planner::{self, Plan, Problem, Queue};

pub(in crate::instance::book) struct View<'a> {
    pub site: Site<'a>,
    /// When each machine is next free.
    pub free: Vec<Moment>,
    /// The waiting jobs in EDD order, which is how the problem numbers them.
    pub entries: Vec<Entry>,
    /// Their due dates in working time.
    pub dues: Vec<i64>,
    /// The kept promises are its mandatory jobs. A broken one takes no part, so here it is overdue.
    pub problem: Problem,
    /// The last plan, as far as its jobs still wait and its machines are still there.
    pub plan: Plan,
    /// The weight of the jobs that are given less time than they may have; see [`View::due`].
    pub uncertain_weight: i64,
}

impl<'a> View<'a> {
    /// `by_due` has the table's jobs in EDD order.
    pub fn new<'t>(
        table: &Table,
        by_due: impl Iterator<Item = &'t Entry>,
        queues: Option<&Queues>,
        site: Site<'a>,
    ) -> Self {
        let free: Vec<_> = site.floor.stations.iter().map(|station| site.next_free(station)).collect();
        let problem = Problem::new(free.iter().map(|free| free.worked.count()).collect::<Vec<_>>(), Vec::new());
        let entries: Vec<_> = by_due.copied().collect();
        let queue = |jobs: Vec<usize>| {
            let (accepted, rejected) = jobs.into_iter().partition(|&job| entries[job].standing.is_on_time());
            Queue { accepted, rejected }
        };
        let order = Queues::order(queues, &entries, table.names.slots(), site);
        let plan = Plan { queues: order.into_iter().map(queue).collect() };

        let dues = Vec::with_capacity(entries.len());
        let mut view = Self { site, free, entries, dues, problem, plan, uncertain_weight: 0 };
        view.problem.jobs.reserve_exact(view.entries.len());
        for job in 0..view.entries.len() {
            let Entry { processing_time, due, slot, standing, .. } = view.entries[job];
            let details = table.names.details(slot);
            let (due, is_uncertain) = view.due(processing_time, due, details.release());
            let release = details.release().map(|release| site.axis.worked_by(release).count());
            // A job of no length whose date was made stricter may be released in the same closed period, and so
            // after that date. It takes no time, so the planner may put it anywhere earlier. It is then done at
            // its release.
            let is_released_after_due = release.is_some_and(|release| release > due);
            let release = if is_uncertain && is_released_after_due { None } else { release };
            if is_uncertain {
                view.uncertain_weight += details.weight();
            }
            view.dues.push(due);
            view.problem.jobs.push(planner::Job {
                processing_time,
                due,
                weight: details.weight(),
                release,
                mandatory: false,
            });
            view.set_standing(job, standing);
        }
        view
    }

    pub fn set_standing(&mut self, job: usize, standing: Standing) {
        let due = if standing == Standing::Broken { self.problem.unreachable_due() } else { self.dues[job] };
        self.entries[job].standing = standing;
        self.problem.jobs[job] = planner::Job { due, mandatory: standing == Standing::Kept, ..self.problem.jobs[job] };
    }

    /// A due date in working time, and whether that is stricter than it need be.
    ///
    /// Working time stands still while the shop is closed. So a job of no length would seem to be on time
    /// although it is released, or its machine is free, only later in the same night.
    fn due(&self, length: i64, due: Moment, release: Option<i64>) -> (i64, bool) {
        if length > 0 {
            return (due.worked.count(), false);
        }
        if release.is_some_and(|release| release > due.at) || self.free.iter().all(|free| free.at > due.at) {
            return (due.worked.count().min(self.problem.unreachable_due()), false);
        }
        let is_misleading = self.free.iter().any(|free| free.at > due.at && free.worked == due.worked);
        if is_misleading && self.free_that_night(due).is_none() {
            // Only a place before the shop closes is sure to be on time.
            return (due.worked.count() - 1, true);
        }
        (due.worked.count(), false)
    }

    /// A machine that is free by `due`, with no working time in between.
    fn free_that_night(&self, due: Moment) -> Option<usize> {
        self.free.iter().position(|free| free.at <= due.at && free.worked == due.worked)
    }

    /// Moves each accepted job of no length off a machine that is free by its date in working time, but not in
    /// real time; see [`View::due`]. Such a job delays nobody on its new machine.
    pub fn move_to_machines_that_are_free_in_time(&self, plan: &mut Plan) {
        for (machine, free) in self.free.iter().enumerate() {
            let is_too_late = |job: &mut usize| self.entries[*job].due.at < free.at;
            for job in plan.queues[machine].accepted.extract_if(.., is_too_late).collect::<Vec<_>>() {
                let new_machine = self.free_that_night(self.entries[job].due).unwrap_or(machine);
                plan.queues[new_machine].accepted.insert(0, job);
            }
        }
    }

    /// The earliest real date that gives a job until `finish`, as the planner counts.
    pub fn date(&self, finish: i64, length: i64, release: Option<i64>) -> i64 {
        let worked = Worked::from_count(finish);
        let same_night = self.free.iter().filter(|free| length == 0 && free.worked == worked).map(|free| free.at);
        same_night.chain(release).fold(self.site.axis.finish(worked), i64::max)
    }

    /// When the first machine is free.
    pub fn start(&self) -> Moment {
        self.free.iter().copied().min_by_key(|free| free.at).unwrap_or_else(|| self.site.start())
    }

    /// The earliest real due dates for a new job.
    pub fn quote(&self, length: i64, release: Option<i64>) -> Quote {
        let worked_release = release.map(|release| self.site.axis.worked_by(release).count());
        let date = |room: Room| self.date(room.earliest(length, worked_release).finish, length, release);
        Quote {
            earliest_due_displacing_none: date(self.room()),
            earliest_due_as_mandatory: date(self.room_among_promises()),
        }
    }

    pub fn timing(&self, job: usize) -> Timing {
        let planner::Job { processing_time, release, .. } = self.problem.jobs[job];
        Timing { release: release.unwrap_or(-Timing::NEVER), length: processing_time, due: self.dues[job] }
    }

    /// The room that all accepted jobs leave on the machines.
    pub fn room(&self) -> Room {
        Room::new(&self.problem, &self.plan, |_| true)
    }

    pub fn room_among_promises(&self) -> Room {
        Room::new(&self.problem, &self.plan, |job| self.problem.jobs[job].mandatory)
    }

    pub fn jobs_that_are(&self, standing: Standing) -> impl Iterator<Item = usize> {
        (0..self.entries.len()).filter(move |&job| self.entries[job].standing == standing)
    }

    /// The number of a waiting job.
    pub fn position(&self, entry: &Entry) -> usize {
        self.entries.partition_point(|other| (other.due.at, other.arrival) < (entry.due.at, entry.arrival))
    }
}
