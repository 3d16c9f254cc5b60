//! Where no textbook says what the plan must be, an embedded instance does. It gets the same writes in the
//! same order, and meets no fault. So it differs if a restart has forgotten anything that bears on a plan.

use dueline::instance::{Command, Instance};

use super::check::{History, Verdict, require};
use crate::support::wire::*;

/// `written` has every write with its event, by revision.
pub fn check(history: &History, written: &[(&Command, &Event)]) -> Verdict {
    let (mut twin, _) = Instance::new(history.subject.settings(), Vec::new(), 0).unwrap();
    for &(write, event) in written {
        let revision = event.revision;
        let expected = twin.apply(write.clone()).map_err(|refusal| format!("plan: at {revision}, {refusal}"))?;
        let decisions = event.decisions.iter().map(|it| (&it.job.as_ref().unwrap().id, format!("{:?}", it.state())));
        let is_same = decisions.eq(expected.decisions.iter().map(|it| (&it.job.id, format!("{:?}", it.state))));
        require(is_same, || format!("plan: revision {revision} has other decisions than without faults"))?;

        let claim = event.plan.as_ref().map(|plan| (plan.accepted_weight, plan.weight_bound, plan.moved_count));
        let expected = expected.plan.map(|plan| (plan.accepted_weight, plan.weight_bound, plan.moved as u64));
        require(claim == expected, || format!("plan: revision {revision} says {claim:?}, and not {expected:?}"))?;
    }

    let places = history.plan.iter().map(|row| {
        let steps: Vec<_> = row.steps.iter().map(|it| (it.machine.clone(), it.start, it.pinned)).collect();
        (row.job.as_ref().unwrap().id.clone(), row.machine.clone(), row.start, row.finish, steps)
    });
    let expected = twin.plan().map(|row| {
        let steps: Vec<_> = row.steps.into_iter().map(|it| (it.machine, it.start, it.pinned)).collect();
        (row.job.id, row.machine, row.start, row.finish, steps)
    });
    require(places.eq(expected), || "plan: the schedule is not the one without faults".to_owned())
}
