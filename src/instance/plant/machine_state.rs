//! The state of a plant's machine: the step on it, the family that it is set up for, and how far its
//! next changeover has come.
//!
//! All of it follows from the events, in the same way for a live write and for a replay.

use std::sync::Arc;

use crate::instance::floor::Site;
use crate::instance::{Instance, Step, StepRef};

#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub(crate) struct MachineState {
    pub running: Option<StepRef>,
    /// The family of the step that it began last.
    pub family: Option<String>,
    /// When its last step ended.
    pub idle_since: Option<i64>,
    pub next: Option<Next>,
    /// While a step runs: all this as it was before, in case the start is taken back.
    pub before_start: Option<Box<MachineState>>,
}

/// The step that a machine is to do next.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) struct Next {
    pub step: StepRef,
    pub family: String,
    /// The changeover for it has been under way from this time on.
    pub since: i64,
    /// The working time that the changeover had had before `since`.
    pub worked: i64,
}

impl Site<'_> {
    /// The working time that a machine has had so far to change over for its next step.
    pub fn head_start(self, machine: usize) -> i64 {
        let MachineState { running: None, idle_since, next: Some(next), .. } = &self.floor.machine_states[machine]
        else {
            return 0;
        };
        let not_before = [*idle_since, self.floor.machine(machine).down_until];
        let from = not_before.into_iter().flatten().fold(next.since, i64::max).min(self.floor.clock);
        next.worked + self.machine_axis(machine).work_between(from, self.floor.clock)
    }
}

impl Instance {
    /// Follows an order whose steps were `old` and are `new`. What has stopped running did so at `time`.
    pub(in crate::instance) fn remember_reports(&mut self, job: &str, old: &[Step], new: &[Step], time: i64) {
        let updated = |was: &Step| new.iter().find(|step| step.id == was.id);
        let has_stopped = |was: &Step| was.is_running() && !updated(was).is_some_and(Step::is_running);
        for was in old.iter().filter(|was| has_stopped(was)) {
            let Some(state) = self.state_of_machine(was) else { continue };
            if state.running != Some(StepRef::new(job, &was.id)) {
                continue;
            }
            let is_taken_back = updated(was).is_some_and(|step| !step.has_begun());
            if let Some(before_start) = state.before_start.take()
                && is_taken_back
            {
                *state = *before_start;
            } else {
                state.running = None;
                state.idle_since = Some(time);
            }
        }
        for step in old.iter().filter(|was| was.is_waiting()).filter_map(updated) {
            if step.is_waiting() || step.processing_time == 0 {
                continue;
            }
            let Some(state) = self.state_of_machine(step) else { continue };
            if step.is_running() {
                let running = Some(StepRef::new(job, &step.id));
                let before_start = Some(Box::new(std::mem::take(state)));
                *state = MachineState {
                    running,
                    family: Some(step.family.clone()),
                    before_start,
                    ..MachineState::default()
                };
            } else if state.running.is_none() {
                state.family = Some(step.family.clone());
                state.idle_since = Some(state.idle_since.map_or(time, |since| since.max(time)));
                state.next = None;
            }
        }
    }

    fn state_of_machine(&mut self, step: &Step) -> Option<&mut MachineState> {
        let machine = self.floor.machine_named(step.progress.machine.as_deref()?)?;
        Some(&mut Arc::make_mut(&mut self.floor.machine_states)[machine])
    }

    /// At the end of a write: a machine whose next step is another begins its changeover anew.
    pub(in crate::instance) fn remember_next_steps(&mut self) {
        for machine in 0..self.floor.machine_states.len() {
            let planned = self.book.next_step_on(machine);
            let known = self.floor.machine_states[machine].next.as_ref();
            let is_same = match (known, planned) {
                (Some(next), Some((job, step))) => {
                    next.step.job == job && next.step.step == step.id && next.family == step.family
                }
                (None, None) => true,
                (Some(_), None) | (None, Some(_)) => false,
            };
            if is_same {
                continue;
            }
            let since = self.floor.clock;
            let next = |(job, step): (&str, &Step)| Next {
                step: StepRef::new(job, &step.id),
                family: step.family.clone(),
                since,
                worked: 0,
            };
            Arc::make_mut(&mut self.floor.machine_states)[machine].next = planned.map(next);
        }
    }

    /// Before calendars or machines change: what has passed of each changeover stays passed.
    pub(in crate::instance) fn save_changeover_progress(&mut self) {
        for machine in 0..self.floor.machine_states.len() {
            let worked = self.site().head_start(machine);
            if let Some(next) = &mut Arc::make_mut(&mut self.floor.machine_states)[machine].next {
                next.since = self.floor.clock;
                next.worked = worked;
            }
        }
    }

    /// For a snapshot: one for each machine of a plant.
    pub(crate) fn machine_states(&self) -> &[MachineState] {
        &self.floor.machine_states
    }
}
