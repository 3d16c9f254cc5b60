//! What an import did to one instance, for people and for programs.

use std::fmt;

use serde_json::{Value, json};

use crate::cli::print;
use crate::instance::Status;
use crate::orders::Exceptions;

pub(super) struct Outcome {
    pub name: String,
    pub created: bool,
    pub added: usize,
    pub updated: usize,
    pub removed: usize,
    pub exceptions: Exceptions,
    /// Afterwards.
    pub status: Status,
}

impl Outcome {
    pub fn notes(&self) -> impl Iterator<Item = String> {
        let Exceptions { differing, completed, running, relaxed } = &self.exceptions;
        let lists = [
            (completed, "skipped as completed (--reopen adds them again)"),
            (running, "running, so left alone"),
            (differing, "left as they are, though the file differs (--sync updates them)"),
        ];
        let notes = lists.into_iter().filter(|(ids, _)| !ids.is_empty());
        let notes = notes
            .map(|(ids, what)| format!("{}: {what}: {}", self.name, print::some_of(ids.iter().map(String::as_str))));
        notes.chain(print::relaxed(&self.name, relaxed))
    }

    pub fn json(&self) -> Value {
        json!({
            "name": self.name,
            "created": self.created,
            "added_count": self.added,
            "updated_count": self.updated,
            "removed_count": self.removed,
            "accepted_count": self.status.accepted,
            "rejected_count": self.status.rejected,
            "accepted_weight": self.status.accepted_weight,
            "weight_bound": self.status.weight_bound,
            "skipped_completed": self.exceptions.completed,
            "skipped_running": self.exceptions.running,
            "skipped_differing": self.exceptions.differing,
            "relaxed_promises": self.exceptions.relaxed,
        })
    }
}

impl fmt::Display for Outcome {
    fn fmt(&self, out: &mut fmt::Formatter) -> fmt::Result {
        let counts = [(self.added, "added"), (self.updated, "updated"), (self.removed, "removed")];
        let counts = counts.into_iter().filter(|(count, _)| *count > 0).map(|(count, what)| format!("{count} {what}"));
        let done: Vec<_> = self.created.then(|| "created".to_owned()).into_iter().chain(counts).collect();
        let done = if done.is_empty() { "no change".to_owned() } else { done.join(", ") };
        let (name, status) = (print::plain(&self.name), &self.status);
        write!(out, "{name}: {done}; {} on time, {} late{}", status.accepted, status.rejected, print::weight(status))
    }
}
