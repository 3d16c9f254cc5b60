//! A plant as a problem for the planner, which knows only of steps that wait.

use std::collections::HashMap;
use std::ops::Range;

use super::Plant;
use super::hours::Calendars;
use super::lists::Numbering;
use crate::engine::{Entry, Standing};
use crate::instance::Step;
use crate::instance::book::table::Table;
use crate::instance::compact::Details;
use crate::instance::floor::Site;
use crate::instance::reschedule::USUAL_MARGIN;
use crate::planner::plant::{self as planner, HeadStart, Hours, Problem, Promise, Running, Sequences, Timetable};

pub(super) struct View<'a> {
    pub site: Site<'a>,
    pub numbering: Numbering<'a>,
    /// Its orders are the numbering's entries.
    pub problem: Problem<'a>,
    pub running: Vec<Running>,
    /// The waiting steps of the last plan, for each machine: the pinned ones, and the others.
    pub pins: Sequences,
    pub unpinned: Sequences,
    /// For each of the problem's steps, its number in the numbering.
    pub numbers: Vec<usize>,
    /// The numbers of the running steps, each with its end.
    pub running_ends: Vec<(usize, i64)>,
    names: NameIndex<'a>,
}

/// From names to the planner's numbers.
struct NameIndex<'a> {
    centres: HashMap<&'a str, usize>,
    machines: HashMap<&'a str, usize>,
    families: HashMap<&'a str, usize>,
    /// For each centre: all its machines, within the problem's choices.
    whole_centres: Vec<Range<usize>>,
}

impl<'a> NameIndex<'a> {
    fn family(&mut self, name: &'a str) -> usize {
        if name.is_empty() {
            return 0;
        }
        let next = self.families.len() + 1;
        *self.families.entry(name).or_insert(next)
    }
}

impl<'a> View<'a> {
    pub fn new(plant: &'a Plant, table: &'a Table, site: Site<'a>, calendars: &'a Calendars) -> Self {
        let mut view = Self::without_orders(Numbering::new(plant, table), site, calendars);
        for at in 0..view.numbering.entries.len() {
            let entry = view.numbering.entries[at];
            let first_number = view.numbering.first_steps[entry.slot as usize];
            view.add_order(table.details(entry), entry.due.at, entry.standing, first_number);
        }

        let mut steps = vec![0; view.numbering.steps.len()];
        for (step, &number) in view.numbers.iter().enumerate() {
            steps[number] = step;
        }
        for (machine, sequence) in plant.lists.sequences(&view.numbering, site).into_iter().enumerate() {
            let name = &site.floor.machine(machine).name;
            for number in sequence {
                let is_pinned = view.numbering.steps[number].1.progress.pinned_to.as_ref() == Some(name);
                let lists = if is_pinned { &mut view.pins } else { &mut view.unpinned };
                lists[machine].push(steps[number]);
            }
            view.problem.machines[machine].head_start = view.head_start(machine, table, &steps);
        }
        view
    }

    fn without_orders(numbering: Numbering<'a>, site: Site<'a>, calendars: &'a Calendars) -> Self {
        let floor = site.floor;
        let mut names = NameIndex {
            centres: floor.centres.iter().map(|centre| centre.name.as_str()).zip(0..).collect(),
            machines: floor.stations.iter().map(|station| station.machine.name.as_str()).zip(0..).collect(),
            families: HashMap::new(),
            whole_centres: Vec::new(),
        };
        let mut problem = Problem::default();
        let mut machines_by_centre = vec![Vec::new(); floor.centres.len()];
        for (at, state) in floor.machine_states.iter().enumerate() {
            let machine = floor.machine(at);
            let centre = names.centres[machine.work_centre.as_str()];
            let free_from = machine.up_from(floor.clock);
            machines_by_centre[centre].push(at);
            problem.machines.push(planner::Machine {
                changeover: floor.centres[centre].changeover,
                family: state.family.as_deref().map(|family| names.family(family)),
                ..planner::Machine::new(calendars.hours(site.layers.of_machine(at)), free_from)
            });
        }
        for (centre, machines) in machines_by_centre.into_iter().enumerate() {
            problem.centres.push(calendars.hours(site.layers.of_centre(centre)));
            names.whole_centres.push(problem.choices.len()..problem.choices.len() + machines.len());
            problem.choices.extend(machines);
        }
        problem.orders.reserve(numbering.entries.len() + 1);
        problem.steps.reserve(numbering.steps.len());
        let no_steps = vec![Vec::new(); floor.stations.len()];
        Self {
            site,
            numbers: Vec::with_capacity(numbering.steps.len()),
            numbering,
            problem,
            running: Vec::new(),
            pins: no_steps.clone(),
            unpinned: no_steps,
            running_ends: Vec::new(),
            names,
        }
    }

    /// Returns the order's number in the problem.
    pub fn add_order(&mut self, details: &'a Details, due: i64, standing: Standing, first_number: usize) -> usize {
        let order = self.problem.orders.len();
        let first_step = self.problem.steps.len();
        let first_running = self.running.len();
        let mut not_before = details.release().map_or(self.now(), |release| release.max(self.now()));
        let mut begun_until: Option<i64> = None;
        for (step, number) in details.steps().iter().zip(first_number..) {
            if step.is_waiting() {
                for running in &mut self.running[first_running..] {
                    running.next_step.get_or_insert(self.problem.steps.len());
                }
                self.add_waiting_step(order, step, not_before);
                self.numbers.push(number);
            } else {
                let end = match step.progress.finished {
                    Some(finished) => finished,
                    None => self.add_running_step(order, step, number),
                };
                not_before = not_before.max(end + step.wait);
                begun_until = Some(begun_until.map_or(end, |latest| latest.max(end)));
            }
        }
        let promise = match standing {
            Standing::Kept => Promise::Kept,
            Standing::Broken => Promise::Broken,
            Standing::Accepted | Standing::Rejected => Promise::None,
        };
        let safe_due =
            if promise == Promise::None { due } else { self.last_hours(details).latest_start(due, self.margin()) };
        let steps = first_step..self.problem.steps.len();
        self.problem.orders.push(planner::Order {
            steps,
            due,
            safe_due,
            begun_until,
            weight: details.weight(),
            promise,
        });
        order
    }

    fn add_waiting_step(&mut self, order: usize, step: &'a Step, not_before: i64) {
        let centre = self.centre_of(step);
        let choice = if step.processing_time == 0 { 0..0 } else { self.choice(step, centre) };
        let family = self.names.family(&step.family);
        let Step { processing_time: length, wait, .. } = *step;
        self.problem.steps.push(planner::Step { order, centre, length, wait, not_before, family, choice });
    }

    /// The machines that can do a step. One that is half made stays with its machine.
    fn choice(&mut self, step: &Step, centre: usize) -> Range<usize> {
        let whole_centre = self.names.whole_centres[centre].clone();
        let names = if step.progress.machine.is_some() { step.progress.machine.as_slice() } else { &step.machines };
        let known = names.iter().filter_map(|name| self.names.machines.get(name.as_str()).copied());
        let mut machines: Vec<_> =
            known.filter(|&it| self.site.floor.machine(it).work_centre == step.work_centre).collect();
        if machines.is_empty() {
            return whole_centre;
        }
        machines.sort_unstable();
        machines.dedup();
        let start = self.problem.choices.len();
        self.problem.choices.extend(machines);
        start..self.problem.choices.len()
    }

    /// Returns its end. A step that overruns is still on its machine, so it cannot end before the clock.
    fn add_running_step(&mut self, order: usize, step: &Step, number: usize) -> i64 {
        let machine = step.progress.machine.as_deref().and_then(|name| self.names.machines.get(name).copied());
        let layers = self.site.layers;
        let axis = match machine {
            Some(machine) => layers.of_machine(machine),
            None => layers.of_centre(self.centre_of(step)),
        };
        let axis = &layers.axes()[axis];
        let since = step.progress.running_since.unwrap_or(self.now());
        let planned_end = axis.finish(axis.worked_by(since) + step.processing_time).max(since);
        let end = planned_end.max(self.now());

        // A step of no length holds its machine only if the machine is recorded as busy.
        let machine = machine
            .filter(|&machine| step.processing_time > 0 || self.site.floor.machine_states[machine].running.is_some());
        if let Some(machine) = machine {
            let machine = &mut self.problem.machines[machine];
            machine.free = machine.free.max(machine.hours.worked_by(end));
        }
        self.running.push(Running { order, machine, next_step: None, wait: step.wait, overruns: planned_end < end });
        self.running_ends.push((number, end));
        end
    }

    /// How far a machine has come with the changeover for its next step. `steps` maps each number of the
    /// numbering to the problem's step.
    fn head_start(&self, machine: usize, table: &Table, steps: &[usize]) -> Option<HeadStart> {
        let next = self.site.floor.machine_states[machine].next.as_ref()?;
        if self.problem.machines[machine].changeover == 0 {
            return None;
        }
        let entry = table.entry(&next.step.job)?;
        let is_next = |step: &Step| step.id == next.step.step && step.family == next.family && step.is_waiting();
        let at = table.details(entry).steps().iter().position(is_next)?;
        let step = steps[self.numbering.first_steps[entry.slot as usize] + at];
        Some(HeadStart { step, worked: self.site.head_start(machine) })
    }

    /// The number of a step's work centre. Only a step that is done can name one that has gone; it gets 0.
    pub fn centre_of(&self, step: &Step) -> usize {
        self.names.centres.get(step.work_centre.as_str()).copied().unwrap_or_default()
    }

    /// The hours in which a margin after an order's last step is counted.
    pub fn last_hours(&self, details: &Details) -> Hours<'a> {
        details.steps().last().map_or(Hours(None), |last| self.problem.centres[self.centre_of(last)])
    }

    /// The working time that late orders must leave free before a promised date.
    fn margin(&self) -> i64 {
        let usual = if self.site.layers.has_time_zone() { USUAL_MARGIN } else { 0 };
        self.site.floor.rescheduling.map_or(usual, |rule| rule.margin)
    }

    pub fn now(&self) -> i64 {
        self.site.floor.clock
    }

    /// The whole lists, each with its pins in front.
    pub fn with_pins(&self, unpinned: &Sequences) -> Sequences {
        self.pins.iter().zip(unpinned).map(|(pins, others)| [&pins[..], others].concat()).collect()
    }

    /// The times of all steps. The lists must be settled, and then no steps wait for each other in a circle.
    /// If some do all the same, this falls back on a timetable in which no step has a machine.
    pub fn timetable(&self) -> Timetable {
        let timetable = Timetable::new(&self.problem, &self.with_pins(&self.unpinned));
        timetable.or_else(|_| Timetable::new(&self.problem, &vec![Vec::new(); self.pins.len()])).unwrap_or_default()
    }

    /// The problem that is left after the pins of settled lists.
    pub fn after_pins(&self) -> Problem<'a> {
        planner::after_pins(&self.problem, &self.pins).unwrap_or_else(|_| self.problem.clone())
    }

    pub fn step(&self, step: usize) -> &'a Step {
        self.numbering.steps[self.numbers[step]].1
    }

    pub fn standing(&self, order: usize) -> Standing {
        self.numbering.entries.get(order).map_or(Standing::Rejected, |entry| entry.standing)
    }

    /// The number in the problem of the order with this due date and arrival.
    pub fn position(&self, entry: &Entry) -> usize {
        self.numbering.entries.partition_point(|other| (other.due.at, other.arrival) < (entry.due.at, entry.arrival))
    }

    /// From the problem's steps to their numbers.
    pub fn numbered(&self, sequences: &Sequences) -> Sequences {
        sequences.iter().map(|sequence| sequence.iter().map(|&step| self.numbers[step]).collect()).collect()
    }
}
