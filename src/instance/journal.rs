//! Taking commands back: a refused one, a preview, or a whole batch that the store did not take.

use super::calendar::Axis;
use super::floor::Floor;
use super::{Completion, Instance, book};

/// A state of the instance to go back to.
#[derive(Clone, Debug)]
pub(crate) struct Mark {
    pub(super) book: book::Mark,
    pub(super) floor: Floor,
    journal: usize,
}

/// A change that neither the book nor a copy of the floor can take back.
#[derive(Debug)]
pub(super) enum Undo {
    /// With the old completion that made way for it.
    Completed(Option<Box<Completion>>),
    Axis(Box<Axis>),
}

impl Instance {
    pub(crate) fn mark(&self) -> Mark {
        Mark { book: self.book.mark(), floor: self.floor.clone(), journal: self.journal.len() }
    }

    pub(crate) fn undo(&mut self, mark: Mark) {
        self.book.undo(mark.book);
        self.floor = mark.floor;
        let mut axis_changed = false;
        for undo in self.journal.drain(mark.journal..).rev() {
            match undo {
                Undo::Completed(forgotten) => {
                    self.completions.pop_back();
                    if let Some(oldest) = forgotten {
                        self.completions.push_front(*oldest);
                    }
                }
                Undo::Axis(axis) => (self.axis, axis_changed) = (*axis, true),
            }
        }
        if axis_changed {
            self.book.set_axis(&self.axis);
        }
    }

    /// Makes all commands so far final. Earlier marks are void.
    pub(crate) fn commit(&mut self) {
        self.book.commit();
        self.journal.clear();
        self.journal.shrink_to(1024);
    }
}
