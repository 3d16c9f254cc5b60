//! The best schedule of a few jobs, by looking at every subset of them.

use super::model::Model;
use super::schedule::Schedule;
use super::timing::Timing;

/// A problem with up to this many viable jobs is always solved exactly.
const FEW: usize = 10;

/// Bit k stands for the k-th viable job.
type Subset = usize;

/// The best schedule, if there are few jobs. Of equals, it keeps the most jobs of `present` on time.
pub(super) fn solve(model: &Model, present: &Schedule) -> Option<Schedule> {
    let count = model.viable.len();
    if count > FEW {
        return None;
    }
    // So few jobs need no more machines than that, and those that are free first are the best.
    let mut machines: Vec<_> = (0..model.machines.len()).collect();
    machines.sort_by_key(|&machine| model.machines[machine]);
    machines.truncate(count);

    // For each machine, and each subset that fits on it and those before it: its own part.
    let mut rounds: Vec<(OneMachine, Vec<Option<Subset>>)> = Vec::new();
    let mut fits: Vec<_> = (0..1 << count).map(|subset| subset == 0).collect();
    for &machine in &machines {
        let alone = OneMachine::new(model, model.machines[machine]);
        let own_part = |subset| parts(subset).find(|&part| alone.fits(part) && fits[subset ^ part]);
        let own_parts: Vec<_> = (0..1 << count).map(own_part).collect();
        fits = own_parts.iter().map(Option::is_some).collect();
        rounds.push((alone, own_parts));
    }

    let jobs = |subset| members(subset).map(|bit| model.viable[bit]);
    let was_on_time = present.machines(model.tasks.len());
    let merit = |&subset: &Subset| {
        let promises = jobs(subset).filter(|&job| model.tasks[job].mandatory).count();
        (promises, model.weight_of(jobs(subset)), jobs(subset).filter(|&job| was_on_time[job].is_some()).count())
    };
    let mut rest = (0..1 << count).rev().filter(|&subset| fits[subset]).max_by_key(merit)?;
    let mut sequences = vec![Vec::new(); model.machines.len()];
    for (&machine, (alone, own_parts)) in machines.iter().zip(&rounds).rev() {
        let part = own_parts[rest]?;
        sequences[machine] = alone.sequence(model, part);
        rest ^= part;
    }
    Some(Schedule::new(model, sequences))
}

/// For each subset, the earliest finish with all of it on time, and its last job then. The finish is
/// [`Timing::NEVER`] for a subset that does not fit.
struct OneMachine(Vec<(i64, usize)>);

impl OneMachine {
    fn new(model: &Model, free_from: i64) -> Self {
        let mut best = vec![(free_from, 0)];
        for subset in 1..1 << model.viable.len() {
            let ending_with = |last: usize| {
                let timing = model.timing(model.viable[last]);
                let finish = timing.finish(best[subset ^ (1 << last)].0);
                (finish <= timing.due).then_some((finish, last))
            };
            // Of equals, the job that is due last ends the sequence.
            let earliest = members(subset).rev().filter_map(ending_with).min_by_key(|&(finish, _)| finish);
            best.push(earliest.unwrap_or((Timing::NEVER, 0)));
        }
        Self(best)
    }

    fn fits(&self, subset: Subset) -> bool {
        self.0[subset].0 < Timing::NEVER
    }

    fn sequence(&self, model: &Model, mut subset: Subset) -> Vec<usize> {
        let mut sequence = Vec::new();
        while subset != 0 {
            let (_, last) = self.0[subset];
            sequence.insert(0, model.viable[last]);
            subset ^= 1 << last;
        }
        sequence
    }
}

fn members(subset: Subset) -> impl DoubleEndedIterator<Item = usize> {
    (0..FEW).filter(move |bit| subset >> bit & 1 == 1)
}

/// All subsets of `subset`, from itself down to the empty one.
fn parts(subset: Subset) -> impl Iterator<Item = Subset> {
    std::iter::successors(Some(subset), move |part| Some(part.checked_sub(1)? & subset))
}
