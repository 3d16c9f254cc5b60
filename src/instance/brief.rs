//! Staging a command only if that takes little work, for a caller that must not be held up.
//!
//! Most commands take microseconds, but what one costs cannot be told from its looks: a single new
//! job can move a million. So the command is tried, and given up once it exceeds fixed bounds.

use super::{Command, Error, Instance, Staged};

/// The largest event that is quick to encode.
const BRIEF_EVENT_BYTES: usize = 64 << 10;

impl Instance {
    /// [`stage`](Self::stage), or `None` with nothing changed if that is more than a moment's work.
    pub(crate) fn stage_briefly(&mut self, command: &Command) -> Option<Result<Staged, Error>> {
        let (time, more_work) = match command {
            Command::Add(job) => (Some(job.due), job.processing_time),
            Command::Update(update) => (update.due, update.processing_time.unwrap_or(0)),
            Command::Remove(_) => (None, 0),
            Command::Start { time, .. } | Command::Complete { time, .. } => (*time, 0),
            Command::AdvanceClock { time, .. } => (Some(*time), 0),
            Command::Edit(_) | Command::SetCalendar(_) => return None,
        };
        if !self.axis.covers(time.unwrap_or(self.floor.clock), self.book.end().saturating_add(more_work)) {
            return None;
        }
        let mark = self.mark();
        self.book.begin_brief_edit();
        let outcome = self.stage(command);
        if self.book.end_brief_edit() && outcome.as_ref().map_or(0, Staged::size) <= BRIEF_EVENT_BYTES {
            return Some(outcome);
        }
        self.undo(mark);
        None
    }
}
