//! One run of the planner: a valid schedule first, and then the method that suits the problem.

use super::best::Best;
use super::model::Model;
use super::prices::Prices;
use super::relaxation::Relaxation;
use super::room::Room;
use super::schedule::Schedule;
use super::search::{self, Moves};
use super::{Effort, Error, Plan, Problem, Solution};
use super::{agreeable, calm, dispatch, exhaustive, knapsack, occurrences, repair};
use crate::planner::effort::Iterations;

/// A schedule from scratch moves nearly every job. So it replaces the one to start from only if it gains
/// more than one part in this many.
const WORTH_STARTING_OVER: i64 = 200;

/// The arguments of [`solve`](super::solve), and what else a live order book knows.
#[derive(Clone, Copy)]
pub(crate) struct Solver<'a> {
    pub problem: &'a Problem,
    pub effort: Effort,
    pub start: Option<&'a Plan>,
    /// A plan of the mandatory jobs alone, to fall back on.
    pub promises: Option<&'a Plan>,
    /// No plan has more weight.
    pub known_bound: Option<i64>,
    /// A plan with this much weight needs no search.
    pub sufficient_weight: Option<i64>,
    /// Is told now and then which share of the effort is used up.
    pub progress: &'a dyn Fn(f64),
}

/// The jobs that are on time, with their weight and the bound.
pub(crate) struct Outcome {
    /// Without late jobs.
    pub plan: Plan,
    pub weight: i64,
    pub bound: i64,
}

/// No plan was found with all mandatory jobs on time. The fields are those of [`Error::MandatoryInfeasible`].
#[derive(Debug)]
pub(crate) struct LatePromise {
    pub job: usize,
    pub shortfall: i64,
    pub proven: bool,
}

impl From<LatePromise> for Error {
    fn from(LatePromise { job, shortfall, proven }: LatePromise) -> Self {
        Self::MandatoryInfeasible { job, shortfall, proven }
    }
}

impl<'a> Solver<'a> {
    pub fn new(problem: &'a Problem, effort: Effort, start: Option<&'a Plan>) -> Self {
        Self { problem, effort, start, promises: None, known_bound: None, sufficient_weight: None, progress: &|_| () }
    }

    pub(super) fn solve(self) -> Result<Solution, Error> {
        let Outcome { mut plan, weight, bound } = self.choose()?;
        let is_accepted = plan.accepted(self.problem.jobs.len());
        let mut late: Vec<_> = (0..is_accepted.len()).filter(|&job| !is_accepted[job]).collect();
        late.sort_by_key(|&job| self.problem.jobs[job].due);
        plan.place_late_jobs(self.problem, &late, self.start);
        Ok(Solution { starts: plan.starts(self.problem), plan, weight, bound })
    }

    /// Chooses the jobs that are on time.
    pub fn choose(self) -> Result<Outcome, LatePromise> {
        let model = &Model::new(self.problem);
        let relaxation = std::cell::LazyCell::new(|| Relaxation::new(model));
        let first = match self.start {
            Some(plan) => self.mend(model, plan)?,
            None => self.build(model, &relaxation)?,
        };
        let viable_weight = model.weight_of(model.viable.iter().copied());
        let bound = model.round_down(self.known_bound.map_or(viable_weight, |known| known.min(viable_weight)));
        let mut best = Best { weight: first.weight(model), schedule: first.clone(), bound };
        let first_weight = best.weight;

        if !best.is_proven() && model.has_fixed_order() {
            best.offer(model, sorted_and_filled(model, &first));
        }
        if !best.is_proven() {
            if let Some(exact) = agreeable::solve(model).or_else(|| exhaustive::solve(model, &first)) {
                best.offer(model, exact);
                best.limit(best.weight);
            } else {
                self.search(model, &relaxation, &mut best);
            }
        }

        let mut schedule = best.schedule;
        if self.start.is_some() && best.weight > first_weight {
            schedule = calm::resemble(&first, schedule, model.tasks.len());
        }
        if best.weight < best.bound {
            schedule.fill(model, |_| false);
        }
        Ok(Outcome { weight: schedule.weight(model), bound: best.bound, plan: Room(schedule).plan() })
    }

    /// As much of `plan` as holds, with all mandatory jobs and whatever else fits.
    fn mend(self, model: &Model, plan: &Plan) -> Result<Schedule, LatePromise> {
        let mut sequences: Vec<_> = plan.queues.iter().map(|queue| queue.accepted.clone()).collect();
        sequences.resize(model.machines.len(), Vec::new());
        let mut schedule = self.keep_promises(model, repair::trim(model, &sequences))?;
        let was_accepted = plan.accepted(model.tasks.len());
        schedule.fill(model, |job| was_accepted[job]);
        Ok(schedule)
    }

    fn build(self, model: &Model, relaxation: &Relaxation) -> Result<Schedule, LatePromise> {
        let mut schedule = self.keep_promises(model, dispatch::dispatch(model, &relaxation.is_whole))?;
        schedule.fill(model, |_| false);
        Ok(schedule)
    }

    fn keep_promises(self, model: &Model, schedule: Schedule) -> Result<Schedule, LatePromise> {
        repair::with_promises(model, schedule, |start| self.plan_promises(model, start))
    }

    /// Plans the mandatory jobs alone, as a problem of having the most of them on time.
    fn plan_promises(self, model: &Model, start: Schedule) -> Result<Schedule, LatePromise> {
        let problem = self.problem.most_on_time_of(|job| model.tasks[job].mandatory);
        let mandatory = || (0..model.tasks.len()).filter(|&job| model.tasks[job].mandatory);
        let start = Room(start).plan();
        let count = mandatory().count() as i64;

        let mut outcome = Solver::new(&problem, Effort::times(0), self.promises.or(Some(&start))).choose()?;
        // Failing here refuses the caller's promise. So search with the whole effort: from `start`, then from scratch.
        for start in [Some(&start), None] {
            if outcome.weight < count && count <= outcome.bound {
                let further = Solver::new(&problem, self.effort.whole(), start).choose()?;
                outcome.bound = outcome.bound.min(further.bound);
                if further.weight > outcome.weight {
                    outcome.plan = further.plan;
                    outcome.weight = further.weight;
                }
            }
        }
        let is_kept = outcome.plan.accepted(model.tasks.len());
        let promises = Schedule::new(model, outcome.plan.queues.into_iter().map(|queue| queue.accepted));
        let Some(job) = mandatory().find(|&job| !is_kept[job]) else { return Ok(promises) };
        let shortfall = Room(promises).tightest(model.timing(job)).shortfall;
        Err(LatePromise { job, shortfall, proven: outcome.bound < count })
    }

    fn search(self, model: &Model, relaxation: &Relaxation, best: &mut Best) {
        let prices = &Prices::new(model, relaxation);
        best.limit(prices.bound(model));
        let has_enough = self.sufficient_weight.is_some_and(|sufficient| best.weight >= sufficient);
        if best.is_proven() || has_enough || self.effort.is_none() {
            return;
        }
        let jobs = model.viable.len();
        if model.has_fixed_order() {
            if self.start.is_some() {
                best.offer(model, dispatch::dispatch(model, &relaxation.is_whole));
            }
            let iterations = &mut Iterations::new(self.effort.knapsack_iterations(jobs), self.progress);
            return knapsack::improve(model, prices, best, iterations);
        }

        let iterations = self.effort.search_iterations(jobs);
        let moves = if self.start.is_some() { Moves::Gaining } else { Moves::Any };
        if occurrences::applies_to(model) {
            // Half the usual search, and then five times as much for a proof.
            let search_progress = |done| (self.progress)(done * 0.1);
            let proof_progress = |done| (self.progress)(0.1 + done * 0.9);
            search::improve(model, prices, best, moves, &mut Iterations::new(iterations / 2, &search_progress));
            occurrences::improve(model, prices, best, &mut Iterations::new(iterations * 5, &proof_progress));
        } else {
            search::improve(model, prices, best, moves, &mut Iterations::new(iterations, self.progress));
        }
        if moves == Moves::Gaining
            && !best.is_proven()
            && let Ok(fresh) = (Self { effort: Effort::times(0), ..self }).build(model, relaxation)
            && fresh.weight(model) > best.weight + best.weight / WORTH_STARTING_OVER
        {
            best.offer(model, fresh);
            search::improve(model, prices, best, Moves::Any, &mut Iterations::new(iterations, &|_| ()));
        }
    }
}

/// Sorts the one machine's jobs by due date, and adds the late jobs that then fit. Where the model has a fixed
/// order, no other order leaves more room.
fn sorted_and_filled(model: &Model, schedule: &Schedule) -> Schedule {
    let machines = schedule.machines(model.tasks.len());
    let by_due_date = || model.viable.iter().copied().filter(|&job| machines[job].is_some());
    if schedule.jobs().eq(by_due_date()) {
        return schedule.clone();
    }
    let mut sorted = Schedule::new(model, [by_due_date()]);
    sorted.fill(model, |_| false);
    sorted
}
