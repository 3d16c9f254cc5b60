//! The jobs that an import must name: those that it leaves alone, and those of which it undoes something.

use crate::notation::some_of;

/// Each is a list of ids.
#[derive(Clone, Debug, Default)]
pub(crate) struct Exceptions {
    /// Open with other values, which only a sync would change.
    pub differing: Vec<String>,
    pub completed: Vec<String>,
    /// On a machine, and so left alone although the file has it otherwise or not at all.
    pub running: Vec<String>,
    /// Optional, because their promises cannot hold.
    pub relaxed: Vec<String>,
    /// Begun, and so left with the work that the floor has reported.
    pub begun: Vec<String>,
    /// Begun, and given the work that the file says is left.
    pub resized: Vec<String>,
    /// Not in the file, unless a skipped row is theirs.
    pub spared: Vec<String>,
    /// Completed before, and open again.
    pub reopened: Vec<String>,
    /// Promised before, and optional now.
    pub unpromised: Vec<String>,
    /// Removed, the promised ones apart.
    pub removed_promises: Vec<String>,
    pub removed_others: Vec<String>,
    /// Completed, as they have left the file.
    pub finished: Vec<String>,
    /// Orders of which waiting steps have left the file, and are removed.
    pub shortened: Vec<String>,
}

impl Exceptions {
    /// Every promise that is given up is named, and the first few of the others.
    pub fn notes(&self, instance: &str) -> Vec<String> {
        let some = |ids: &[String]| some_of(ids.iter(), 0);
        let lists = [
            ("removed, though promised", self.removed_promises.join(", ")),
            ("no longer promised, as the file has it", self.unpromised.join(", ")),
            ("removed", some(&self.removed_others)),
            ("have lost steps that left the file (--missing done completes those)", some(&self.shortened)),
            ("completed, as they have left the file", some(&self.finished)),
            ("open again as rework", some(&self.reopened)),
            ("skipped as completed (--reopen adds them again)", some(&self.completed)),
            ("running, so left alone", some(&self.running)),
            ("begun, so they keep the work that is left (--remaining takes the file's)", some(&self.begun)),
            ("begun, and given the file's work that is left", some(&self.resized)),
            ("kept, as a skipped row may be theirs", some(&self.spared)),
            ("left as they are, though the file differs (--sync updates them)", some(&self.differing)),
            ("optional, because their promises cannot hold", self.relaxed.join(", ")),
        ];
        let lists = lists.into_iter().filter(|(_, ids)| !ids.is_empty());
        lists.map(|(what, ids)| format!("{instance}: {what}: {ids}")).collect()
    }
}
