//! Staging a command only if that takes little work, for a caller that must not be held up.
//!
//! Most commands take microseconds, but what one costs cannot be told from its looks: a single new
//! job can move a million. So the command is tried, and given up once it exceeds fixed bounds.

use super::{Command, Error, Instance, Job, JobUpdate, Mark, Staged};
use crate::engine::{Budget, MAX_PROCESSING_TIME};

/// The most iterations of each repair of the plan.
const BRIEF_ITERATIONS: usize = 256;

/// The largest event that is quick to encode.
const BRIEF_EVENT_BYTES: usize = 64 << 10;

impl Instance {
    /// [`stage`](Self::stage), or `None` with nothing changed if that is more than a moment's work.
    /// `mark` is the present state. The caller has one anyway, and a second would slow a stream of adds.
    pub(crate) fn stage_briefly(&mut self, command: &Command, mark: &Mark) -> Option<Result<Staged, Error>> {
        if self.may_search(command) {
            return None;
        }
        let (time, more_work) = match command {
            Command::Add(job) => (Some(job.due), job.processing_time),
            Command::Update(update) => (update.due, update.processing_time.unwrap_or(0)),
            Command::Remove(_) => (None, 0),
            Command::Start { time, .. } | Command::Complete { time, .. } => (*time, 0),
            Command::StartOn(start) => (start.time, 0),
            Command::AdvanceClock { time, .. } => (Some(*time), 0),
            Command::Edit(_)
            | Command::SetCalendar(_)
            | Command::Pause(_)
            | Command::UpdateInstance(_)
            | Command::Reschedule(_)
            | Command::StartStep(_)
            | Command::CompleteStep(_)
            | Command::Pin(_)
            | Command::Freeze(_) => return None,
        };
        // Extending the calendar's table can take long, so the command must stay within what it has.
        let time = time.unwrap_or(self.floor.clock);
        let end_of_plan = self.book.end(self.site()) + more_work.clamp(0, MAX_PROCESSING_TIME);
        if !self.axis.covers(time, end_of_plan) {
            return None;
        }
        let mut budget = Budget::of(BRIEF_ITERATIONS);
        let outcome = self.stage_within(command, mark, &mut budget);
        let is_brief = !budget.is_exceeded() && outcome.as_ref().map_or(0, Staged::size) <= BRIEF_EVENT_BYTES;
        let needs_new_dates = outcome.as_ref().is_ok_and(|staged| !staged.event.broken_promises.is_empty());
        if is_brief && !needs_new_dates && !self.has_overdue_jobs() {
            return Some(outcome);
        }
        self.undo(mark.clone());
        None
    }

    /// Whether following the clock to `now` has nothing to plan, and no job to give a new date.
    pub(crate) fn follows_briefly(&self, now: i64) -> bool {
        !self.changes_by(now) && !self.has_overdue_jobs()
    }

    /// Whether the command may go to the planner.
    pub(crate) fn may_search(&self, command: &Command) -> bool {
        let generalizes = |update: &JobUpdate| update.weight.is_some() || update.release.is_some();
        self.is_general()
            || match command {
                Command::Add(job) => job.is_general(),
                Command::Update(update) => generalizes(update),
                Command::Edit(edits) => edits.add.iter().any(Job::is_general) || edits.update.iter().any(generalizes),
                Command::UpdateInstance(update) => !update.set_machines.is_empty(),
                _ => false,
            }
    }
}

impl Job {
    /// Whether Algorithm 1 alone cannot plan it.
    pub(crate) fn is_general(&self) -> bool {
        self.weight != 1 || self.release.is_some()
    }
}
