//! When each step starts and ends. Between writes the lists stay, and these times slide with the clock.

use std::sync::Arc;

use super::hours::Calendars;
use super::{Plant, View};
use crate::engine::{Entry, Worked};
use crate::instance::book::Row;
use crate::instance::book::table::Table;
use crate::instance::floor::Site;
use crate::instance::units::LAST_SECOND;
use crate::instance::{ScheduledStep, Step, StepState};
use crate::planner::plant::{Sequences, Timetable, finishes_by_due_date};

#[derive(Debug)]
pub(super) struct Times {
    clock: i64,
    /// By the steps' numbers. A step that is done has only the default value.
    steps: Vec<PlannedStep>,
    first_steps: Vec<usize>,
}

#[derive(Clone, Copy, Debug, Default)]
pub(in crate::instance) struct PlannedStep {
    /// Set only for a waiting step. A step of no length needs no machine, and gets the first that may do it.
    pub machine: Option<usize>,
    pub start: i64,
    pub finish: i64,
    pub changeover: i64,
    /// Whether it is running, or no waiting step is ahead of it in its order or on its machine.
    pub is_next: bool,
    /// Whether its release and all waits before it have passed.
    is_due_to_start: bool,
}

impl Times {
    pub fn new(view: &View, sequences: &Sequences, timetable: &Timetable) -> Self {
        let problem = &view.problem;
        let mut steps = vec![PlannedStep::default(); view.numbering.steps.len()];
        for &(number, finish) in &view.running_ends {
            steps[number] = PlannedStep { finish, is_next: true, ..PlannedStep::default() };
        }
        for (step, place) in timetable.places.iter().enumerate() {
            steps[view.numbers[step]] = PlannedStep {
                machine: place.machine.or_else(|| first_machine_for(view.step(step), view.site)),
                start: timetable.start(problem, step),
                finish: place.end,
                changeover: 0,
                is_next: problem.step_before(step).is_none(),
                is_due_to_start: problem.steps[step].not_before <= view.now(),
            };
        }
        for (machine, sequence) in problem.machines.iter().zip(sequences) {
            let mut last_family = machine.family;
            for (position, &step) in sequence.iter().enumerate() {
                let family = problem.steps[step].family;
                let planned = &mut steps[view.numbers[step]];
                planned.changeover = last_family.map_or(0, |last| machine.changeover_between(last, family));
                planned.is_next &= position == 0;
                last_family = Some(family);
            }
        }
        Self { clock: view.now(), steps, first_steps: view.numbering.first_steps.clone() }
    }

    pub fn end(&self) -> i64 {
        self.steps.iter().map(|step| step.finish).fold(self.clock, i64::max)
    }

    fn of<'a>(
        &'a self,
        entry: &Entry,
        steps: &'a [Step],
    ) -> impl Iterator<Item = (&'a Step, &'a PlannedStep)> + use<'a> {
        steps.iter().zip(&self.steps[self.first_steps[entry.slot as usize]..])
    }

    fn start(&self, entry: &Entry, table: &Table) -> i64 {
        let starts = self.of(entry, table.details(entry).steps()).map(|(step, planned)| span(step, planned).0);
        starts.min().unwrap_or(self.clock)
    }

    fn row(&self, entry: &Entry, table: &Table, site: Site) -> Row {
        let mut are_earlier_ones_done = true;
        let scheduled = |(step, planned): (&Step, &PlannedStep)| {
            let state = if step.is_done() {
                StepState::Done
            } else if step.is_running() {
                StepState::Running
            } else if are_earlier_ones_done && planned.is_due_to_start {
                StepState::Ready
            } else {
                StepState::Waiting
            };
            are_earlier_ones_done &= step.is_done();
            let (start, finish) = span(step, planned);
            let machine = planned.machine.map(|machine| &site.floor.machine(machine).name);
            let machine = machine.or(step.progress.machine.as_ref()).cloned().unwrap_or_default();
            let PlannedStep { changeover, .. } = *planned;
            ScheduledStep { id: step.id.clone(), state, start, finish, machine, changeover, pinned: step.is_pinned() }
        };
        let steps: Vec<_> = self.of(entry, table.details(entry).steps()).map(scheduled).collect();
        let start = self.start(entry, table);
        let finish = steps.iter().map(|step| step.finish).fold(start, i64::max);
        Row { job: table.job(entry), accepted: entry.standing.is_on_time(), machine: 0, start, finish, steps }
    }
}

/// For a step that is running or done, the reports stand in place of the plan.
fn span(step: &Step, planned: &PlannedStep) -> (i64, i64) {
    let progress = &step.progress;
    match (progress.finished, progress.running_since) {
        (Some(finished), _) => (progress.started.map_or(finished, |started| started.min(finished)), finished),
        (None, Some(since)) => (since, planned.finish),
        (None, None) => (planned.start, planned.finish),
    }
}

fn first_machine_for(step: &Step, site: Site) -> Option<usize> {
    let may_use = |&machine: &usize| {
        let name = &site.floor.machine(machine).name;
        match &step.progress.machine {
            Some(own) => own == name,
            None => step.may_use(name),
        }
    };
    site.floor.machines_of(&step.work_centre).find(may_use)
}

impl Plant {
    fn times(&self, table: &Table, site: Site) -> Arc<Times> {
        if let Some(known) = self.times.borrow().as_ref()
            && known.clock == site.floor.clock
        {
            return Arc::clone(known);
        }
        let calendars = Calendars::new(site);
        let view = View::new(self, table, site, &calendars);
        let times = Arc::new(Times::new(&view, &view.with_pins(&view.unpinned), &view.timetable()));
        self.times.replace(Some(Arc::clone(&times)));
        times
    }

    /// The orders whose steps are `wanted`, by their starts.
    pub fn rows<'a, F: Fn(&[Step]) -> bool>(
        &'a self,
        table: &'a Table,
        site: Site<'a>,
        wanted: F,
    ) -> impl Iterator<Item = Row> + use<'a, F> {
        let times = self.times(table, site);
        let mut entries: Vec<_> =
            self.by_due.entries(table, None).filter(|it| wanted(table.details(it).steps())).collect();
        entries.sort_by_cached_key(|entry| times.start(entry, table));
        entries.into_iter().map(move |entry| times.row(entry, table, site))
    }

    pub fn row(&self, entry: &Entry, table: &Table, site: Site) -> Row {
        self.times(table, site).row(entry, table, site)
    }

    pub(super) fn planned_step(&self, entry: &Entry, at: usize, table: &Table, site: Site) -> PlannedStep {
        let times = self.times(table, site);
        times.steps[times.first_steps[entry.slot as usize] + at]
    }

    pub fn end(&self, table: &Table, site: Site) -> Worked {
        let end = *self.lists.end.get_or_init(|| self.times(table, site).end());
        let is_out_of_range = site.layers.has_time_zone() && end > LAST_SECOND;
        if is_out_of_range { site.axis.worked_by(LAST_SECOND) + (end - LAST_SECOND) } else { site.axis.worked_by(end) }
    }

    pub fn expiry(&self, table: &Table, site: Site) -> Option<i64> {
        *self.lists.expiry.get_or_init(|| {
            let calendars = Calendars::new(site);
            let view = View::new(self, table, site, &calendars);
            view.timetable().expiry(&view.problem, &view.running, |order| view.standing(order).is_on_time())
        })
    }

    /// The count and the weight of the orders that would be late if each machine took the earliest due date first.
    pub fn late_by_due_date(&self, table: &Table, site: Site) -> (usize, i64) {
        let calendars = Calendars::new(site);
        let problem = View::new(self, table, site, &calendars).after_pins();
        let late =
            problem.orders.iter().zip(finishes_by_due_date(&problem)).filter(|(order, finish)| *finish > order.due);
        late.fold((0, 0), |(count, weight), (order, _)| (count + 1, weight + order.weight))
    }
}
