//! What the planner answers.

/// Which job runs where, and in which order. Jobs are positions in their problem.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub struct Plan {
    /// One for each machine.
    pub queues: Vec<Queue>,
}

/// The jobs of one machine.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub struct Queue {
    /// The jobs that are on time, in running order.
    pub accepted: Vec<usize>,
    /// The late jobs. In turn, each takes the first idle time that is long enough for it.
    pub rejected: Vec<usize>,
}

impl Plan {
    /// For each of so many jobs, whether it is accepted.
    pub(crate) fn accepted(&self, jobs: usize) -> Vec<bool> {
        let mut is_accepted = vec![false; jobs];
        for &job in self.queues.iter().flat_map(|queue| &queue.accepted) {
            is_accepted[job] = true;
        }
        is_accepted
    }
}

/// A plan, and how good it is.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Solution {
    /// It has every job, and all mandatory jobs on time.
    pub plan: Plan,
    /// When each job of the problem starts.
    pub starts: Vec<i64>,
    /// The weight of the jobs that are on time.
    pub weight: i64,
    /// No plan with all mandatory jobs on time has more.
    pub bound: i64,
}

impl Solution {
    /// Whether no plan is better.
    pub fn is_proven_best(&self) -> bool {
        self.weight == self.bound
    }
}
