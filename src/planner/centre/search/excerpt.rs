//! A small problem within a large schedule.
//!
//! A few jobs are free to move, or to go. Each run of the others becomes one block, which keeps its
//! machine and its order, but may shift in time. So a job that is dropped in one place can make room in
//! another, far away.

use crate::planner::centre::lane::{Lane, Placement};
use crate::planner::centre::schedule::Schedule;

/// The iterations that an excerpt costs for each job of its machines.
const JOB_ITERATIONS: usize = 10;

pub(super) struct Excerpt {
    /// Has a lane for each of `machines`.
    pub schedule: Schedule,
    /// The late jobs that may come in.
    pub late: Vec<usize>,
    /// What making it and writing it back costs.
    pub iterations: usize,
    machines: Vec<usize>,
    /// Blocks are numbered after the jobs.
    first_block: usize,
    /// For each block, its positions in its lane of the large schedule.
    blocks: Vec<std::ops::Range<usize>>,
}

impl Excerpt {
    /// `is_free` has a flag for each job of each of `machines`. The problem has so many `jobs`.
    pub fn new(whole: &Schedule, machines: Vec<usize>, is_free: &[Vec<bool>], late: Vec<usize>, jobs: usize) -> Self {
        let mut lanes = Vec::new();
        let mut blocks = Vec::new();
        for (&machine, is_free) in machines.iter().zip(is_free) {
            let lane = &whole.lanes[machine];
            let mut pieces = Vec::new();
            let mut at = 0;
            while let Some(first) = lane.placements().get(at) {
                let from = at;
                let mut timing = first.timing;
                at += 1;
                if is_free[from] {
                    pieces.push((first.job, timing));
                    continue;
                }
                while is_free.get(at) == Some(&false)
                    && let Some(longer) = timing.then(lane.placements()[at].timing)
                {
                    timing = longer;
                    at += 1;
                }
                pieces.push((jobs + blocks.len(), timing));
                blocks.push(from..at);
            }
            lanes.push(Lane::new(lane.free_from, pieces));
        }
        let iterations = JOB_ITERATIONS * is_free.iter().map(Vec::len).sum::<usize>();
        Self { schedule: Schedule { lanes }, late, iterations, machines, first_block: jobs, blocks }
    }

    pub fn is_job(&self, placement: &Placement) -> bool {
        placement.job < self.first_block
    }

    /// The numbers of all jobs and blocks are below this.
    pub fn numbers(&self) -> usize {
        self.first_block + self.blocks.len()
    }

    /// Puts a schedule of the excerpt in its place in the `whole`.
    pub fn write_back(&self, part: &Schedule, whole: &mut Schedule) {
        for (&machine, lane) in self.machines.iter().zip(&part.lanes) {
            let old = &whole.lanes[machine];
            let mut jobs = Vec::with_capacity(old.placements().len() + lane.placements().len());
            for placement in lane.placements() {
                let placements = match placement.job.checked_sub(self.first_block) {
                    Some(block) => &old.placements()[self.blocks[block].clone()],
                    None => std::slice::from_ref(placement),
                };
                jobs.extend(placements.iter().map(|placement| (placement.job, placement.timing)));
            }
            whole.lanes[machine] = Lane::new(lane.free_from, jobs);
        }
    }
}
