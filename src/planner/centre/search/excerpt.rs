//! A small problem within a large schedule.
//!
//! A few jobs are free to move, or to go. Each run of the others becomes one block, which keeps its
//! machine and its order, but may shift in time. So a job that is dropped in one place can make room in
//! another, far away.

use crate::planner::centre::lane::{Lane, Stop};
use crate::planner::centre::schedule::Schedule;

/// What each job of the chosen machines counts for.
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
        let (mut lanes, mut blocks) = (Vec::new(), Vec::new());
        for (&machine, is_free) in machines.iter().zip(is_free) {
            let (lane, mut pieces, mut at) = (&whole.lanes[machine], Vec::new(), 0);
            while let Some(first) = lane.stops().get(at) {
                let (from, mut timing) = (at, first.timing);
                at += 1;
                if is_free[from] {
                    pieces.push((first.job, timing));
                    continue;
                }
                while is_free.get(at) == Some(&false)
                    && let Some(longer) = timing.then(lane.stops()[at].timing)
                {
                    (timing, at) = (longer, at + 1);
                }
                pieces.push((jobs + blocks.len(), timing));
                blocks.push(from..at);
            }
            lanes.push(Lane::new(lane.free_from, pieces));
        }
        let iterations = JOB_ITERATIONS * is_free.iter().map(Vec::len).sum::<usize>();
        Self { schedule: Schedule { lanes }, late, iterations, machines, first_block: jobs, blocks }
    }

    pub fn is_job(&self, stop: &Stop) -> bool {
        stop.job < self.first_block
    }

    /// The numbers of all jobs and blocks are below this.
    pub fn numbers(&self) -> usize {
        self.first_block + self.blocks.len()
    }

    /// Puts a schedule of the excerpt in its place in the `whole`.
    pub fn write_back(&self, part: &Schedule, whole: &mut Schedule) {
        for (&machine, lane) in self.machines.iter().zip(&part.lanes) {
            let old = &whole.lanes[machine];
            let mut jobs = Vec::with_capacity(old.stops().len() + lane.stops().len());
            for stop in lane.stops() {
                let stops = match stop.job.checked_sub(self.first_block) {
                    Some(block) => &old.stops()[self.blocks[block].clone()],
                    None => std::slice::from_ref(stop),
                };
                jobs.extend(stops.iter().map(|stop| (stop.job, stop.timing)));
            }
            whole.lanes[machine] = Lane::new(lane.free_from, jobs);
        }
    }
}
