//! Applying a change to the jobs and the floor. Live writes and the replay of the log both come this way.
//! A live write then has the book settled; a replay takes the decisions as they were made.

use super::book::Refusal;
use super::calendar::{Axis, Calendar};
use super::compact::CompactJob;
use super::floor::{Floor, Running, Site};
use super::journal::Undo;
use super::plant::CalendarLayers;
use super::{Completion, Error, Instance, Setup, State, StepRef};
use crate::engine::Budget;

/// When a job begins or is done, and on which machine it begins.
#[derive(Clone, Copy, Default)]
pub(super) struct Occasion {
    pub time: i64,
    pub machine: usize,
}

impl Instance {
    /// Gives a job its new values and its new state, wherever it was before.
    pub(super) fn apply_decision(&mut self, job: &CompactJob, state: State, occasion: Occasion) -> Result<(), Error> {
        if self.is_plant()
            && let Some((old, _)) = self.book.get(job.id())
        {
            let new_steps = if state == State::Removed { &[] } else { job.details.steps() };
            self.remember_reports(job.id(), old.details.steps(), new_steps, occasion.time);
        }
        let was_running = self.floor.take_running(job.id());
        match state {
            State::Accepted | State::Rejected => {
                let put = self.book.put(job, state == State::Accepted, &self.axis);
                return put.map_err(|refusal| self.explain(refusal));
            }
            State::Running => {
                let started = Running { job: job.clone(), since: occasion.time, is_broken: false };
                let (machine, running) = was_running.unwrap_or((occasion.machine, started));
                *self.floor.on_machine(machine) = Some(Running { job: job.clone(), ..running });
            }
            State::Done => {
                let start = job.details.started().or(was_running.map(|(_, running)| running.since));
                self.count_completion(Completion::of(job, start, occasion.time));
            }
            State::Removed => {}
        }
        self.book.take(job.id());
        Ok(())
    }

    fn count_completion(&mut self, completion: Completion) {
        if completion.time <= completion.due {
            self.floor.finished_on_time += 1;
        } else {
            self.floor.finished_late += 1;
        }
        self.journal.push(Undo::Completed(self.completions.push(completion)));
    }

    pub(super) fn apply_calendar(&mut self, calendar: Calendar) -> Result<(), Error> {
        let axis = Axis::new(calendar, &self.units, self.floor.clock)?;
        self.save_changeover_progress();
        self.book.set_axis(&axis);
        self.journal.push(Undo::Axis(Box::new(std::mem::replace(&mut self.axis, axis))));
        self.renew_layers()
    }

    /// The caller has paused the jobs on the machines that `setup` removes.
    pub(super) fn apply_setup(&mut self, setup: Setup) -> Result<(), Error> {
        self.save_changeover_progress();
        self.floor.set_up(setup);
        self.renew_layers()
    }

    fn renew_layers(&mut self) -> Result<(), Error> {
        let layers = CalendarLayers::new(&self.floor, self.axis.calendar(), &self.units)?;
        self.journal.push(Undo::Layers(Box::new(std::mem::replace(&mut self.layers, layers))));
        Ok(())
    }

    /// The clock, for a change that has no time of its own.
    pub(super) fn now(&self) -> Occasion {
        Occasion { time: self.floor.clock, machine: 0 }
    }

    /// Has the book plan its jobs. It fails if a kept promise would be late.
    pub(super) fn settle(&mut self, budget: &mut Budget) -> Result<(), Error> {
        self.book
            .settle(Site { floor: &self.floor, axis: &self.axis, layers: &self.layers }, budget)
            .map_err(|refusal| self.explain(refusal))
    }

    /// Tells the book of a change on the floor since it was as `before`, and breaks the promises that this
    /// forces.
    pub(super) fn restart(&mut self, before: &Floor, budget: &mut Budget) -> Result<(), Error> {
        let then = Site { floor: before, axis: &self.axis, layers: &self.layers };
        let now = Site { floor: &self.floor, axis: &self.axis, layers: &self.layers };
        let mut stations = before.stations.iter().zip(self.floor.stations.iter());
        let is_free_sooner = stations.any(|(old, new)| now.next_free(new).at < then.next_free(old).at);
        let has_clock_gone_back = self.floor.clock < before.clock;
        if is_free_sooner || (self.is_plant() && has_clock_gone_back) {
            self.book.note_more_time();
        }
        self.book.restart(now, budget).map_err(|refusal| self.explain(refusal))
    }

    /// Plans for the floor as it is now, whatever that does to promises.
    pub(super) fn replan(&mut self, before: &Floor, budget: &mut Budget) -> Result<(), Error> {
        self.restart(before, budget)?;
        self.settle(budget)
    }

    pub(super) fn explain(&self, refusal: Refusal) -> Error {
        match refusal {
            Refusal::Full => Error::Full,
            Refusal::Cycle(StepRef { job, step }) => {
                let problem =
                    format!("cannot be run in that order: step \"{step}\" of order \"{job}\" would wait for itself");
                Error::invalid("steps", problem)
            }
            Refusal::Promise { job, due, shortfall, proven } => {
                Error::MandatoryInfeasible { job, due, shortfall, proven, units: self.units.clone() }
            }
        }
    }
}
