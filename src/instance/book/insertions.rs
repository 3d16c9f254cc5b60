//! A change to the machines' sequences as a difference, for the log. It is of jobs, or in a plant of steps.

use crate::instance::event::Insertions;
use crate::planner::subsequence::longest_rising;

/// For each machine, the numbers of what it does in running order.
pub(super) type Sequences = Vec<Vec<usize>>;

/// The fewest insertions that lead from `old` to `new`. All numbers are below `count`.
pub(super) fn difference(old: &Sequences, new: &Sequences, count: usize) -> Vec<Insertions> {
    let mut old_places = vec![None; count];
    for (machine, sequence) in old.iter().enumerate() {
        for (place, &number) in sequence.iter().enumerate() {
            old_places[number] = Some((machine, place));
        }
    }
    let for_machine = |(machine, sequence): (usize, &Vec<usize>)| {
        let mut insertions = Insertions::default();
        if *sequence == old[machine] {
            return insertions;
        }
        let old_place = |&number: &usize| match old_places[number] {
            Some((old_machine, place)) if old_machine == machine => Some(place),
            _ => None,
        };
        // The longest subsequence that is still in its old order stays. All else is inserted between.
        let mut gap = 0;
        for (&number, stays) in sequence.iter().zip(longest_rising(sequence.iter().map(old_place))) {
            if stays {
                gap += 1;
            } else {
                insertions.jobs.push(number as u32);
                insertions.gaps.push(std::mem::take(&mut gap));
            }
        }
        insertions
    };
    new.iter().enumerate().map(for_machine).collect()
}

/// `None` if the insertions are not for these machines, or have a number twice or one that is not below `count`.
pub(super) fn apply(old: Sequences, insertions: &[Insertions], count: usize) -> Option<Sequences> {
    if insertions.len() < old.len() {
        return None;
    }
    let mut is_inserted = vec![false; count];
    for number in inserted(insertions) {
        let is_seen = is_inserted.get_mut(number)?;
        if *is_seen {
            return None;
        }
        *is_seen = true;
    }
    let merge = |(old, insertions): (Vec<usize>, &Insertions)| {
        let mut staying = old.into_iter().filter(|&number| !is_inserted[number]);
        let mut new = Vec::new();
        for (&number, &gap) in insertions.jobs.iter().zip(&insertions.gaps) {
            new.extend(staying.by_ref().take(gap as usize));
            new.push(number as usize);
        }
        new.extend(staying);
        new
    };
    Some(old.into_iter().zip(insertions).map(merge).collect())
}

pub(super) fn inserted(insertions: &[Insertions]) -> impl Iterator<Item = usize> {
    insertions.iter().flat_map(|insertions| &insertions.jobs).map(|&number| number as usize)
}
