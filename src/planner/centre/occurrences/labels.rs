//! The dynamic program over occurrences in which each job is used once.

use std::cmp::Reverse;

use super::multipliers::{Multipliers, SCALE};
use super::{MOST_MACHINES, Occurrence};
use crate::planner::centre::beam::{self, Pass};
use crate::planner::centre::model::Model;
use crate::planner::centre::schedule::Schedule;
use crate::planner::centre::trail::{Path, Trail};
use crate::planner::effort::Iterations;

const LABEL_ITERATIONS: usize = 100;
const TRAIL_BYTES: usize = 8 << 20;

/// A state: the choices among the occurrences so far.
#[derive(Clone, Copy)]
struct Label {
    /// The jobs that are on time and have occurrences to come.
    used: u128,
    /// When the machines are free, in rising order. Which machine is which does not matter.
    free: [i64; MOST_MACHINES],
    weight: i64,
    /// The multipliers of the jobs that can still be used.
    refund: i64,
    bound: i64,
    path: Path,
    /// If it has just taken an occurrence: the place in `free` of the machine for that.
    took_on: Option<u8>,
}

/// Looks for a schedule with at least the weight `target`. `None` if iterations or memory run out.
pub(super) fn pass(
    model: &Model,
    occurrences: &[Occurrence],
    multipliers: &Multipliers,
    width: usize,
    target: i64,
    iterations: &mut Iterations,
) -> Option<Pass> {
    let machines = model.machines.len();
    let mut free = [0; MOST_MACHINES];
    free[..machines].copy_from_slice(model.machines);
    free[..machines].sort_unstable();
    let refund = multipliers.multipliers.iter().sum();
    let mut labels = vec![Label { used: 0, free, weight: 0, refund, bound: 0, path: Path::default(), took_on: None }];
    let mut next = Vec::new();
    let mut trail = Trail::new(TRAIL_BYTES);
    let mut highest_cut = 0;

    for (at, occurrence) in occurrences.iter().enumerate() {
        next.clear();
        for &label in &labels {
            branch(model, label, occurrence, multipliers.multipliers[occurrence.bit], |mut label| {
                let to_earn: i64 = label.free[..machines].iter().map(|&time| multipliers.value(at + 1, time)).sum();
                label.bound = label.weight * SCALE + label.refund + to_earn;
                if label.bound >= target * SCALE {
                    next.push(label);
                }
            });
        }
        if !iterations.spend((labels.len() + next.len()) * LABEL_ITERATIONS) || trail.lacks_room_for(width) {
            return None;
        }
        next.sort_by_key(|label| (label.used, label.free, Reverse(label.weight)));
        next.dedup_by(|later, earlier| dominates(earlier, later));
        if let Some(cut) = beam::narrow(&mut next, width, |label| label.bound) {
            highest_cut = highest_cut.max(cut);
        }
        for label in &mut next {
            if let Some(machine) = label.took_on.take() {
                label.path = trail.extend(label.path, (at as u16, machine));
            }
        }
        std::mem::swap(&mut labels, &mut next);
    }
    let heaviest = labels.iter().max_by_key(|label| label.weight);
    let better = heaviest.map(|label| schedule(model, occurrences, trail.choices(label.path).collect()));
    Some(Pass { better, cut_bound: model.round_down(highest_cut / SCALE) })
}

/// Hands `keep` each label that follows from taking the occurrence or not.
fn branch(model: &Model, label: Label, occurrence: &Occurrence, multiplier: i64, mut keep: impl FnMut(Label)) {
    let task = &model.tasks[model.viable[occurrence.bit]];
    let bit = 1 << occurrence.bit;
    let used_after = if occurrence.is_last { label.used & !bit } else { label.used | bit };
    if label.used & bit != 0 {
        return keep(Label { used: used_after, ..label });
    }
    if !occurrence.is_last {
        keep(label);
    } else if !task.mandatory {
        keep(Label { refund: label.refund - multiplier, ..label });
    }
    let machines = model.machines.len();
    for machine in 0..machines {
        let finish = occurrence.timing.finish(label.free[machine]);
        // Of the machines that would finish it at the same time, the one that is free last loses least.
        let has_equal = machine + 1 < machines && occurrence.timing.finish(label.free[machine + 1]) == finish;
        if finish <= occurrence.timing.due && !has_equal {
            let mut free = label.free;
            free[machine] = finish;
            free[..machines].sort_unstable();
            let weight = label.weight + task.weight;
            let refund = label.refund - multiplier;
            keep(Label { used: used_after, free, weight, refund, took_on: Some(machine as u8), ..label });
        }
    }
}

fn dominates(label: &Label, other: &Label) -> bool {
    let is_as_early = label.free.iter().zip(other.free).all(|(&time, other)| time <= other);
    label.used == other.used && label.weight >= other.weight && is_as_early
}

/// `choices` are occurrences with their places among the machines, from the last to the first.
fn schedule(model: &Model, occurrences: &[Occurrence], choices: Vec<(u16, u8)>) -> Schedule {
    let mut machines: Vec<_> = model.machines.iter().copied().zip(0..).collect();
    let mut sequences = vec![Vec::new(); machines.len()];
    for (occurrence, place) in choices.into_iter().rev() {
        machines.sort_unstable();
        let occurrence = &occurrences[usize::from(occurrence)];
        let (free, machine) = &mut machines[usize::from(place)];
        *free = occurrence.timing.finish(*free);
        sequences[*machine].push(model.viable[occurrence.bit]);
    }
    Schedule::new(model, sequences)
}
