//! The previous plan, as far as it still applies.

use super::idle;
use super::problem::{Problem, Sequences};
use super::timetable::{Cycle, Timetable};

pub(super) struct Start {
    /// For each order, whether all its steps have places. Those of the others are in no sequence.
    pub is_placed: Vec<bool>,
    pub sequences: Sequences,
    pub timetable: Timetable,
}

impl Start {
    /// An order loses all its places if a step has none, or one that it may no longer have, or if its new
    /// routing makes a circle.
    pub fn new(problem: &Problem, mut sequences: Sequences, was_accepted: &[bool]) -> Self {
        let mut has_place: Vec<_> = problem.steps.iter().map(|step| !step.needs_machine()).collect();
        for (machine, sequence) in sequences.iter_mut().enumerate() {
            sequence.retain(|&step| problem.machines_for(step).binary_search(&machine).is_ok());
            for &step in sequence.iter() {
                has_place[step] = true;
            }
        }
        let mut is_placed: Vec<_> =
            problem.orders.iter().map(|order| order.steps.clone().all(|step| has_place[step])).collect();
        loop {
            for sequence in &mut sequences {
                sequence.retain(|&step| is_placed[problem.steps[step].order]);
            }
            match idle::fill(problem, &mut sequences, |order| !was_accepted[order]) {
                Ok(timetable) => return Self { is_placed, sequences, timetable },
                Err(Cycle(step)) => is_placed[problem.steps[step].order] = false,
            }
        }
    }

    /// Takes sequences that have all steps, and moves none of them.
    pub fn as_it_is(problem: &Problem, sequences: Sequences) -> Result<Self, Cycle> {
        let timetable = Timetable::new(problem, &sequences)?;
        Ok(Self { is_placed: vec![true; problem.orders.len()], sequences, timetable })
    }

    pub fn is_on_time(&self, problem: &Problem, order: usize) -> bool {
        self.is_placed[order] && self.timetable.is_on_time(problem, order)
    }
}
