//! A price for each tick of machine time, and the bound that follows from it.
//!
//! Let a job's *profit* be its weight less its length at the lowest price between its release and its
//! due date. A plan's weight is then at most the worth of all machine time, plus the profits of its
//! jobs. That holds for any prices at all, so rounding them cannot make the bound wrong. It is least
//! with the relaxation's prices: a tick costs the most that a cut in a window round it gave up.

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use super::model::Model;
use super::relaxation::{Cut, Relaxation};
use super::timing::Timing;

/// Weight in fixed point, with [`Prices::shift`] bits of fraction.
pub(super) type Worth = i128;

pub(super) struct Prices {
    pub shift: u32,
    /// By job number. It is 0 for a job that is not viable.
    pub profits: Vec<Worth>,
    /// No plan is worth more.
    pub total: Worth,
    /// They cover all time, in order.
    periods: Vec<Period>,
}

#[derive(Clone, Copy)]
struct Period {
    to: i64,
    price: Worth,
    /// The worth of the machines' time from `to` on.
    worth_after: Worth,
}

impl Prices {
    /// The mandatory jobs must fit.
    pub fn new(model: &Model, relaxation: &Relaxation) -> Self {
        let shift = precision(model, &relaxation.cuts);
        let price = |job| (Worth::from(model.weight_of([job])) << shift) / Worth::from(model.timing(job).length);

        let mut periods = vec![Period { to: Timing::NEVER, price: 0, worth_after: 0 }];
        let mut worth = 0;
        for (from, to, job) in costliest_cuts(&relaxation.cuts) {
            let price = job.map_or(0, price);
            periods.push(Period { to, price, worth_after: worth });
            worth += price * Worth::from(relaxation.capacity.by(to) - relaxation.capacity.by(from));
        }
        periods.reverse();

        let mut prices = Self { shift, profits: profits(model, &periods, shift), total: 0, periods };
        prices.total = worth + model.viable.iter().map(|&job| prices.best_profit(model, job)).sum::<Worth>();
        prices
    }

    /// No plan has more weight.
    pub fn bound(&self, model: &Model) -> i64 {
        self.weight(model, self.total)
    }

    /// The most weight that a plan of this worth can have.
    pub fn weight(&self, model: &Model, worth: Worth) -> i64 {
        model.round_down((worth >> self.shift).clamp(0, Timing::NEVER.into()) as i64)
    }

    /// A job that would lose is left out, unless it is mandatory.
    pub fn best_profit(&self, model: &Model, job: usize) -> Worth {
        if model.tasks[job].mandatory { self.profits[job] } else { self.profits[job].max(0) }
    }

    /// A job's profit in plain weight, to guide a search by.
    pub fn rough_profit(&self, job: usize) -> f64 {
        self.profits[job] as f64 / (1_u128 << self.shift) as f64
    }

    /// The price of the tick before `time`, and the worth of one machine's time from then on.
    pub fn at(&self, time: i64) -> (Worth, Worth) {
        let period = self.periods[self.periods.partition_point(|period| period.to < time)];
        (period.price, period.worth_after + period.price * Worth::from(period.to - time))
    }
}

/// As many bits of fraction as leave room for any time, or all the work, at the highest price.
fn precision(model: &Model, cuts: &[Cut]) -> u32 {
    let highest_price = cuts.iter().min_by_key(|cut| cut.rank).map_or(0, |cut| {
        let task = model.tasks[cut.job];
        task.weight / task.timing.length
    });
    let work: i64 = model.viable.iter().map(|&job| model.timing(job).length).sum();
    let most = Worth::from(highest_price + 1) * Worth::from(work.max(1 << 52));
    (120 - most.ilog2()).min(64)
}

/// Going back in time: periods as (from, to, job), each with the best-ranked job that was cut in a
/// window round it, if any was.
fn costliest_cuts(cuts: &[Cut]) -> Vec<(i64, i64, Option<usize>)> {
    let mut periods: Vec<(i64, i64, Option<usize>)> = Vec::new();
    let mut earlier = cuts.iter().rev().peekable();
    let mut covering = BinaryHeap::new();
    let Some(mut to) = cuts.last().map(|cut| cut.to) else { return periods };
    loop {
        while let Some(cut) = earlier.next_if(|cut| cut.to >= to) {
            covering.push((Reverse(cut.rank), cut.from, cut.job));
        }
        while covering.peek().is_some_and(|&(_, from, _)| from >= to) {
            covering.pop();
        }
        let (costliest_from, job) = covering.peek().map(|&(_, from, job)| (from, job)).unzip();
        let Some(from) = costliest_from.max(earlier.peek().map(|cut| cut.to)) else {
            periods.push((to, to, None));
            return periods;
        };
        match periods.last_mut() {
            Some((later_from, _, same)) if *same == job => *later_from = from,
            _ => periods.push((from, to, job)),
        }
        to = from;
    }
}

fn profits(model: &Model, periods: &[Period], shift: u32) -> Vec<Worth> {
    let mut profits = vec![0; model.tasks.len()];
    // The periods up to the job's due date that are cheaper than all later ones among them.
    let mut cheapest = Vec::<Period>::new();
    let mut later = periods.iter();
    for &job in &model.viable {
        let timing = model.timing(job);
        while cheapest.last().is_none_or(|period| period.to < timing.due)
            && let Some(&next) = later.next()
        {
            cheapest.truncate(cheapest.partition_point(|period| period.price < next.price));
            cheapest.push(next);
        }
        let in_window = cheapest.get(cheapest.partition_point(|period| period.to <= timing.release));
        let cost = in_window.map_or(0, |period| period.price) * Worth::from(timing.length);
        profits[job] = (Worth::from(model.tasks[job].weight) << shift) - cost;
    }
    profits
}
