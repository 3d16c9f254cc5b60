//! Settling a general book: first the promises, then the most weight round them.

use super::General;
use super::queues::{self, Queues};
use super::view::View;
use crate::engine::Standing;
use crate::instance::book::Refusal;
use crate::instance::book::pending::PendingChanges;
use crate::instance::book::table::Table;
use crate::instance::floor::Site;
use crate::planner::centre::{LatePromise, Outcome, Solver};
use crate::planner::{self, Effort, Plan};

impl General {
    /// Keeps as many of the kept promises as it can, and breaks the others.
    pub fn break_promises(
        &mut self,
        table: &mut Table,
        pending: &mut PendingChanges,
        site: Site,
    ) -> Result<(), Refusal> {
        let kept = table.ledger.count(Standing::Kept);
        if kept == 0 {
            return Ok(());
        }
        let mut view = self.view(table, site);
        let placed = view.plan.queues.iter().flat_map(|queue| &queue.accepted);
        let placed_promises = placed.filter(|&&job| view.problem.jobs[job].mandatory).count();
        if placed_promises == kept && view.room_among_promises().holds() {
            return Ok(());
        }
        let promises_alone = view.problem.most_on_time_of(|job| view.problem.jobs[job].mandatory);
        let promises = choose(table, &view, Solver::new(&promises_alone, Effort::default(), Some(&view.plan)))?.plan;
        let is_kept = promises.accepted(view.entries.len());
        for job in view.jobs_that_are(Standing::Kept).filter(|&job| !is_kept[job]).collect::<Vec<_>>() {
            pending.note_departure(Standing::Kept);
            flip(table, &mut view, job, false);
        }
        // The search in `settle` might not find this order of the promises again. So it becomes the plan now.
        let solver = Solver::new(&view.problem, Effort::times(0), Some(&view.plan));
        let outcome = choose(table, &view, Solver { promises: Some(&promises), ..solver })?;
        self.record(table, &mut view, outcome);
        Ok(())
    }

    pub fn settle(&mut self, table: &mut Table, mut pending: PendingChanges, site: Site) -> Result<(), Refusal> {
        table.ledger.check_work(0)?;
        let mut view = self.view(table, site);
        let mut promises = restore_promises(table, &mut view, &mut pending)?;
        loop {
            let mut solver = if pending.had_accepted_jobs() {
                Solver::new(&view.problem, Effort::for_change(pending.changed_jobs), Some(&view.plan))
            } else {
                Solver::new(&view.problem, Effort::default(), None)
            };
            solver.promises = promises.as_ref();
            solver.known_bound = pending.bound();
            solver.sufficient_weight = pending.sufficient_weight();
            let outcome = choose(table, &view, solver)?;
            self.record(table, &mut view, outcome);

            // The search may have moved the promises so that one more fits among them.
            pending = PendingChanges::none(self.weight_and_bound(table));
            promises = restore_promises(table, &mut view, &mut pending)?;
            if promises.is_none() {
                return Ok(());
            }
        }
    }

    pub fn search_longer(&mut self, table: &mut Table, site: Site, effort: Effort, progress: &dyn Fn(f64)) {
        let (weight, bound) = self.weight_and_bound(table);
        if weight == bound {
            return;
        }
        let mut view = self.view(table, site);
        let promises = view.room_among_promises().plan();
        let solver = Solver::new(&view.problem, effort, None);
        let solver = Solver { promises: Some(&promises), known_bound: Some(bound), progress, ..solver };
        if let Ok(mut outcome) = solver.choose() {
            if outcome.weight <= weight {
                outcome.plan = view.room().plan();
                outcome.weight = weight;
            }
            self.record(table, &mut view, outcome);
        }
    }

    /// Makes an outcome the book's plan, with places for the late jobs.
    fn record(&mut self, table: &mut Table, view: &mut View, Outcome { mut plan, weight, bound }: Outcome) {
        debug_assert!(weight <= bound);
        view.move_to_machines_that_are_free_in_time(&mut plan);
        let is_accepted = plan.accepted(view.entries.len());
        for (job, &on_time) in is_accepted.iter().enumerate() {
            if view.entries[job].standing.is_on_time() != on_time {
                flip(table, view, job, on_time);
            }
        }
        let mut late: Vec<_> = (0..is_accepted.len()).filter(|&job| !is_accepted[job]).collect();
        late.sort_by_key(|&job| queues::precedence(view.entries[job].standing));
        let old_plan = if self.queues.is_some() { Some(&view.plan) } else { None };
        plan.place_late_jobs(&view.problem, &late, old_plan);

        let order = plan.queues.iter().map(|queue| [&queue.accepted[..], &queue.rejected].concat()).collect();
        let total_weight = || view.problem.jobs.iter().map(|job| job.weight).sum();
        let bound =
            if view.uncertain_weight == 0 { bound } else { (bound + view.uncertain_weight).min(total_weight()) };
        self.queues = Some(Queues::new(order, &view.entries, view.site, weight, bound));
        view.plan = plan;
    }
}

/// Keeps those broken promises again that fit beside the kept ones. If there are any, it returns an
/// order for all promises.
fn restore_promises(table: &mut Table, view: &mut View, pending: &mut PendingChanges) -> Result<Option<Plan>, Refusal> {
    let broken: Vec<_> = view.jobs_that_are(Standing::Broken).collect();
    if broken.is_empty() {
        return Ok(None);
    }
    let mut promises_alone = view.problem.most_on_time_of(|_| false);
    for job in view.jobs_that_are(Standing::Kept).chain(broken.iter().copied()) {
        let mandatory = view.problem.jobs[job].mandatory;
        promises_alone.jobs[job] = planner::Job { due: view.dues[job], mandatory, ..promises_alone.jobs[job] };
    }
    let mut solver = Solver::new(&promises_alone, Effort::for_change(pending.changed_jobs), Some(&view.plan));
    if !pending.may_have_more_room() {
        // With no more room than before, a search would only repeat the last one. So any weight is enough.
        solver.sufficient_weight = Some(0);
    }
    let promises = choose(table, view, solver)?.plan;
    let is_kept = promises.accepted(view.entries.len());
    let restored: Vec<_> = broken.into_iter().filter(|&job| is_kept[job]).collect();
    if restored.is_empty() {
        return Ok(None);
    }
    for job in restored {
        pending.note_newcomer(view.problem.jobs[job].weight);
        flip(table, view, job, true);
    }
    Ok(Some(promises))
}

/// Runs the planner. If it refuses, the refusal gets the id of the late promise.
fn choose(table: &Table, view: &View, solver: Solver) -> Result<Outcome, Refusal> {
    solver.choose().map_err(|LatePromise { job, shortfall, proven }| {
        let entry = &view.entries[job];
        let job = table.details(entry).id.to_string();
        Refusal::Promise { job, due: entry.due.at, shortfall, proven: proven && view.uncertain_weight == 0 }
    })
}

/// Moves a job to the on-time or the late side, in both the table and the view.
fn flip(table: &mut Table, view: &mut View, job: usize, on_time: bool) {
    let standing = table.ledger.flip(view.entries[job].slot, on_time).standing;
    view.set_standing(job, standing);
}
