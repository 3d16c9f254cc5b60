//! A copy of a plant from its plan as a client gets it, to try changes on.

use std::sync::Arc;

use super::{MachineState, Next};
use crate::instance::{Error, Insertions, Instance, PlanChange, ScheduledJob, ScheduledStep, State, Step, StepRef};

/// No step is of this family, as it is a control character.
const OTHER_FAMILY: &str = "\0";

impl Instance {
    /// Fills an empty plant with the orders in `rows`, and gives each machine its steps in the order of their
    /// starts. `plan` brings only the weight and the bound.
    pub(in crate::instance) fn copy_orders(
        &mut self,
        mut plan: PlanChange,
        mut rows: Vec<ScheduledJob>,
    ) -> Result<(), Error> {
        rows.sort_by_key(|row| row.job.due);
        for (arrival, row) in (1..).zip(&rows) {
            self.restore_job(&row.job, arrival, row.state == State::Accepted)?;
        }
        let mut open_steps = Vec::new();
        let mut number = 0;
        for row in &rows {
            for (step, place) in row.job.steps.iter().zip(&row.steps) {
                if !step.is_done() {
                    open_steps.push((number, &row.job.id, step, place));
                }
                number += 1;
            }
        }
        // Running steps come first, so that a machine's state is that of the step on it.
        open_steps.sort_by_key(|(_, _, step, place)| (step.is_waiting(), place.start));

        plan.insertions = vec![Insertions::default(); self.floor.stations.len()];
        for (number, job, step, place) in open_steps {
            let Some(machine) = self.floor.machine_named(&place.machine) else { continue };
            if step.processing_time == 0 {
                continue;
            }
            if self.floor.machine_states[machine] == MachineState::default() {
                Arc::make_mut(&mut self.floor.machine_states)[machine] = self.state_before(machine, job, step, place);
            }
            if step.is_waiting() {
                plan.insertions[machine].jobs.push(number);
                plan.insertions[machine].gaps.push(0);
            }
        }
        self.restore_plan(Some(&plan))?;
        self.remember_next_steps();
        Ok(())
    }

    /// A plan does not say what state a machine is in. This makes up one with which the machine's first step
    /// gets the start and the changeover that it has in the plan.
    fn state_before(&self, machine: usize, job: &str, step: &Step, place: &ScheduledStep) -> MachineState {
        let named = StepRef::new(job, &step.id);
        if step.is_running() {
            return MachineState { running: Some(named), family: Some(step.family.clone()), ..MachineState::default() };
        }
        let since = self.floor.clock;
        let worked = (place.changeover - self.site().machine_axis(machine).work_between(since, place.start)).max(0);
        let last_family = if place.changeover > 0 { OTHER_FAMILY } else { &step.family };
        MachineState {
            family: Some(last_family.to_owned()),
            next: Some(Next { step: named, family: step.family.clone(), since, worked }),
            ..MachineState::default()
        }
    }
}
