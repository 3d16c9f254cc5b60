//! Lagrangian relaxation of the rule that a job is used once.
//!
//! Each machine chooses occurrences by itself and pays the job's multiplier for each. Every job's multiplier is
//! paid back once. Whatever the multipliers, no schedule has more weight than that comes to. Subgradient rounds
//! raise the multipliers of jobs that are used twice, and lower those of jobs that are not used.

use super::Occurrence;
use crate::planner::centre::best::Best;
use crate::planner::centre::model::Model;
use crate::planner::centre::prices::Prices;
use crate::planner::centre::timing::Timing;
use crate::planner::effort::Iterations;

/// Multipliers and values are weight times this.
pub(super) const SCALE: i64 = 1 << 10;

/// All frontiers together have at most this many points, of 16 bytes each.
const MOST_POINTS: usize = 1 << 21;
const POINT_ITERATIONS: usize = 6;

/// How much of the last direction goes into the next, which keeps the multipliers from zigzagging.
const MOMENTUM: f64 = 0.7;

/// The pace is halved after so many rounds without a better bound, until it is this small.
const PATIENCE: usize = 10;
const SLOWEST_PACE: f64 = 0.01;

/// The share of the effort that is left to the labels.
const FOR_LABELS: f64 = 0.4;

/// What a machine can earn if it is free by `latest_start`.
#[derive(Clone, Copy)]
struct Point {
    latest_start: i64,
    value: i64,
}

pub(super) struct Multipliers {
    /// For each viable job.
    pub multipliers: Vec<i64>,
    points: Vec<Point>,
    /// For the occurrences from each on: their points, by falling start and rising value.
    frontiers: Vec<std::ops::Range<usize>>,
}

impl Multipliers {
    /// Lowers the bound of `best` as far as it can. `None` if that is a proof, or memory runs out.
    pub fn find(
        model: &Model,
        prices: &Prices,
        occurrences: &[Occurrence],
        best: &mut Best,
        iterations: &mut Iterations,
    ) -> Option<Self> {
        let heaviest = model.viable.iter().map(|&job| model.tasks[job].weight).max()? as f64;
        // A mandatory job must be used, so its multiplier may be negative: a reward for using it.
        let lowest_multiplier = |job: usize| if model.tasks[job].mandatory { -4.0 * heaviest } else { 0.0 };
        let allowed =
            |job: usize, multiplier: f64| multiplier.clamp(lowest_multiplier(job), model.tasks[job].weight as f64);
        let mut multipliers: Vec<_> = model.viable.iter().map(|&job| allowed(job, prices.rough_profit(job))).collect();

        // Reserving the maximum is cheap: the system provides only the pages that are written to.
        let points = Vec::with_capacity(MOST_POINTS);
        let mut this = Self { multipliers: Vec::new(), points, frontiers: vec![0..0; occurrences.len() + 1] };
        let mut least_total: Option<i64> = None;
        let mut best_multipliers = multipliers.clone();
        let mut direction = vec![0.0; multipliers.len()];
        let mut pace = 1.0;
        let mut stalled = 0;
        while pace > SLOWEST_PACE && iterations.share_left() > FOR_LABELS {
            let total = this.evaluate(model, occurrences, &multipliers, iterations)?;
            best.limit(model.round_down(total.div_euclid(SCALE)));
            if best.is_proven() {
                return None;
            }
            stalled += 1;
            if least_total.is_none_or(|least| total < least) {
                least_total = Some(total);
                stalled = 0;
                best_multipliers.clone_from(&multipliers);
            } else if stalled % PATIENCE == 0 {
                pace /= 2.0;
            }

            for (bit, uses) in this.uses(model, occurrences).into_iter().enumerate() {
                let is_free_and_unused = uses == 0 && multipliers[bit] <= lowest_multiplier(model.viable[bit]);
                let excess = if is_free_and_unused { 0.0 } else { f64::from(uses - 1) };
                direction[bit] = MOMENTUM * direction[bit] + (1.0 - MOMENTUM) * excess;
            }
            let norm: f64 = direction.iter().map(|part| part * part).sum();
            let gap = least_total.unwrap_or(total) as f64 / SCALE as f64 - best.weight as f64;
            let stride = pace * gap / norm.max(0.1);
            for (bit, multiplier) in multipliers.iter_mut().enumerate() {
                *multiplier = allowed(model.viable[bit], *multiplier + stride * direction[bit]);
            }
        }
        this.evaluate(model, occurrences, &best_multipliers, iterations)?;
        Some(this)
    }

    /// The most that a machine which is free from `time` can earn with the occurrences from `first` on.
    pub fn value(&self, first: usize, time: i64) -> i64 {
        let points = &self.points[self.frontiers[first].clone()];
        points[points.partition_point(|point| point.latest_start >= time) - 1].value
    }

    fn earning(&self, model: &Model, occurrence: &Occurrence) -> i64 {
        model.tasks[model.viable[occurrence.bit]].weight * SCALE - self.multipliers[occurrence.bit]
    }

    /// Works out the frontiers for these multipliers, from the last occurrence to the first, and returns the bound.
    fn evaluate(
        &mut self,
        model: &Model,
        occurrences: &[Occurrence],
        multipliers: &[f64],
        iterations: &mut Iterations,
    ) -> Option<i64> {
        self.multipliers = multipliers.iter().map(|multiplier| (multiplier * SCALE as f64) as i64).collect();
        self.points.clear();
        self.points.push(Point { latest_start: Timing::NEVER, value: 0 });
        self.frontiers[occurrences.len()] = 0..1;
        let mut frontier = Vec::new();
        for (at, occurrence) in occurrences.iter().enumerate().rev() {
            let later = self.frontiers[at + 1].clone();
            let earning = self.earning(model, occurrence);
            if earning <= 0 {
                self.frontiers[at] = later;
                continue;
            }
            extend(&self.points[later], occurrence.timing, earning, &mut frontier);
            iterations.spend(frontier.len() * POINT_ITERATIONS);
            if self.points.len() + frontier.len() > MOST_POINTS {
                return None;
            }
            self.frontiers[at] = self.points.len()..self.points.len() + frontier.len();
            self.points.extend(&frontier);
        }
        let earned: i64 = model.machines.iter().map(|&free_from| self.value(0, free_from)).sum();
        Some(earned + self.multipliers.iter().sum::<i64>())
    }

    /// How often each job is used when every machine makes its best choice.
    fn uses(&self, model: &Model, occurrences: &[Occurrence]) -> Vec<i32> {
        let mut uses = vec![0; self.multipliers.len()];
        for &free_from in model.machines {
            let mut time = free_from;
            for (at, occurrence) in occurrences.iter().enumerate() {
                if self.value(at, time) > self.value(at + 1, time) {
                    uses[occurrence.bit] += 1;
                    time = occurrence.timing.finish(time);
                }
            }
        }
        uses
    }
}

/// Fills `frontier` with the points of `later`, with or without one more occurrence before them.
fn extend(later: &[Point], timing: Timing, earning: i64, frontier: &mut Vec<Point>) {
    frontier.clear();
    let mut keep = |point: Point| match frontier.last_mut() {
        Some(last) if last.value >= point.value => {}
        Some(last) if last.latest_start == point.latest_start => *last = point,
        _ => frontier.push(point),
    };
    let mut without = later.iter().copied().peekable();
    let first_useful = later.partition_point(|point| point.latest_start >= timing.due) - 1;
    for point in &later[first_useful..] {
        let latest_start = timing.latest_start(point.latest_start);
        if latest_start < timing.release {
            break;
        }
        while let Some(other) = without.next_if(|other| other.latest_start >= latest_start) {
            keep(other);
        }
        keep(Point { latest_start, value: point.value + earning });
    }
    without.for_each(keep);
}
