//! A limit on the work of one edit, for a caller that must not be held up.
//!
//! A [repair](super::repair) mends the plan after an edit. The [bulk pass](super::bulk) makes it anew from all jobs.

/// How many iterations each repair of an edit may take.
#[derive(Debug)]
pub(crate) struct Budget {
    limit: Option<usize>,
    is_exceeded: bool,
}

impl Budget {
    /// A repair that would take long gives way to the bulk pass.
    pub fn unlimited() -> Self {
        Self { limit: None, is_exceeded: false }
    }

    /// A repair gives up after so many iterations, and the bulk pass never runs.
    pub fn of(iterations: usize) -> Self {
        Self { limit: Some(iterations), is_exceeded: false }
    }

    /// Whether a repair has given up. The plan is then wrong, and the caller must undo the edit.
    pub fn is_exceeded(&self) -> bool {
        self.is_exceeded
    }

    pub(super) fn limit(&self) -> Option<usize> {
        self.limit
    }

    pub(super) fn give_up(&mut self) {
        self.is_exceeded = true;
    }
}
