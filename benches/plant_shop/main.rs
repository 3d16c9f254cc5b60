//! A busy job shop, simulated: how many orders are late and by how much, if it follows a plant's plan.
//!
//! Six machines work at 90% load. Orders come at random, visit one to six of them, and have 10 to 25 days'
//! notice. Steps have lognormal lengths of four hours on average, and take up to 20% more or less than was
//! planned. A day has eight hours.

mod floor;
mod lists;
mod rules;

use dueline::instance::Rescheduling;

use floor::{DAY, HOUR, Order};
use rules::{ByDueDate, ByPlan};

const ORDERS: usize = 4000;
const SEEDS: u64 = 5;

/// Prints the means over all seeds. `simulate` gives the delays of the late orders, in days.
fn report(name: &str, mut simulate: impl FnMut(&[Order]) -> Vec<f64>) {
    let runs: Vec<_> = (1..=SEEDS).map(|seed| simulate(&floor::orders(ORDERS, seed))).collect();
    let mean = |figure: fn(&[f64]) -> f64| runs.iter().map(|delays| figure(delays)).sum::<f64>() / SEEDS as f64;
    let late = mean(|delays| 100.0 * delays.len() as f64 / ORDERS as f64);
    let delay = mean(|delays| delays.iter().sum::<f64>() / delays.len().max(1) as f64);
    let worst = mean(|delays| delays.iter().copied().fold(0.0, f64::max));
    println!("| {name} | {late:.1}% | {delay:.0} days | {worst:.0} days |");
}

fn main() {
    println!("| rule | orders late | their mean delay | the worst |\n|---|---|---|---|");
    report("earliest due date first", |orders| floor::run(orders, &mut ByDueDate::default()));

    let mut new_dates = Rescheduling::after(10 * DAY);
    new_dates.margin = 4 * HOUR;
    let mut moves = lists::Moves::default();
    report("the plan, with new dates after 10 days", |orders| {
        floor::run(orders, &mut ByPlan::new(new_dates, &mut moves))
    });
    println!();
    moves.print();
}
