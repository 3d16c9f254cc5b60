//! The problem made easier: the machines are pooled, jobs may be interrupted, and a part of a job
//! earns its part of the weight.
//!
//! Step 3 of Algorithm 1 solves that, with fractions. Take the jobs in EDD order. Whenever the work
//! inside a window from a release to the newcomer's due date exceeds the machines' time in it, cut the
//! excess from the jobs in it that have the least weight for their length.

use std::collections::BinaryHeap;

use super::model::Model;

pub(super) struct Relaxation {
    /// For each job, whether it is viable and nothing was cut from it.
    pub is_whole: Vec<bool>,
    /// In the order of their windows' ends.
    pub cuts: Vec<Cut>,
    pub capacity: Capacity,
}

/// A window that was full, and the job that gave way.
#[derive(Clone, Copy)]
pub(super) struct Cut {
    pub from: i64,
    pub to: i64,
    pub job: usize,
    /// The job's place by falling density. A lower rank means that more weight was given up for each tick.
    pub rank: usize,
}

impl Relaxation {
    pub fn new(model: &Model) -> Self {
        let capacity = Capacity::new(model.machines);
        let mut ranked = model.viable.clone();
        ranked.sort_unstable_by(|&a, &b| model.by_density(a, b));
        let mut ranks = vec![0; model.tasks.len()];
        for (rank, &job) in ranked.iter().enumerate() {
            ranks[job] = rank;
        }
        let mut releases: Vec<_> = model.viable.iter().map(|&job| model.timing(job).release).collect();
        releases.sort_unstable();
        releases.dedup();
        let leaf_of = |job| releases.partition_point(|&release| release < model.timing(job).release);

        let mut windows = Windows::new(releases.iter().map(|&release| capacity.by(release)));
        let mut kept = vec![0; model.tasks.len()];
        let mut cuts = Vec::new();
        for &job in model.viable.iter().filter(|&&job| model.timing(job).length > 0) {
            let timing = model.timing(job);
            kept[job] = timing.length;
            windows.add(leaf_of(job), ranks[job], timing.length);
            while let Some(Overflow { leaf, excess, rank }) = windows.shortest_overflow(capacity.by(timing.due)) {
                let loser = ranked[rank];
                let amount = excess.min(kept[loser]);
                kept[loser] -= amount;
                windows.cut(leaf_of(loser), amount, kept[loser] == 0);
                cuts.push(Cut { from: releases[leaf], to: timing.due, job: loser, rank });
            }
        }
        let mut is_whole = vec![false; model.tasks.len()];
        for &job in &model.viable {
            is_whole[job] = kept[job] == model.timing(job).length;
        }
        Self { is_whole, cuts, capacity }
    }
}

/// The time of all machines together.
pub(super) struct Capacity {
    /// In order: when each machine is free, and the sum of those times up to it.
    machines: Vec<(i64, i64)>,
}

impl Capacity {
    fn new(machines: &[i64]) -> Self {
        let mut sorted = machines.to_vec();
        sorted.sort_unstable();
        let mut sum = 0;
        let with_sum = |free_from| {
            sum += free_from;
            (free_from, sum)
        };
        Self { machines: sorted.into_iter().map(with_sum).collect() }
    }

    pub fn by(&self, time: i64) -> i64 {
        let working = self.machines.partition_point(|&(free_from, _)| free_from < time);
        self.machines[..working].last().map_or(0, |&(_, sum)| working as i64 * time - sum)
    }
}

/// The work that is kept so far, in a segment tree with a leaf for each release date.
struct Windows {
    leaves: Vec<Leaf>,
    /// The root is 1, and the children of k are 2k and 2k + 1.
    nodes: Vec<Node>,
}

struct Leaf {
    /// The capacity that has passed by its date.
    passed: i64,
    work: i64,
    ranks: BinaryHeap<usize>,
}

#[derive(Clone, Copy, Default)]
struct Node {
    work: i64,
    /// The most that a window needs which begins at one of its leaves: what has passed by then, and
    /// the work from there to the node's end. 0 without work.
    demand: i64,
    /// The rank of the job below it that has the least weight for its length.
    last_rank: usize,
}

struct Overflow {
    leaf: usize,
    excess: i64,
    rank: usize,
}

impl Windows {
    fn new(passed: impl Iterator<Item = i64>) -> Self {
        let leaves: Vec<_> = passed.map(|passed| Leaf { passed, work: 0, ranks: BinaryHeap::new() }).collect();
        Self { nodes: vec![Node::default(); 2 * leaves.len().next_power_of_two()], leaves }
    }

    fn add(&mut self, leaf: usize, rank: usize, work: i64) {
        self.leaves[leaf].work += work;
        self.leaves[leaf].ranks.push(rank);
        self.update(leaf);
    }

    /// Takes work from the leaf's last-ranked job.
    fn cut(&mut self, leaf: usize, work: i64, is_used_up: bool) {
        self.leaves[leaf].work -= work;
        if is_used_up {
            self.leaves[leaf].ranks.pop();
        }
        self.update(leaf);
    }

    fn update(&mut self, leaf: usize) {
        let Leaf { passed, work, ranks } = &self.leaves[leaf];
        let mut at = self.nodes.len() / 2 + leaf;
        let node = |&last_rank| Node { work: *work, demand: passed + work, last_rank };
        self.nodes[at] = ranks.peek().map(node).unwrap_or_default();
        while at > 1 {
            at /= 2;
            let (left, right) = (self.nodes[2 * at], self.nodes[2 * at + 1]);
            self.nodes[at] = Node {
                work: left.work + right.work,
                demand: right.demand.max(left.demand + right.work),
                last_rank: left.last_rank.max(right.last_rank),
            };
        }
    }

    /// Of the windows that need more than `capacity`, the one that begins last.
    fn shortest_overflow(&self, capacity: i64) -> Option<Overflow> {
        if self.nodes[1].demand <= capacity {
            return None;
        }
        let first_leaf = self.nodes.len() / 2;
        let mut at = 1;
        let mut later_work = 0;
        let mut later_rank = 0;
        while at < first_leaf {
            let right = self.nodes[2 * at + 1];
            if right.demand + later_work > capacity {
                at = 2 * at + 1;
            } else {
                at *= 2;
                later_work += right.work;
                later_rank = later_rank.max(right.last_rank);
            }
        }
        let Node { demand, last_rank, .. } = self.nodes[at];
        Some(Overflow {
            leaf: at - first_leaf,
            excess: demand + later_work - capacity,
            rank: later_rank.max(last_rank),
        })
    }
}
