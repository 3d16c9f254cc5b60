//! Pins: a foreman fixes what a machine does next, and the planner works around that.
//!
//! A step says to which machine it is pinned. The order of a machine's pins is that of its list in the plan.

use std::collections::{BTreeMap, HashSet};

use super::routing::find_step;
use crate::engine::Budget;
use crate::instance::{Cause, Error, Instance, Job, Machine, Pin, Staged, State, Step, StepRef, WorkCentre};

/// The orders that a write touches, each as it will be, with its state before.
type Touched = BTreeMap<String, (Job, State)>;

/// Ends each pin that cannot hold: on a step that no longer waits for a machine, or behind a step of its
/// order that waits for one and is not pinned.
pub(super) fn end_dependent_pins(steps: &mut [Step], centres: &[WorkCentre]) {
    if !steps.iter().any(Step::is_pinned) {
        return;
    }
    let mut are_earlier_ones_fixed = true;
    for step in steps {
        if !(are_earlier_ones_fixed && waits_for_machine(step, centres)) {
            step.progress.pinned_to = None;
        }
        are_earlier_ones_fixed &= step.is_pinned() || !waits_for_machine(step, centres);
    }
}

fn waits_for_machine(step: &Step, centres: &[WorkCentre]) -> bool {
    let is_unlimited = centres.iter().any(|centre| centre.unlimited && centre.name == step.work_centre);
    step.is_waiting() && step.processing_time > 0 && !is_unlimited
}

impl Instance {
    pub(in crate::instance) fn pin(
        &mut self,
        Pin { machine, steps }: &Pin,
        budget: &mut Budget,
    ) -> Result<Staged, Error> {
        self.check_is_plant("machine")?;
        let machine = self.floor.machine(self.known_machine("machine", machine)?).clone();
        let is_pinned_here = |step: &Step| step.progress.pinned_to.as_ref() == Some(&machine.name);
        let mut touched = Touched::new();
        for (order, _, accepted) in self.book.jobs(None) {
            if order.details.steps().iter().any(is_pinned_here) {
                let mut order = Job::from(&order);
                for step in &mut order.steps {
                    if is_pinned_here(step) {
                        step.progress.pinned_to = None;
                    }
                }
                touched.insert(order.id.clone(), (order, State::planned(accepted)));
            }
        }

        let mut seen = HashSet::new();
        for (at, named) in steps.iter().enumerate() {
            let field = format!("steps[{at}]");
            let order = self.touch(&mut touched, &named.job)?;
            let position = find_step(order, &format!("{field}.step"), &named.step)?;
            let obstacle = if seen.insert(named) {
                why_not_on(&order.steps[position], &machine)
            } else {
                Some("is there twice".into())
            };
            if let Some(obstacle) = obstacle {
                return Err(cannot_pin(&field, named, &obstacle));
            }
            order.steps[position].progress.pinned_to = Some(machine.name.clone());
        }
        for (at, named) in steps.iter().enumerate() {
            let (order, _) = &touched[&named.job];
            let mut earlier = order.steps.iter().take_while(|step| step.id != named.step);
            if let Some(open) = earlier.find(|step| waits_for_machine(step, &self.floor.centres) && !step.is_pinned()) {
                let obstacle = format!("comes after step \"{}\"; pin or start that first", open.id);
                return Err(cannot_pin(&format!("steps[{at}]"), named, &obstacle));
            }
        }
        self.book.put_steps_first(&machine.name, steps.iter().map(|it| (it.job.as_str(), it.step.as_str())));
        self.book.note_more_time();
        self.settle_pins(touched, budget)
    }

    /// Pins all that the plan starts before `until`. The plan stays as it is.
    pub(in crate::instance) fn freeze(&mut self, until: i64, budget: &mut Budget) -> Result<Staged, Error> {
        self.check_is_plant("until")?;
        self.units.check_time("until", until)?;
        let mut touched = Touched::new();
        for row in self.plan().filter(|row| row.start < until) {
            let mut order = row.job;
            let mut has_new_pins = false;
            for (step, planned) in order.steps.iter_mut().zip(row.steps) {
                if planned.start < until && !step.is_pinned() && waits_for_machine(step, &self.floor.centres) {
                    step.progress.pinned_to = Some(planned.machine);
                    has_new_pins = true;
                }
            }
            if has_new_pins {
                touched.insert(order.id.clone(), (order, row.state));
            }
        }
        self.settle_pins(touched, budget)
    }

    /// The write's own copy of an order, which is made when it is first asked for.
    fn touch<'a>(&self, touched: &'a mut Touched, id: &str) -> Result<&'a mut Job, Error> {
        let order = self.find_order(id)?;
        let (order, _) = touched.entry(id.to_owned()).or_insert(order);
        Ok(order)
    }

    fn settle_pins(&mut self, touched: Touched, budget: &mut Budget) -> Result<Staged, Error> {
        let record_progress = |(order, state)| self.record_progress(order, state, self.floor.clock);
        let decisions = touched.into_values().map(record_progress).collect::<Result<_, _>>()?;
        self.settle(budget)?;
        Ok(Staged::of(Cause::StepsPinned, decisions))
    }
}

fn why_not_on(step: &Step, machine: &Machine) -> Option<String> {
    Some(match &step.progress.machine {
        _ if step.is_done() => "is done".to_owned(),
        _ if step.is_running() => "is running".to_owned(),
        _ if step.work_centre != machine.work_centre => format!("is for \"{}\"", step.work_centre),
        _ if step.processing_time == 0 => "has no length, and needs no machine".to_owned(),
        Some(own) if *own != machine.name => format!("lies half made on \"{own}\""),
        None if !step.may_use(&machine.name) => format!("may not use \"{}\"", machine.name),
        _ => return None,
    })
}

fn cannot_pin(field: &str, StepRef { job, step }: &StepRef, obstacle: &str) -> Error {
    Error::invalid(field, format!("cannot be pinned: step \"{step}\" of order \"{job}\" {obstacle}"))
}
