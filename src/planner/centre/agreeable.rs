//! The two cases of one machine in which step 3 of Algorithm 1 stays exact, mandatory jobs included.
//!
//! - **Lawler's:** no releases, and no shorter job weighs less. Of equally long jobs, the lighter is
//!   dropped first.
//! - **Kise, Ibaraki and Mine's:** equal weights, and no job that is released later is due earlier.
//!   Work that is done before the next release is in nobody's way. So the wait for a release is taken
//!   off the shortest jobs, and the job to drop is the one with the most work left.
//!
//! In both, the k first jobs of `open` are the best way to have k of them on time, for every k.

use std::cmp::Reverse;
use std::collections::BTreeSet;

use super::model::Model;
use super::schedule::Schedule;

/// The best schedule, if the problem is one of those cases. Its mandatory jobs must fit.
pub(super) fn solve(model: &Model) -> Option<Schedule> {
    if !model.has_fixed_order() || !(has_equal_weights(model) || is_lawlers_case(model)) {
        return None;
    }
    // The optional jobs that are on time so far, each with the work that is left of it.
    let mut open = BTreeSet::new();
    let mut open_work = 0;
    // When the machine would be free without them.
    let mut free = model.machines[0];
    let mut is_dropped = vec![false; model.tasks.len()];

    for &job in &model.viable {
        let task = model.tasks[job];
        let timing = model.timing(job);
        while free < timing.release
            && let Some((left, weight, shortest)) = open.pop_first()
        {
            let done = (timing.release - free).min(left);
            free += done;
            open_work -= done;
            if done < left {
                open.insert((left - done, weight, shortest));
            }
        }
        free = free.max(timing.release);

        if task.mandatory {
            free += timing.length;
        } else {
            open.insert((timing.length, Reverse(task.weight), job));
            open_work += timing.length;
        }
        while free + open_work > timing.due {
            let (left, _, longest) = open.pop_last()?;
            open_work -= left;
            is_dropped[longest] = true;
        }
    }
    Some(Schedule::new(model, [model.viable.iter().copied().filter(|&job| !is_dropped[job])]))
}

fn optional<'a>(model: &'a Model) -> impl Iterator<Item = (i64, Reverse<i64>)> + 'a {
    let tasks = model.viable.iter().map(|&job| &model.tasks[job]);
    tasks.filter(|task| !task.mandatory).map(|task| (task.timing.length, Reverse(task.weight)))
}

fn has_equal_weights(model: &Model) -> bool {
    optional(model).all(|(_, Reverse(weight))| weight == model.weight_unit)
}

fn is_lawlers_case(model: &Model) -> bool {
    // Most books fail within their first few jobs, and need no sorting of the rest.
    let agree = |count| {
        let mut jobs: Vec<_> = optional(model).take(count).collect();
        jobs.sort_unstable();
        jobs.is_sorted_by_key(|&(_, weight)| weight)
    };
    model.viable.iter().all(|&job| model.timing(job).release == model.machines[0]) && agree(16) && agree(usize::MAX)
}
