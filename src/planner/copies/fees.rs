//! Lagrangian relaxation of the rule that a job is used once.
//!
//! Each machine chooses copies by itself and pays a fee for each, and every job's fee is paid back once.
//! Whatever the fees, no schedule has more weight than that comes to. Subgradient steps raise the fees of
//! jobs that are used twice, and lower those of jobs that are not used.

use super::JobCopy;
use crate::planner::best::Best;
use crate::planner::effort::Steps;
use crate::planner::model::Model;
use crate::planner::prices::Prices;
use crate::planner::timing::Timing;

/// Fees and values are weight times this.
pub(super) const SCALE: i64 = 1 << 10;

/// All frontiers together have at most this many points, of 16 bytes each.
const MOST_POINTS: usize = 1 << 21;
const POINT_STEPS: usize = 6;

/// How much of the last direction goes into the next, which keeps the fees from zigzagging.
const MOMENTUM: f64 = 0.7;

/// The pace is halved after so many steps without a better bound, until it is this small.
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

pub(super) struct Fees {
    /// For each viable job.
    pub fees: Vec<i64>,
    points: Vec<Point>,
    /// For the copies from each on: their points, by falling start and rising value.
    frontiers: Vec<std::ops::Range<usize>>,
}

impl Fees {
    /// Lowers the bound of `best` as far as it can. `None` if that is a proof, or memory runs out.
    pub fn find(
        model: &Model,
        prices: &Prices,
        copies: &[JobCopy],
        best: &mut Best,
        steps: &mut Steps,
    ) -> Option<Self> {
        let heaviest = model.viable.iter().map(|&job| model.tasks[job].weight).max()? as f64;
        // A mandatory job must be used, so it may be paid for that.
        let lowest_fee = |job: usize| if model.tasks[job].mandatory { -4.0 * heaviest } else { 0.0 };
        let allowed = |job: usize, fee: f64| fee.clamp(lowest_fee(job), model.tasks[job].weight as f64);
        let mut fees: Vec<_> = model.viable.iter().map(|&job| allowed(job, prices.rough_profit(job))).collect();

        // Memory that is never written to is not taken.
        let points = Vec::with_capacity(MOST_POINTS);
        let mut this = Self { fees: Vec::new(), points, frontiers: vec![0..0; copies.len() + 1] };
        let (mut least, mut best_fees) = (i64::MAX, fees.clone());
        let (mut direction, mut pace, mut stalled) = (vec![0.0; fees.len()], 1.0, 0);
        while pace > SLOWEST_PACE && steps.share_left() > FOR_LABELS {
            let total = this.charge(model, copies, &fees, steps)?;
            best.limit(model.round_down(total.div_euclid(SCALE)));
            if best.is_proven() {
                return None;
            }
            stalled += 1;
            if total < least {
                (least, stalled) = (total, 0);
                best_fees.clone_from(&fees);
            } else if stalled % PATIENCE == 0 {
                pace /= 2.0;
            }

            for (bit, uses) in this.uses(model, copies).into_iter().enumerate() {
                let is_free_and_unused = uses == 0 && fees[bit] <= lowest_fee(model.viable[bit]);
                let excess = if is_free_and_unused { 0.0 } else { f64::from(uses - 1) };
                direction[bit] = MOMENTUM * direction[bit] + (1.0 - MOMENTUM) * excess;
            }
            let norm: f64 = direction.iter().map(|part| part * part).sum();
            let step = pace * (least as f64 / SCALE as f64 - best.weight as f64) / norm.max(0.1);
            for (bit, fee) in fees.iter_mut().enumerate() {
                *fee = allowed(model.viable[bit], *fee + step * direction[bit]);
            }
        }
        this.charge(model, copies, &best_fees, steps)?;
        Some(this)
    }

    /// The most that a machine which is free from `time` can earn with the copies from `first` on.
    pub fn value(&self, first: usize, time: i64) -> i64 {
        let points = &self.points[self.frontiers[first].clone()];
        points[points.partition_point(|point| point.latest_start >= time) - 1].value
    }

    fn earning(&self, model: &Model, copy: &JobCopy) -> i64 {
        model.tasks[model.viable[copy.bit]].weight * SCALE - self.fees[copy.bit]
    }

    /// Works out the frontiers for these fees, from the last copy to the first, and returns the bound.
    fn charge(&mut self, model: &Model, copies: &[JobCopy], fees: &[f64], steps: &mut Steps) -> Option<i64> {
        self.fees = fees.iter().map(|fee| (fee * SCALE as f64) as i64).collect();
        self.points.clear();
        self.points.push(Point { latest_start: Timing::NEVER, value: 0 });
        self.frontiers[copies.len()] = 0..1;
        let mut frontier = Vec::new();
        for (at, copy) in copies.iter().enumerate().rev() {
            let (later, earning) = (self.frontiers[at + 1].clone(), self.earning(model, copy));
            if earning <= 0 {
                self.frontiers[at] = later;
                continue;
            }
            extend(&self.points[later], copy.timing, earning, &mut frontier);
            steps.spend(frontier.len() * POINT_STEPS);
            if self.points.len() + frontier.len() > MOST_POINTS {
                return None;
            }
            self.frontiers[at] = self.points.len()..self.points.len() + frontier.len();
            self.points.extend(&frontier);
        }
        let earned: i64 = model.machines.iter().map(|&free_from| self.value(0, free_from)).sum();
        Some(earned + self.fees.iter().sum::<i64>())
    }

    /// How often each job is used when every machine makes its best choice.
    fn uses(&self, model: &Model, copies: &[JobCopy]) -> Vec<i32> {
        let mut uses = vec![0; self.fees.len()];
        for &free_from in model.machines {
            let mut time = free_from;
            for (at, copy) in copies.iter().enumerate() {
                if self.value(at, time) > self.value(at + 1, time) {
                    uses[copy.bit] += 1;
                    time = copy.timing.finish(time);
                }
            }
        }
        uses
    }
}

/// Fills `frontier` with the points of `later`, with or without one more copy before them.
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
