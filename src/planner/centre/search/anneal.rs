//! Ruin and recreate on an excerpt: take a few jobs out, put back whichever fit, and go on from there
//! unless that is much worse.

use super::excerpt::Excerpt;
use crate::planner::annealing::{Annealing, ROUNDING};
use crate::planner::centre::model::Model;
use crate::planner::centre::schedule::Schedule;
use crate::planner::rng::Rng;

const ROUNDS: usize = 60;

/// At most so many neighbours are taken out of one machine.
const LONGEST_RUIN: usize = 4;

/// By how much of a job's weight a round may at first be worse, and still be gone on from.
const TOLERANCE: f64 = 0.2;

/// Of two schedules with the same weight, the one that takes cheaper time is nearer to a gain. So this
/// share of the price of its time is taken off a job's worth.
const PRICE_SHARE: f64 = 0.3;

/// Far above any weight, and finite, so that the random factor still shuffles the mandatory jobs.
const MANDATORY_PRIORITY: f64 = 1e30;

/// The best schedule that was found. It has at least the excerpt's weight.
pub(super) struct Found {
    pub schedule: Schedule,
    pub late: Vec<usize>,
    /// How much more weight it has on time than the excerpt had.
    pub gain: i64,
    pub iterations: usize,
}

#[derive(Clone)]
struct Candidate {
    schedule: Schedule,
    late: Vec<usize>,
}

impl Candidate {
    fn copy_from(&mut self, other: &Self) {
        self.schedule.lanes.clone_from(&other.schedule.lanes);
        self.late.clone_from(&other.late);
    }
}

struct Annealer<'a> {
    model: &'a Model<'a>,
    excerpt: &'a Excerpt,
    rng: &'a mut Rng,
    iterations: usize,
}

pub(super) fn solve(model: &Model, profits: &[f64], excerpt: &Excerpt, rng: &mut Rng) -> Found {
    let worth = |&job: &usize| {
        let weight = model.tasks[job].weight as f64;
        weight - PRICE_SHARE * (weight - profits[job]).min(2.0 * weight)
    };
    let loss = |candidate: &Candidate| candidate.late.iter().map(worth).sum::<f64>();
    let late_weight = |candidate: &Candidate| model.weight_of(candidate.late.iter().copied());
    let lightest = excerpt.late.iter().map(|&job| model.tasks[job].weight).min().unwrap_or(1);
    let annealing = Annealing { tolerance: TOLERANCE * lightest as f64, rounds: ROUNDS };

    let mut current = Candidate { schedule: excerpt.schedule.clone(), late: excerpt.late.clone() };
    let mut best = current.clone();
    let mut trial = current.clone();
    let first_late_weight = late_weight(&current);
    let mut least_late_weight = first_late_weight;
    let mut current_loss = loss(&current);
    let mut least_loss = current_loss;
    let mut annealer = Annealer { model, excerpt, rng, iterations: 0 };

    for rounds_left in (0..ROUNDS).rev() {
        trial.copy_from(&current);
        annealer.ruin(&mut trial);
        if !annealer.recreate(&mut trial) {
            continue;
        }
        let trial_late_weight = late_weight(&trial);
        let trial_loss = loss(&trial);
        if (trial_late_weight, trial_loss) <= (least_late_weight, least_loss + ROUNDING) {
            least_late_weight = trial_late_weight;
            least_loss = trial_loss;
            best.copy_from(&trial);
        }
        if annealing.accepts(trial_loss, current_loss, rounds_left, annealer.rng) {
            std::mem::swap(&mut current, &mut trial);
            current_loss = trial_loss;
        }
    }
    let gain = first_late_weight - least_late_weight;
    Found { schedule: best.schedule, late: best.late, gain, iterations: annealer.iterations }
}

impl Annealer<'_> {
    /// Takes out a few neighbours, then some that run at the same time, and perhaps one from elsewhere.
    fn ruin(&mut self, candidate: &mut Candidate) {
        let lanes = candidate.schedule.lanes.len();
        let first = self.rng.below(lanes);
        let time = self.some_time(candidate, first);
        self.take_out(candidate, first, time, LONGEST_RUIN);
        if lanes > 1 && !self.rng.one_in(4) {
            let second = (first + 1 + self.rng.below(lanes - 1)) % lanes;
            self.take_out(candidate, second, time, LONGEST_RUIN);
        }
        if self.rng.one_in(2) {
            let third = self.rng.below(lanes);
            let time = self.some_time(candidate, third);
            self.take_out(candidate, third, time, 1);
        }
    }

    fn some_time(&mut self, candidate: &Candidate, lane: usize) -> i64 {
        let lane = &candidate.schedule.lanes[lane];
        lane.free_at(self.rng.below(lane.placements().len().max(1)))
    }

    /// Takes out the first jobs that are unfinished at `time`: from one to `most` of them.
    fn take_out(&mut self, candidate: &mut Candidate, lane: usize, time: i64, most: usize) {
        let most_late = candidate.late.len() + 1 + self.rng.below(most);
        let lane = &mut candidate.schedule.lanes[lane];
        self.iterations += 6 * lane.placements().len() + 50;
        lane.retain(|placement| {
            let goes = placement.finish > time && candidate.late.len() < most_late && self.excerpt.is_job(placement);
            if goes {
                candidate.late.push(placement.job);
            }
            !goes
        });
    }

    /// Puts in what fits. Fails if a mandatory job does not.
    fn recreate(&mut self, candidate: &mut Candidate) -> bool {
        for (_, job) in self.by_priority(&mut candidate.late) {
            if !self.insert(&mut candidate.schedule, job) {
                if self.model.tasks[job].mandatory {
                    return false;
                }
                candidate.late.push(job);
            }
        }
        true
    }

    /// Takes the jobs, with the mandatory ones first and the others roughly by density or by weight.
    fn by_priority(&mut self, late: &mut Vec<usize>) -> Vec<(f64, usize)> {
        let by_weight = self.rng.one_in(4);
        let with_priority = |job: usize| {
            let task = &self.model.tasks[job];
            let priority = match (task.mandatory, by_weight) {
                (true, _) => MANDATORY_PRIORITY,
                (false, true) => task.weight as f64,
                (false, false) => task.weight as f64 / (task.timing.length + 1) as f64,
            };
            (priority * (2.0 + self.rng.share()), job)
        };
        let mut queue: Vec<_> = late.drain(..).map(with_priority).collect();
        queue.sort_unstable_by(|a, b| b.0.total_cmp(&a.0).then(a.1.cmp(&b.1)));
        if self.rng.one_in(3) && !queue.is_empty() {
            let jumps_the_queue = self.rng.below(queue.len());
            queue[..=jumps_the_queue].rotate_right(1);
        }
        queue
    }

    /// Puts a job in the best of its openings, a few of which are passed over by chance.
    fn insert(&mut self, schedule: &mut Schedule, job: usize) -> bool {
        let timing = self.model.timing(job);
        let mut best = None;
        for (machine, lane) in schedule.lanes.iter().enumerate() {
            self.iterations += lane.placements().len() + 30;
            for opening in lane.openings(timing) {
                let is_passed_over = self.rng.one_in(16);
                let slack = lane.needed_at(opening.position).min(timing.due) - opening.finish;
                let cost = (is_passed_over, lane.cost(timing, opening), slack);
                if best.is_none_or(|(least, _, _)| cost < least) {
                    best = Some((cost, machine, opening.position));
                }
            }
        }
        let Some((_, machine, position)) = best else { return false };
        self.iterations += 4 * schedule.lanes[machine].placements().len() + 30;
        schedule.lanes[machine].insert(position, job, timing);
        true
    }
}
