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

/// The options of the [`Solver`] that depend on why it is called.
struct SearchOptions<'a> {
    may_have_more_room: bool,
    may_break_promises: bool,
    known_bound: Option<i64>,
    effort: Effort,
    progress: &'a dyn Fn(f64),
}

impl SearchOptions<'_> {
    fn after(pending: PendingChanges) -> Self {
        Self {
            may_have_more_room: pending.may_have_more_room() || pending.has_freed_place,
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
        self.search(table, site, SearchOptions { may_break_promises: true, ..SearchOptions::after(*pending) })?;
        *pending = PendingChanges::none(self.weight_and_bound());
        Ok(())
    }

    pub fn settle(&mut self, table: &mut Table, pending: PendingChanges, site: Site) -> Result<(), Refusal> {
        if self.is_settled { Ok(()) } else { self.search(table, site, SearchOptions::after(pending)) }
    }

    /// Searches with more effort. The search starts from the present plan, so the result is no worse.
    pub fn search_longer(&mut self, table: &mut Table, site: Site, effort: Effort, progress: &dyn Fn(f64)) {
        let (weight, bound) = self.weight_and_bound();
        if weight < bound {
            let options = SearchOptions {
                may_have_more_room: true,
                may_break_promises: false,
                known_bound: Some(bound),
                effort,
                progress,
            };
            // A plan that keeps all promises is at hand, so nothing can be refused.
            _ = self.search(table, site, options);
        }
    }

    fn search(&mut self, table: &mut Table, site: Site, options: SearchOptions) -> Result<(), Refusal> {
        let calendars = Calendars::new(site);
        let view = View::new(self, table, site, &calendars);
        let entries = &view.numbering.entries;
        let mut is_changed_slot = vec![false; table.names.slots()];
        for &slot in &self.changed {
            is_changed_slot[slot as usize] = true;
        }
        let SearchOptions { may_have_more_room, may_break_promises, known_bound, effort, progress } = options;
        let solver = Solver {
            problem: &view.problem,
            now: view.now(),
            running: &view.running,
            pins: &view.pins,
            start: &view.unpinned,
            was_accepted: &entries.iter().map(|entry| entry.standing.is_on_time()).collect::<Vec<_>>(),
            is_changed: &entries.iter().map(|entry| is_changed_slot[entry.slot as usize]).collect::<Vec<_>>(),
            may_have_more_room,
            may_break_promises,
            known_bound,
            effort,
            progress,
        };
        let Outcome { sequences, timetable, weight, bound } =
            solver.solve().map_err(|it| with_ids(it, &view, table))?;

        let lists = Lists::new(&view.numbered(&sequences), &view.numbering, site, weight, bound);
        let times = Times::new(&view, &sequences, &timetable);
        let mut flipped = Vec::new();
        for (order, entry) in entries.iter().enumerate() {
            let on_time = timetable.is_on_time(&view.problem, order);
            if on_time != entry.standing.is_on_time() {
                flipped.push((entry.slot, on_time));
            }
        }
        for (slot, on_time) in flipped {
            table.ledger.flip(slot, on_time);
        }
        self.take_lists(lists);
        self.times.replace(Some(Arc::new(times)));
        Ok(())
    }
}

/// Turns the planner's refusal, which numbers orders and steps, into one with their ids.
pub(super) fn with_ids(refusal: planner::Refusal, view: &View, table: &Table) -> Refusal {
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
        planner::Refusal::Cycle(step) => {
            Refusal::Cycle(StepRef::new(id(view.problem.steps[step].order), &view.step(step).id))
        }
    }
}
