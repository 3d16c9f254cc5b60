//! The jobs that an import must name: those that it leaves alone, and those of which it undoes something.

use crate::notation::{first_of, some_of};
use crate::orders::question::Question;

/// So many of the jobs that go are named in a note, beside all that were promised or begun.
const MOST_NAMED: usize = 50;

/// Each is a list of ids, or in a plant also of steps.
#[derive(Clone, Debug, Default)]
pub(crate) struct Exceptions {
    // Left alone.
    /// Open with other values, which only a sync would change.
    pub differing: Vec<String>,
    /// In the file, but completed here.
    pub completed: Vec<String>,
    pub completed_steps: Vec<String>,
    /// On a machine, although the file has it otherwise.
    pub running: Vec<String>,
    /// On a machine, although the file no longer has it.
    pub running_but_missing: Vec<String>,
    /// Begun, and so left with the work that the floor has reported.
    pub begun: Vec<String>,
    /// Not in the file, unless a skipped row is theirs, or one with half an id.
    pub spared: Vec<String>,
    /// Not in the file, by an import that was not asked to do anything about that. They get no note.
    pub missing_but_kept: Vec<String>,

    // Undone.
    pub removed_promises: Vec<String>,
    /// Not promised, but with some work done.
    pub removed_begun: Vec<String>,
    pub removed_others: Vec<String>,
    pub removed_steps: Vec<String>,
    /// Whether the jobs are removed because they are new to another work centre.
    pub have_moved: bool,
    /// Completed, as they have left the file.
    pub finished: Vec<String>,
    pub finished_steps: Vec<String>,
    /// Begun, and given the work that the file says is left.
    pub resized: Vec<String>,
    /// Completed before, and open again.
    pub reopened: Vec<String>,
    /// Promised before, and optional now.
    pub unpromised: Vec<String>,
    /// Promised or rescheduled, and given another date.
    pub redated: Vec<String>,
    /// Optional, because their promises cannot hold.
    pub relaxed: Vec<String>,
    /// Promises that the file's facts break.
    pub broken: Vec<String>,
    pub unpinned: Vec<String>,
}

impl Exceptions {
    /// The promised ones first.
    pub fn removed(&self) -> impl Iterator<Item = &String> {
        self.removed_promises.iter().chain(&self.removed_begun).chain(&self.removed_others)
    }

    /// What is undone comes first, and promises before all.
    pub fn notes(&self, instance: &str) -> Vec<Question> {
        let all = |ids: &[String]| ids.join(", ");
        let many = |ids: &[String]| first_of(ids.iter(), MOST_NAMED, 0);
        let some = |ids: &[String]| some_of(ids.iter(), 0);
        let completing = Some(("missing", "done", "complete them instead"));
        let lists = [
            ("removed, though promised", all(&self.removed_promises), None),
            ("no longer promised, as the file has it", all(&self.unpromised), None),
            ("given the file's date in place of a promised one", all(&self.redated), None),
            ("promises that this breaks", all(&self.broken), None),
            ("optional, because their promises cannot hold", all(&self.relaxed), None),
            ("removed, though begun", all(&self.removed_begun), completing),
            (if self.have_moved { "removed, as they have moved" } else { "removed" }, many(&self.removed_others), None),
            ("steps removed, as they have left the file", many(&self.removed_steps), completing),
            ("completed, as they have left the file", many(&self.finished), None),
            ("steps completed, as they have left the file", many(&self.finished_steps), None),
            ("no longer pinned", many(&self.unpinned), None),
            ("open again as rework", many(&self.reopened), None),
            ("begun, and given the file's work that is left", many(&self.resized), None),
            ("skipped as completed", some(&self.completed), Some(("reopen", "", "add them again as rework"))),
            ("done here, though still in the file", some(&self.completed_steps), None),
            ("running, so left alone", some(&self.running), None),
            (
                "begun, so they keep their lengths",
                some(&self.begun),
                Some(("remaining", "", "the file has what is left")),
            ),
            ("kept, as a faulty row may be theirs", some(&self.spared), None),
            ("left as they are, though the file differs", some(&self.differing), Some(("sync", "", "update them"))),
        ];
        let mut notes = Vec::new();
        for (what, ids, otherwise) in lists.into_iter().filter(|(_, ids, _)| !ids.is_empty()) {
            let note = Question::new(format!("{instance}: {what}: {ids}"));
            notes.push(match otherwise {
                Some((flag, value, label)) => note.answer(flag, value, label),
                None => note,
            });
        }
        notes
    }
}
