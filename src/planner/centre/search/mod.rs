//! Large neighbourhood search: set a few jobs free, plan them anew, and keep the result if it is better.
//!
//! `choose.rs` says where to look, `excerpt.rs` makes a small problem of that, and `anneal.rs` solves it.
//!
//! Some thirty jobs are set free, chosen by their profits, and each run of the others is merged into one block.
//! A few free jobs are taken out and what fits is put back, 60 times over. Blocks may shift, so a job that is
//! dropped in one place makes room in another.

mod anneal;
mod choose;
mod excerpt;

use super::best::Best;
use super::calm;
use super::model::Model;
use super::prices::Prices;
use crate::planner::effort::Iterations;
use crate::planner::rng::Rng;
use choose::Chooser;

/// Which changes the search may make.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Moves {
    /// Also those that keep the weight. They lead to many of the gains.
    Any,
    /// Only those that gain weight, so that a plan which is in use changes no more than it must.
    Gaining,
}

pub(super) fn improve(model: &Model, prices: &Prices, best: &mut Best, moves: Moves, iterations: &mut Iterations) {
    let profits: Vec<_> = (0..model.tasks.len()).map(|job| prices.rough_profit(job)).collect();
    // Seeded by the problem, so that one write after another does not look in the same places.
    let mut rng = Rng::new((best.weight as u64) << 20 ^ model.tasks.len() as u64);
    let mut chooser = Chooser::new(model, &profits, &best.schedule);

    while !best.is_proven()
        && let Some(excerpt) = chooser.excerpt(&best.schedule, &mut rng)
    {
        let found = anneal::solve(model, &profits, &excerpt, &mut rng);
        if found.gain > 0 || moves == Moves::Any {
            let schedule = match moves {
                Moves::Any => found.schedule,
                Moves::Gaining => calm::resemble(&excerpt.schedule, found.schedule, excerpt.numbers()),
            };
            excerpt.write_back(&schedule, &mut best.schedule);
            best.weight += found.gain;
            chooser.replace_late_jobs(&excerpt.late, found.late);
        }
        if !iterations.spend(found.iterations + excerpt.iterations) {
            return;
        }
    }
}
