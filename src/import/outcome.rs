//! What an import does to one instance, and what of that is worth a warning.

use crate::instance::{Settings, Status};
use crate::notation::{counted, some_of};
use crate::orders::{Exceptions, Question};

pub(crate) struct Outcome {
    pub name: String,
    /// Before the import; 0 if it is created.
    pub revision: u64,
    pub added: usize,
    pub updated: usize,
    pub removed: usize,
    pub completed: usize,
    pub exceptions: Exceptions,
    pub before: Status,
    pub after: Status,
    /// Afterwards, without the clock and the calendar.
    pub settings: Settings,
    /// The open jobs, or in a plant the open steps, that go although nobody has named them or their work centre.
    pub(super) missing_count: usize,
    /// How many open jobs, or in a plant open steps, the instance had before the import.
    pub(super) open_count: usize,
}

impl Outcome {
    pub fn is_created(&self) -> bool {
        self.revision == 0
    }

    /// What may well be right, but is often a sign of a wrong file.
    pub(super) fn warnings(&self) -> Vec<Question> {
        let Self { name, missing_count, open_count, .. } = self;
        let mut warnings = Vec::new();
        if *missing_count > 1 && 2 * missing_count > *open_count {
            let all = counted(*open_count, if self.settings.is_plant() { "open step" } else { "open job" });
            let text = format!("{name}: {missing_count} of its {all} are not in the file; is that complete?");
            warnings.push(Question::new(text));
        }
        let running = some_of(self.exceptions.running_but_missing.iter(), 0);
        if !running.is_empty() {
            let question = Question::new(format!("{name}: still running, but no longer in the file: {running}"));
            warnings.push(question.answer("missing", "done", "complete what has left the file"));
        }
        warnings
    }
}
