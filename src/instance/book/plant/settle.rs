//! Settling a plant: one run of its planner, whose outcome becomes the orders' standings and the lists.

use std::sync::Arc;

use super::hours::Calendars;
use super::{Lists, Plant, Times, View};
use crate::instance::StepRef;
use crate::instance::book::Refusal;
use crate::instance::book::pending::PendingChanges;
use crate::instance::book::table::Table;
use crate::instance::floor::Site;
use crate::planner::Effort;
use crate::planner::plant::{self as planner, Outcome, Solver};

/// How the planner is to go about it.
struct Run<'a> {
    has_eased: bool,
    may_break_promises: bool,
    known_bound: Option<i64>,
    effort: Effort,
    progress: &'a dyn Fn(f64),
}

impl Run<'_> {
    fn after(pending: PendingChanges) -> Self {
        Self {
            has_eased: pending.has_eased() || pending.has_freed_place,
            may_break_promises: false,
            known_bound: pending.bound(),
            effort: Effort::for_change(pending.changed_jobs),
            progress: &|_| (),
        }
    }
}

impl Plant {
    /// Plans for a floor that has changed, and breaks the promises that it must. The plant is settled then.
    pub fn restart(&mut self, table: &mut Table, pending: &mut PendingChanges, site: Site) -> Result<(), Refusal> {
        self.run(table, site, Run { may_break_promises: true, ..Run::after(*pending) })?;
        *pending = PendingChanges::none(self.weight_and_bound());
        Ok(())
    }

    pub fn settle(&mut self, table: &mut Table, pending: PendingChanges, site: Site) -> Result<(), Refusal> {
        if self.is_settled { Ok(()) } else { self.run(table, site, Run::after(pending)) }
    }

    /// It begins with the plan that there is, so it ends with none that is worse.
    pub fn search_longer(&mut self, table: &mut Table, site: Site, effort: Effort, progress: &dyn Fn(f64)) {
        let (weight, bound) = self.weight_and_bound();
        if weight < bound {
            let run = Run { has_eased: true, may_break_promises: false, known_bound: Some(bound), effort, progress };
            // A plan that keeps all promises is at hand, so nothing can be refused.
            _ = self.run(table, site, run);
        }
    }

    fn run(&mut self, table: &mut Table, site: Site, run: Run) -> Result<(), Refusal> {
        let calendars = Calendars::new(site);
        let view = View::new(self, table, site, &calendars);
        let entries = &view.numbering.entries;
        let mut is_changed_slot = vec![false; table.names.slots()];
        for &slot in &self.changed {
            is_changed_slot[slot as usize] = true;
        }
        let Run { has_eased, may_break_promises, known_bound, effort, progress } = run;
        let solver = Solver {
            problem: &view.problem,
            now: view.now(),
            running: &view.running,
            pins: &view.pins,
            start: &view.unpinned,
            was_accepted: &entries.iter().map(|entry| entry.standing.is_on_time()).collect::<Vec<_>>(),
            is_changed: &entries.iter().map(|entry| is_changed_slot[entry.slot as usize]).collect::<Vec<_>>(),
            has_eased,
            may_break_promises,
            known_bound,
            effort,
            progress,
        };
        let Outcome { sequences, timetable, weight, bound } = solver.solve().map_err(|it| named(it, &view, table))?;

        let lists = Lists::new(&view.numbered(&sequences), &view.numbering, site, weight, bound);
        let times = Times::new(&view, &sequences, &timetable);
        let has_flipped = |&order: &usize| timetable.is_on_time(&view.problem, order) != solver.was_accepted[order];
        let flipped = (0..entries.len()).filter(has_flipped);
        let flipped: Vec<_> = flipped.map(|order| (entries[order].slot, !solver.was_accepted[order])).collect();
        for (slot, on_time) in flipped {
            table.ledger.flip(slot, on_time);
        }
        self.take_lists(lists);
        self.times.replace(Some(Arc::new(times)));
        Ok(())
    }
}

/// Puts names to the planner's refusal.
pub(super) fn named(refusal: planner::Refusal, view: &View, table: &Table) -> Refusal {
    let id = |order: usize| table.details(view.numbering.entries[order]).id.to_string();
    match refusal {
        planner::Refusal::Promise { order, finish, proven } => {
            let due = view.problem.orders[order].due;
            let hours = view.last_hours(table.details(view.numbering.entries[order]));
            let missing = (hours.worked_by(finish) - hours.worked_by(due)).max(0);
            let shortfall = if due < view.now() {
                0
            } else if missing > 0 {
                missing
            } else {
                (finish - due).max(1)
            };
            Refusal::Promise { job: id(order), due, shortfall, proven }
        }
        planner::Refusal::Circle(step) => {
            Refusal::Circle(StepRef::new(id(view.problem.steps[step].order), &view.step(step).id))
        }
    }
}
