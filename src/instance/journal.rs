//! Taking commands back: a refused one, a preview, or a whole batch that the store did not take.

use super::calendar::Axis;
use super::completions::Displaced;
use super::floor::Floor;
use super::plant::CalendarLayers;
use super::{Instance, book};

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
    Completed(Displaced),
    Axis(Box<Axis>),
    Layers(Box<CalendarLayers>),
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
                Undo::Completed(displaced) => self.completions.undo_push(displaced),
                Undo::Layers(layers) => self.layers = *layers,
                Undo::Axis(axis) => {
                    self.axis = *axis;
                    axis_changed = true;
                }
            }
        }
        if axis_changed {
            self.book.set_axis(&self.axis);
        }
    }

    /// Makes all commands so far final. Earlier marks are void.
    pub(crate) fn commit(&mut self) {
        self.book.commit();
        self.completions.forget_old_labels();
        self.journal.clear();
        self.journal.shrink_to(1024);
    }
}
