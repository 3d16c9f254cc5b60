//! The on-time jobs of all machines: what each method of the planner makes.

use super::lane::{Lane, Opening};
use super::model::Model;
use super::timing::Timing;

#[derive(Clone, Debug)]
pub(super) struct Schedule {
    pub lanes: Vec<Lane>,
}

impl Schedule {
    /// With one sequence for each machine, whose jobs must all be on time in that order.
    pub fn new<S: IntoIterator<Item = usize>>(model: &Model, sequences: impl IntoIterator<Item = S>) -> Self {
        let timed = |job| (job, model.timing(job));
        let lane = |(&free_from, jobs): (&i64, S)| Lane::new(free_from, jobs.into_iter().map(timed));
        Self { lanes: model.machines.iter().zip(sequences).map(lane).collect() }
    }

    pub fn jobs(&self) -> impl Iterator<Item = usize> {
        self.lanes.iter().flat_map(Lane::jobs)
    }

    pub fn weight(&self, model: &Model) -> i64 {
        model.weight_of(self.jobs())
    }

    /// For each of so many jobs, its machine if it is on time.
    pub fn machines(&self, jobs: usize) -> Vec<Option<usize>> {
        let mut machines = vec![None; jobs];
        for (machine, lane) in self.lanes.iter().enumerate() {
            for job in lane.jobs() {
                machines[job] = Some(machine);
            }
        }
        machines
    }

    /// The same without its optional jobs.
    pub fn promises(&self, model: &Model) -> Self {
        let mut promises = self.clone();
        for lane in &mut promises.lanes {
            lane.retain(|placement| model.tasks[placement.job].mandatory);
        }
        promises
    }

    /// Adds a job if it makes no other late, and returns its machine. It goes where it is finished
    /// soonest, which spreads the work over the machines.
    pub fn insert(&mut self, job: usize, timing: Timing) -> Option<usize> {
        let openings = self.lanes.iter().enumerate().filter_map(|(at, lane)| Some((at, lane.best_opening(timing)?)));
        let (machine, Opening { position, .. }) =
            openings.min_by_key(|&(machine, opening)| (opening.finish, self.lanes[machine].end()))?;
        self.lanes[machine].insert(position, job, timing);
        Some(machine)
    }

    /// Adds late jobs until none fits: first the `preferred` ones, and within that by density.
    pub fn fill(&mut self, model: &Model, is_preferred: impl Fn(usize) -> bool) {
        let mut longest_fits: Vec<_> = self.lanes.iter().map(LongestFits::of).collect();
        let may_fit = |lanes: &[Lane], longest_fits: &[LongestFits], job| {
            lanes.iter().zip(longest_fits).any(|(lane, longest_fits)| longest_fits.may_take(lane, model.timing(job)))
        };
        let machines = self.machines(model.tasks.len());
        let late = model.viable.iter().copied().filter(|&job| machines[job].is_none());
        let mut candidates: Vec<_> = late.filter(|&job| may_fit(&self.lanes, &longest_fits, job)).collect();
        candidates.sort_by(|&a, &b| is_preferred(b).cmp(&is_preferred(a)).then_with(|| model.by_density(a, b)));
        for job in candidates {
            if may_fit(&self.lanes, &longest_fits, job)
                && let Some(machine) = self.insert(job, model.timing(job))
            {
                longest_fits[machine] = LongestFits::of(&self.lanes[machine]);
            }
        }
    }
}

/// For each position of a lane, the longest job that fits there or earlier. It rules out most late
/// jobs without a scan.
struct LongestFits(Vec<i64>);

impl LongestFits {
    fn of(lane: &Lane) -> Self {
        let mut longest = 0;
        let up_to = |position| {
            longest = (lane.needed_at(position) - lane.free_at(position)).max(longest);
            longest
        };
        Self((0..=lane.placements().len()).map(up_to).collect())
    }

    fn may_take(&self, lane: &Lane, timing: Timing) -> bool {
        self.0[lane.position_at(timing.due - timing.length)] >= timing.length
    }
}
