//! Where the search looks next. The prices guide it: to late jobs that would make a profit, and to jobs
//! on time that make little.

use super::excerpt::Excerpt;
use crate::planner::centre::lane::Lane;
use crate::planner::centre::model::Model;
use crate::planner::centre::schedule::Schedule;
use crate::planner::rng::Rng;

// The size of an excerpt. Half or twice as much of any part does about as well.
const MOST_MACHINES: usize = 4;
const JOBS_NEARBY: usize = 10;
const JOBS_ELSEWHERE: usize = 8;
const UNPROFITABLE_JOBS: usize = 7;
const MORE_LATE_JOBS: usize = 7;

pub(super) struct Chooser<'a> {
    model: &'a Model<'a>,
    profits: &'a [f64],
    /// The viable jobs that are late, by falling profit.
    late: Vec<usize>,
}

/// Some machines, and which of their jobs are set free.
struct Selection<'a> {
    lanes: Vec<&'a Lane>,
    is_free: Vec<Vec<bool>>,
}

impl Selection<'_> {
    fn free_around(&mut self, lane: usize, time: i64, count: usize) {
        let first = self.lanes[lane].position_at(time).saturating_sub(count / 2);
        for is_free in self.is_free[lane].iter_mut().skip(first).take(count) {
            *is_free = true;
        }
    }

    fn free_on_all_machines(&mut self, time: i64, count: usize) {
        for lane in 0..self.lanes.len() {
            self.free_around(lane, time, count.div_ceil(self.lanes.len()));
        }
    }
}

impl<'a> Chooser<'a> {
    pub fn new(model: &'a Model, profits: &'a [f64], schedule: &Schedule) -> Self {
        let machines = schedule.machines(model.tasks.len());
        let mut chooser = Self { model, profits, late: Vec::new() };
        chooser.replace_late_jobs(&[], model.viable.iter().copied().filter(|&job| machines[job].is_none()).collect());
        chooser
    }

    pub fn replace_late_jobs(&mut self, old: &[usize], new: Vec<usize>) {
        self.late.retain(|job| !old.contains(job));
        self.late.extend(new);
        self.late.sort_by(|&a, &b| self.profits[b].total_cmp(&self.profits[a]).then(a.cmp(&b)));
    }

    /// `None` if no job is late that could be on time.
    pub fn excerpt(&self, schedule: &Schedule, rng: &mut Rng) -> Option<Excerpt> {
        let mut machines: Vec<_> = (0..schedule.lanes.len()).collect();
        rng.shuffle(&mut machines);
        machines.truncate(2 + rng.below(MOST_MACHINES - 1));
        let lanes: Vec<_> = machines.iter().map(|&machine| &schedule.lanes[machine]).collect();
        let is_free = lanes.iter().map(|lane| vec![false; lane.placements().len()]).collect();
        let mut selection = Selection { lanes, is_free };

        // The jobs round a time at which a promising late job could run, and round some other time.
        let mut late = vec![rng.early(&self.late)?];
        let time = self.time_for(late[0], rng);
        selection.free_on_all_machines(time, JOBS_NEARBY);
        let other = self.model.viable[rng.below(self.model.viable.len())];
        selection.free_on_all_machines(self.time_for(other, rng), JOBS_ELSEWHERE);

        // More late jobs, half of which could run at the first time too. Each gets a place to go.
        let could_run = |&job: &usize| (self.model.timing(job).release..=self.model.timing(job).due).contains(&time);
        let nearby: Vec<_> = self.late.iter().copied().filter(could_run).take(64).collect();
        for jobs in [&nearby, &self.late].into_iter().cycle().take(MORE_LATE_JOBS) {
            if let Some(job) = rng.early(jobs)
                && !late.contains(&job)
            {
                late.push(job);
                selection.free_around(rng.below(machines.len()), self.time_for(job, rng), 1);
            }
        }

        for _ in 0..UNPROFITABLE_JOBS {
            let lane = rng.below(machines.len());
            if let Some(position) = self.unprofitable_job(selection.lanes[lane], rng) {
                selection.is_free[lane][position] = true;
            }
        }
        Some(Excerpt::new(schedule, machines, &selection.is_free, late, self.model.tasks.len()))
    }

    /// A time in the job's window, most often near its end.
    fn time_for(&self, job: usize, rng: &mut Rng) -> i64 {
        let timing = self.model.timing(job);
        let slack = timing.due - timing.release - timing.length;
        timing.due - timing.length / 2 - (slack as f64 * rng.small_share()) as i64
    }

    /// The position of the job with the least profit in a sample.
    fn unprofitable_job(&self, lane: &Lane, rng: &mut Rng) -> Option<usize> {
        let placements = lane.placements();
        let profit = |at: usize| self.profits[placements[at].job];
        let sample_size = rng.below(placements.len().min(200) + 1);
        let sample = (0..sample_size).map(|_| rng.below(placements.len()));
        sample.min_by(|&a, &b| profit(a).total_cmp(&profit(b)))
    }
}
