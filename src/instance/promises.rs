//! The one place that says which promises a command has broken. Counts, metrics, the stream and the
//! printed lines all take it from the event.

use super::floor::Floor;
use super::{Instance, Staged, StagedDecision, State};

impl Instance {
    /// The ids of the jobs whose promises held when the floor was as `before`, and do not after `staged`.
    pub(super) fn newly_broken(&mut self, before: &Floor, staged: &Staged) -> Vec<String> {
        let held = |decision: &StagedDecision| match decision.previous {
            Some(State::Running) => before.running(decision.job.id()).is_some_and(|(_, running)| !running.is_broken),
            previous => previous == Some(State::Accepted),
        };
        let clock = self.floor.clock;
        let is_late = |decision: &StagedDecision| match decision.state {
            State::Done => staged.event.time.unwrap_or(clock) > decision.job.terms.due,
            state => state == State::Rejected,
        };
        let promises = || staged.decisions.iter().filter(|decision| decision.job.terms.mandatory);
        let broken = promises().filter(|decision| held(decision) && is_late(decision));
        let mut ids: Vec<_> = broken.map(|decision| decision.job.id().to_owned()).collect();

        let was_broken_at_its_start = |id: &str| promises().any(|decision| decision.job.id() == id && !held(decision));
        ids.extend(self.review_running_promises().into_iter().filter(|id| !was_broken_at_its_start(id)));
        ids
    }

    /// Notes which running promises will be late, and returns the ids of those of which that is new.
    pub(super) fn review_running_promises(&mut self) -> Vec<String> {
        let mut newly_broken = Vec::new();
        for machine in 0..self.floor.stations.len() {
            let Some(running) = &self.floor.stations[machine].running else { continue };
            let is_broken = self.site().breaks_promise(running);
            if is_broken != running.is_broken
                && let Some(running) = self.floor.on_machine(machine)
            {
                running.is_broken = is_broken;
                if is_broken {
                    newly_broken.push(running.job.id().to_owned());
                }
            }
        }
        newly_broken
    }
}
