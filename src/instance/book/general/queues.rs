//! Which job of a general book runs where and in which order, and that as a difference for the log.

use std::sync::{Arc, OnceLock};

use super::General;
use crate::engine::{Entry, Standing};
use crate::instance::book::insertions;
use crate::instance::book::table::Table;
use crate::instance::floor::Site;
use crate::instance::{PlanChange, StagedDecision};

#[derive(Clone, Debug)]
pub(in crate::instance::book) struct Queues {
    /// For each machine by its name: the slots of its accepted jobs in running order, then of its late ones.
    machines: Vec<(String, Vec<u32>)>,
    pub weight: i64,
    pub bound: i64,
    /// The first moment at which the plan no longer holds, once that is known.
    pub expiry: OnceLock<Option<i64>>,
}

/// For each machine, its jobs by their positions in EDD order.
type Order = Vec<Vec<usize>>;

impl Queues {
    pub fn new(order: Order, entries: &[Entry], site: Site, weight: i64, bound: i64) -> Arc<Self> {
        let slots = |jobs: Vec<usize>| jobs.into_iter().map(|job| entries[job].slot).collect();
        let names = site.floor.stations.iter().map(|station| station.machine.name.clone());
        let machines = names.zip(order.into_iter().map(slots)).collect();
        Arc::new(Self { machines, weight, bound, expiry: OnceLock::new() })
    }

    /// The order in `queues`, without the jobs and machines that have gone since. If there are no queues, the
    /// book was plain, and all jobs are on the first machine in Algorithm 1's order.
    pub fn order(queues: Option<&Self>, entries: &[Entry], slots: usize, site: Site) -> Order {
        let mut order = vec![Vec::new(); site.floor.stations.len()];
        let Some(queues) = queues else {
            order[0].extend(0..entries.len());
            order[0].sort_by_key(|&job| precedence(entries[job].standing));
            return order;
        };
        let mut positions = vec![None; slots];
        for (position, entry) in entries.iter().enumerate() {
            positions[entry.slot as usize] = Some(position);
        }
        for (name, slots) in &queues.machines {
            if let Some(machine) = site.floor.machine_named(name) {
                order[machine].extend(slots.iter().filter_map(|&slot| positions[slot as usize]));
            }
        }
        order
    }

    /// The name of the machine that has this job.
    pub fn machine_of(&self, slot: u32) -> Option<&str> {
        self.machines.iter().find(|(_, slots)| slots.contains(&slot)).map(|(name, _)| name.as_str())
    }
}

/// Accepted jobs run first, then broken promises, and then the others.
pub(super) fn precedence(standing: Standing) -> u8 {
    match standing {
        Standing::Kept | Standing::Accepted => 0,
        Standing::Broken => 1,
        Standing::Rejected => 2,
    }
}

impl General {
    /// Lets the job in this slot go first on its machine.
    pub fn put_first(&mut self, slot: u32, machine: &str) {
        let Some(queues) = &mut self.queues else { return };
        if let Some((_, slots)) = Arc::make_mut(queues).machines.iter_mut().find(|(name, _)| name == machine) {
            slots.insert(0, slot);
        }
    }

    /// The plan as a difference from `old`. Jobs with a decision do not count as moved.
    pub fn change_since(
        &self,
        table: &Table,
        old: Option<&Queues>,
        decided: &[StagedDecision],
        site: Site,
    ) -> Option<PlanChange> {
        let new = self.queues.as_deref()?;
        let entries: Vec<_> = self.by_due.entries(table, None).copied().collect();
        let slots = table.names.slots();
        let is_decided = table.slots_among(decided);
        let order = |queues| Queues::order(queues, &entries, slots, site);
        let insertions = insertions::difference(&order(old), &order(Some(new)), entries.len());
        let moved = insertions::inserted(&insertions).filter(|&job| !is_decided[entries[job].slot as usize]).count();
        Some(PlanChange { accepted_weight: new.weight, weight_bound: new.bound, moved, insertions })
    }

    /// Takes over a plan that was made for the jobs of now. Returns false if it is not one for them.
    pub fn adopt(&mut self, table: &Table, change: &PlanChange, site: Site) -> bool {
        let entries: Vec<_> = self.by_due.entries(table, None).copied().collect();
        let old = Queues::order(self.queues.as_deref(), &entries, table.names.slots(), site);
        let Some(order) = insertions::apply(old, &change.insertions, entries.len()) else { return false };
        let placed_jobs: usize = order.iter().map(Vec::len).sum();
        if placed_jobs != entries.len() {
            return false;
        }
        self.queues = Some(Queues::new(order, &entries, site, change.accepted_weight, change.weight_bound));
        true
    }
}
