//! Settling a general book: first the promises, then the most weight round them.

use super::order::{self, Queues};
use super::view::View;
use super::{Book, Refusal};
use crate::engine::Standing;
use crate::instance::floor::Site;
use crate::planner::{self, Effort, Outcome, Plan, Run};

impl Book {
    /// Keeps as many of the kept promises as it can, and breaks the others.
    pub(super) fn break_promises(&mut self, site: Site) -> Result<(), Refusal> {
        if self.jobs.count(Standing::Kept) == 0 {
            return Ok(());
        }
        let mut view = View::new(self, site);
        let placed = view.plan.queues.iter().flat_map(|queue| &queue.accepted);
        let placed_promises = placed.filter(|&&job| view.problem.jobs[job].mandatory).count();
        if placed_promises == self.jobs.count(Standing::Kept) && view.room_among_promises().holds() {
            return Ok(());
        }
        // What comes next must be measured against the plan of before.
        self.prospect();
        let contest = view.problem.contest(|job| view.problem.jobs[job].mandatory);
        let promises = self.choose(&view, Run::new(&contest, Effort::default(), Some(&view.plan)))?.plan;
        let is_kept = promises.accepted(view.entries.len());
        for job in view.jobs_that_are(Standing::Kept).filter(|&job| !is_kept[job]).collect::<Vec<_>>() {
            self.prospect().note_departure(Standing::Kept);
            self.flip(&mut view, job, false);
        }
        // The next step could not count on finding that order of the promises again.
        let run = Run { promises: Some(&promises), ..Run::new(&view.problem, Effort::times(0), Some(&view.plan)) };
        let outcome = self.choose(&view, run)?;
        self.record(&mut view, outcome);
        Ok(())
    }

    pub(super) fn plan_generally(&mut self, site: Site) -> Result<(), Refusal> {
        let mut view = View::new(self, site);
        let mut promises = self.restore_promises(&mut view)?;
        loop {
            let prospect = *self.prospect();
            let (effort, start) = if prospect.had_accepted_jobs() {
                (Effort::for_change(prospect.changed_jobs), Some(&view.plan))
            } else {
                (Effort::default(), None)
            };
            let run = Run::new(&view.problem, effort, start);
            let run =
                Run { promises: promises.as_ref(), known_bound: prospect.bound(), enough: prospect.enough(), ..run };
            let outcome = self.choose(&view, run)?;
            self.record(&mut view, outcome);

            // The search may have moved the promises so that one more fits among them.
            self.prospect = None;
            promises = self.restore_promises(&mut view)?;
            if promises.is_none() {
                return Ok(());
            }
        }
    }

    /// Plans from scratch with more effort, and keeps the better plan and the better bound.
    #[cfg(feature = "daemon")]
    pub fn search_longer(&mut self, site: Site, effort: Effort, progress: &dyn Fn(f64)) {
        let (weight, known_bound) = self.weight_and_bound();
        if weight == known_bound {
            return;
        }
        let mut view = View::new(self, site);
        let promises = view.room_among_promises().plan();
        let run = Run { promises: Some(&promises), known_bound, progress, ..Run::new(&view.problem, effort, None) };
        if let Ok(mut outcome) = self.choose(&view, run) {
            if outcome.weight <= weight {
                (outcome.plan, outcome.weight) = (view.room().plan(), weight);
            }
            self.record(&mut view, outcome);
        }
    }

    /// Keeps those broken promises again that fit beside the kept ones. If there are any, it returns an
    /// order for all promises.
    fn restore_promises(&mut self, view: &mut View) -> Result<Option<Plan>, Refusal> {
        let broken: Vec<_> = view.jobs_that_are(Standing::Broken).collect();
        if broken.is_empty() {
            return Ok(None);
        }
        let mut contest = view.problem.contest(|_| false);
        for job in view.jobs_that_are(Standing::Kept).chain(broken.iter().copied()) {
            let mandatory = view.problem.jobs[job].mandatory;
            contest.jobs[job] = planner::Job { due: view.dues[job], mandatory, ..contest.jobs[job] };
        }
        // Unless something has eased, a search would find what the last one did.
        let prospect = *self.prospect();
        let run = Run::new(&contest, Effort::for_change(prospect.changed_jobs), Some(&view.plan));
        let run = Run { enough: if prospect.has_eased() { i64::MAX } else { 0 }, ..run };
        let promises = self.choose(view, run)?.plan;
        let is_kept = promises.accepted(view.entries.len());
        let restored: Vec<_> = broken.into_iter().filter(|&job| is_kept[job]).collect();
        for &job in &restored {
            self.prospect().note_newcomer(view.problem.jobs[job].weight);
            self.flip(view, job, true);
        }
        Ok((!restored.is_empty()).then_some(promises))
    }

    /// Runs the planner, and puts a name to its refusal.
    fn choose(&self, view: &View, run: Run) -> Result<Outcome, Refusal> {
        run.choose().map_err(|error| match error {
            planner::Error::MandatoryInfeasible { job, shortfall, proven } => {
                let entry = &view.entries[job];
                let job = self.names.details(entry.slot).id.to_string();
                Refusal::Promise { job, due: entry.due.at, shortfall, proven: proven && view.doubt == 0 }
            }
            // Only the public entry checks ranges.
            _ => Refusal::Full,
        })
    }

    /// Makes an outcome the book's plan, with places for the late jobs.
    pub(super) fn record(&mut self, view: &mut View, Outcome { mut plan, weight, bound }: Outcome) {
        debug_assert!(weight <= bound);
        view.move_to_machines_that_are_free_in_time(&mut plan);
        let is_accepted = plan.accepted(view.entries.len());
        for (job, &on_time) in is_accepted.iter().enumerate() {
            if view.entries[job].standing.is_on_time() != on_time {
                self.flip(view, job, on_time);
            }
        }
        let mut late: Vec<_> = (0..is_accepted.len()).filter(|&job| !is_accepted[job]).collect();
        late.sort_by_key(|&job| order::turn(view.entries[job].standing));
        plan.place_late_jobs(&view.problem, &late, self.queues.as_ref().map(|_| &view.plan));

        let order = plan.queues.iter().map(|queue| [&queue.accepted[..], &queue.rejected].concat()).collect();
        let total_weight = || view.problem.jobs.iter().map(|job| job.weight).sum();
        let bound = if view.doubt == 0 { bound } else { (bound + view.doubt).min(total_weight()) };
        self.queues = Some(Queues::new(order, &view.entries, view.site, weight, bound));
        view.plan = plan;
    }

    fn flip(&mut self, view: &mut View, job: usize, on_time: bool) {
        let slot = view.entries[job].slot;
        self.jobs.stage_flip(slot, on_time);
        view.set_standing(job, self.jobs.entry(slot).standing);
    }
}
