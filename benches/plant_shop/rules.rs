//! Two ways to run the shop.

use std::collections::BTreeSet;

use dueline::instance::{self, Command, CompleteStep, Instance, Job, Rescheduling, Settings, StartStep, WorkCentre};

use super::floor::{MACHINES, Order, Rule, StepRef};
use super::lists::{Lists, Moves};

/// Each machine takes the ready step whose order is due first.
#[derive(Default)]
pub struct ByDueDate([BTreeSet<(i64, StepRef)>; MACHINES]);

impl ByDueDate {
    fn queue(&mut self, step: StepRef, order: &Order) {
        if let Some(next) = order.steps.get(step.at) {
            self.0[next.machine].insert((order.due, step));
        }
    }
}

impl Rule for ByDueDate {
    fn take(&mut self, number: usize, order: &Order) {
        self.queue(StepRef { order: number, at: 0 }, order);
    }

    fn start_next(&mut self, machine: usize) -> Option<StepRef> {
        self.0[machine].pop_first().map(|(_, step)| step)
    }

    fn complete(&mut self, step: StepRef, order: &Order, _: i64) {
        self.queue(StepRef { at: step.at + 1, ..step }, order);
    }
}

/// Each machine takes the first step of its list, and waits until that is ready.
pub struct ByPlan<'a> {
    plant: Instance,
    lists: Lists,
    moves: &'a mut Moves,
}

impl<'a> ByPlan<'a> {
    pub fn new(new_dates: Rescheduling, moves: &'a mut Moves) -> Self {
        let mut settings = Settings::default();
        settings.work_centres = (0..MACHINES).map(|machine| WorkCentre::new(machine.to_string())).collect();
        settings.rescheduling = Some(new_dates);
        let (plant, _) = Instance::new(settings, Vec::new(), 0).unwrap();
        Self { lists: Lists::of(&plant), plant, moves }
    }

    fn write(&mut self, kind: &'static str, command: Command) {
        self.plant.apply(command).unwrap();
        self.plant.reschedule_overdue();
        let lists = Lists::of(&self.plant);
        self.moves.count(kind, &self.lists, &lists);
        self.lists = lists;
    }
}

impl Rule for ByPlan<'_> {
    fn take(&mut self, number: usize, order: &Order) {
        self.write("time passing", Command::AdvanceClock { time: order.arrival, allow_backwards: false });
        let steps = order.steps.iter().map(|step| instance::Step::new(step.machine.to_string(), step.planned));
        self.write("a new order", Command::Add(Job::routed(number.to_string(), steps.collect(), order.due)));
    }

    fn start_next(&mut self, machine: usize) -> Option<StepRef> {
        let step = self.lists.ready_on(machine)?;
        self.write("a start", Command::StartStep(StartStep::new(step.order.to_string(), (step.at + 1).to_string())));
        Some(step)
    }

    fn complete(&mut self, step: StepRef, _: &Order, time: i64) {
        let mut complete = CompleteStep::new(step.order.to_string(), (step.at + 1).to_string());
        complete.time = Some(time);
        self.write("a completion", Command::CompleteStep(complete));
    }
}
