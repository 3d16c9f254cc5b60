//! Questions to a plan as it stands: how soon one more order could be done.

use super::hours::FAR;
use super::problem::Problem;
use super::schedule::Schedule;
use super::start::Start;
use super::timetable::{Cycle, Timetable};
use super::{Sequences, late};

/// Some orders of a plan in their sequences. The others would make way.
pub(crate) struct Room<'a>(Schedule<'a>);

impl<'a> Room<'a> {
    /// `problem` is what is left after the pins, and `timetable` has places for the orders that are `wanted`.
    pub fn new(problem: &'a Problem<'a>, timetable: &Timetable, wanted: impl Fn(usize) -> bool) -> Self {
        Self(Schedule::of(problem, timetable, wanted))
    }

    /// With this as its date, the solver finds the same places for the order.
    pub fn earliest_finish(&mut self, order: usize) -> i64 {
        self.0.earliest_finish(order)
    }

    /// Gives an order its earliest places, and returns when it ends. No order that comes later delays it.
    pub fn reserve(&mut self, order: usize) -> i64 {
        self.0.insert_earliest(order, FAR);
        self.0.finish(order)
    }

    /// Lets orders that come later delay one that has been reserved, up to this.
    pub fn allow_until(&mut self, order: usize, deadline: i64) {
        self.0.set_deadline(order, deadline);
    }

    pub fn cancel(&mut self, order: usize) {
        self.0.remove(&[order]);
    }

    /// Orders that come later leave each promise its margin.
    pub fn keep_margins(&mut self) {
        late::keep_margins(&mut self.0);
    }

    /// The sequences of all orders. Those that are not in the room keep their `old` places as far as they can.
    pub fn with_late_orders(self, old: &Sequences) -> Result<Sequences, Cycle> {
        let problem = self.0.problem;
        late::place(self.0, &Start::as_it_is(problem, old.clone())?)
    }
}
