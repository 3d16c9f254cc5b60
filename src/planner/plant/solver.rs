//! One run of the planner: from the previous plan to one that keeps all rules.

use std::borrow::Cow;

use super::choice::{self, ALWAYS_PROVEN, Choice};
use super::problem::{Problem, Promise, Sequences};
use super::start::Start;
use super::timetable::{Cycle, Running, Timetable};
use super::{idle, late, overrun, pins};
use crate::planner::Effort;

pub(crate) struct Solver<'a> {
    pub problem: &'a Problem<'a>,
    pub now: i64,
    pub running: &'a [Running],
    /// What each machine does first. Such a step waits only for pinned steps, and for those without a machine.
    pub pins: &'a Sequences,
    /// The other steps, as far as they had places.
    pub start: &'a Sequences,
    /// For each order: whether it was on time or is newly promised, and whether it has other terms than before.
    pub was_accepted: &'a [bool],
    pub is_changed: &'a [bool],
    /// Whether there may be more room than there was.
    pub may_have_more_room: bool,
    /// True after a fact, such as a breakdown, which cannot be refused. An edit that breaks a promise is refused.
    pub may_break_promises: bool,
    /// No plan with the kept promises has more weight.
    pub known_bound: Option<i64>,
    pub effort: Effort,
    /// Is told now and then which share of the effort is used up.
    pub progress: &'a dyn Fn(f64),
}

pub(crate) struct Outcome {
    /// They include the pinned steps.
    pub sequences: Sequences,
    pub timetable: Timetable,
    /// The weight of the orders that the timetable has on time.
    pub weight: i64,
    /// No plan that keeps the same promises and pins has more.
    pub bound: i64,
}

#[derive(Debug)]
pub(crate) enum Refusal {
    /// No plan was found in which this kept promise holds. It would end at `finish`.
    Promise { order: usize, finish: i64, proven: bool },
    /// The pins cannot be run in their order.
    Cycle(usize),
}

impl From<Cycle> for Refusal {
    fn from(Cycle(step): Cycle) -> Self {
        Self::Cycle(step)
    }
}

impl Solver<'_> {
    pub fn solve(&self) -> Result<Outcome, Refusal> {
        let has_pins = self.pins.iter().any(|pins| !pins.is_empty());
        let rest =
            if has_pins { Cow::Owned(pins::after(self.problem, self.pins)?) } else { Cow::Borrowed(self.problem) };
        let (mut sequences, mut timetable, bound) = self.plan(&rest)?;
        if overrun::overtake(&rest, &mut sequences, &timetable, self.running, self.now)? {
            timetable = idle::fill(&rest, &mut sequences, |order| !timetable.is_on_time(&rest, order))?;
        }
        if has_pins {
            for (sequence, pins) in sequences.iter_mut().zip(self.pins) {
                sequence.splice(..0, pins.iter().copied());
            }
            timetable = Timetable::new(self.problem, &sequences)?;
        }
        let on_time = (0..rest.orders.len()).filter(|&order| timetable.is_on_time(self.problem, order));
        let weight = on_time.map(|order| rest.orders[order].weight).sum();
        Ok(Outcome { sequences, timetable, weight, bound: bound.max(weight) })
    }

    /// Plans what is left after the pins, and returns a bound too.
    fn plan(&self, problem: &Problem) -> Result<(Sequences, Timetable, i64), Refusal> {
        let orders = || 0..problem.orders.len();
        let start = Start::new(problem, self.start.clone(), self.was_accepted);
        let stays =
            |order: usize| start.is_placed[order] && (!self.was_accepted[order] || start.is_on_time(problem, order));
        let holds = orders().all(stays);
        let may_gain =
            self.may_have_more_room || self.is_changed.contains(&true) || problem.waiting_step_count() <= ALWAYS_PROVEN;
        if holds
            && !may_gain
            && let Some(bound) = self.known_bound
        {
            return Ok((start.sequences, start.timetable, bound));
        }

        let Choice { mut schedule, mut bound, promises_are_impossible } = choice::choose(problem, self, &start);
        let is_broken = |&order: &usize| problem.orders[order].promise == Promise::Kept && !schedule.contains(order);
        match orders().find(is_broken) {
            None => {
                if let Some(known) = self.known_bound {
                    bound = bound.min(known);
                }
            }
            Some(_) if self.may_break_promises => {}
            Some(order) => {
                let optional: Vec<_> =
                    schedule.orders().filter(|&it| problem.orders[it].promise == Promise::None).collect();
                schedule.remove(&optional);
                schedule.insert_earliest(order, super::hours::FAR);
                let proven = promises_are_impossible || !problem.is_viable(order);
                return Err(Refusal::Promise { order, finish: schedule.finish(order), proven });
            }
        }
        if holds && orders().all(|order| schedule.contains(order) == start.is_on_time(problem, order)) {
            return Ok((start.sequences, start.timetable, bound));
        }
        let is_late: Vec<_> = orders().map(|order| !schedule.contains(order)).collect();
        late::keep_margins(&mut schedule);
        let mut sequences = late::place(schedule, &start)?;
        let timetable = idle::fill(problem, &mut sequences, |order| is_late[order])?;
        Ok((sequences, timetable, bound))
    }
}
