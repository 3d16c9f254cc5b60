//! Which of a file's promises can hold.

use crate::instance::{Command, Edits, Error, Instance, Job, State};

/// Promises that cannot hold beside the others.
pub(super) struct Unkeepable {
    /// The fewest that have to go.
    pub ids: Vec<String>,
    /// What the instance would say to them all.
    pub refusal: Error,
}

/// Weighs `new` promises on the machines of `instance`, beside those that it has `kept` and will keep.
pub(super) fn weigh(instance: &Instance, kept: Vec<Job>, mut new: Vec<Job>) -> Result<Option<Unkeepable>, Error> {
    if new.is_empty() {
        return Ok(None);
    }
    let adding = |add| Command::Edit(Edits { add, ..Edits::default() });
    let mut settings = instance.settings();
    settings.require_edd_order = false;
    let mut trial = Instance::restore(settings, instance.status(), Vec::new())?;
    trial.apply(adding(kept))?;
    let refusal = match trial.apply(adding(new.clone())) {
        Err(refusal @ Error::MandatoryInfeasible { .. }) => refusal,
        other => return other.map(|_| None),
    };
    // As optional jobs, the most that fit are accepted.
    for job in &mut new {
        (job.mandatory, job.weight) = (false, 1);
    }
    let late = trial.apply(adding(new))?.decisions.into_iter().filter(|decision| decision.state == State::Rejected);
    Ok(Some(Unkeepable { ids: late.map(|decision| decision.job.id).collect(), refusal }))
}
