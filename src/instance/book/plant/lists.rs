//! Each machine's list of steps, and a change to those as a difference for the log.

use std::collections::HashSet;
use std::sync::{Arc, OnceLock};

use compact_str::CompactString;

use super::Plant;
use crate::engine::Entry;
use crate::instance::book::insertions::{self, Sequences};
use crate::instance::book::table::Table;
use crate::instance::floor::Site;
use crate::instance::{PlanChange, StagedDecision, Step};

/// The slot of an order, and the id of one of its steps. It outlasts changes to the routing.
pub(super) type StepKey = (u32, CompactString);

#[derive(Clone, Debug, Default)]
pub(in crate::instance::book) struct Lists {
    /// For each machine by its name: its waiting steps in running order, the pinned ones first.
    machines: Vec<(String, Vec<StepKey>)>,
    pub weight: i64,
    pub bound: i64,
    /// Once they are known: when the plan ends, and the first moment at which it no longer holds.
    pub end: OnceLock<i64>,
    pub expiry: OnceLock<Option<i64>>,
}

/// Numbers all steps of all orders: by the orders' due dates and arrivals, and then by their routings.
pub(super) struct Numbering<'a> {
    pub entries: Vec<&'a Entry>,
    /// For each number: the order's slot and the step.
    pub steps: Vec<(u32, &'a Step)>,
    /// For each slot, the number of its order's first step.
    pub first_steps: Vec<usize>,
    table: &'a Table,
}

impl<'a> Numbering<'a> {
    pub fn new(plant: &'a Plant, table: &'a Table) -> Self {
        let entries: Vec<_> = plant.by_due.entries(table, None).collect();
        let mut steps = Vec::with_capacity(table.names.open_step_count());
        let mut first_steps = vec![0; table.names.slots()];
        for entry in &entries {
            first_steps[entry.slot as usize] = steps.len();
            steps.extend(table.details(entry).steps().iter().map(|step| (entry.slot, step)));
        }
        Self { entries, steps, first_steps, table }
    }

    fn number(&self, (slot, id): &StepKey) -> Option<usize> {
        let first = self.first_steps.get(*slot as usize)?;
        Some(first + self.table.names.details(*slot).steps().iter().position(|step| step.id == id)?)
    }
}

impl Lists {
    pub(super) fn new(sequences: &Sequences, numbering: &Numbering, site: Site, weight: i64, bound: i64) -> Arc<Self> {
        let key = |&number: &usize| {
            let (slot, step) = numbering.steps[number];
            (slot, step.id.as_str().into())
        };
        let names = site.floor.stations.iter().map(|station| station.machine.name.clone());
        let machines = names.zip(sequences.iter().map(|sequence| sequence.iter().map(key).collect())).collect();
        Arc::new(Self { machines, weight, bound, ..Self::default() })
    }

    /// The lists as step numbers, without the steps that no longer wait there and the machines that have gone.
    pub(super) fn sequences(&self, numbering: &Numbering, site: Site) -> Sequences {
        let mut sequences = vec![Vec::new(); site.floor.stations.len()];
        for (old_place, (name, list)) in self.machines.iter().enumerate() {
            let is_in_place = site.floor.stations.get(old_place).is_some_and(|station| station.machine.name == *name);
            let machine = if is_in_place { Some(old_place) } else { site.floor.machine_named(name) };
            let Some(machine) = machine else { continue };
            let centre = &site.floor.machine(machine).work_centre;
            let waits_here = |&number: &usize| {
                let (_, step) = numbering.steps[number];
                step.is_waiting() && step.processing_time > 0 && step.work_centre == *centre
            };
            sequences[machine].extend(list.iter().filter_map(|key| numbering.number(key)).filter(waits_here));
        }
        sequences
    }

    /// The first step on a machine, with the id of its order. The lists must be settled.
    pub(super) fn first_on<'a>(&self, machine: usize, table: &'a Table) -> Option<(&'a str, &'a Step)> {
        let (slot, id) = self.machines.get(machine)?.1.first()?;
        let order = table.names.details(*slot);
        Some((&order.id, order.steps().iter().find(|step| step.id == id)?))
    }

    pub(super) fn put_first(&mut self, machine: &str, steps: Vec<StepKey>) {
        let moving: HashSet<_> = steps.iter().collect();
        for (_, list) in &mut self.machines {
            list.retain(|step| !moving.contains(step));
        }
        if let Some((_, list)) = self.machines.iter_mut().find(|(name, _)| name == machine) {
            list.splice(..0, steps);
        }
    }
}

impl Plant {
    /// The plan as a difference from `old`. Orders with a decision do not count as moved.
    pub fn change_since(
        &self,
        table: &Table,
        old: Option<&Lists>,
        decided: &[StagedDecision],
        site: Site,
    ) -> PlanChange {
        let numbering = Numbering::new(self, table);
        let old = old.unwrap_or(&Lists::default()).sequences(&numbering, site);
        let insertions = insertions::difference(&old, &self.lists.sequences(&numbering, site), numbering.steps.len());
        let is_decided = table.slots_among(decided);
        let slots = insertions::inserted(&insertions).map(|number| numbering.steps[number].0);
        let moved = slots.filter(|&slot| !is_decided[slot as usize]).collect::<HashSet<_>>().len();
        PlanChange { accepted_weight: self.lists.weight, weight_bound: self.lists.bound, moved, insertions }
    }

    /// Takes over a plan that was made for the orders of now. Returns false if it is not one for them.
    pub fn adopt(&mut self, table: &Table, change: &PlanChange, site: Site) -> bool {
        let numbering = Numbering::new(self, table);
        let old = self.lists.sequences(&numbering, site);
        let Some(new) = insertions::apply(old, &change.insertions, numbering.steps.len()) else { return false };
        self.take_lists(Lists::new(&new, &numbering, site, change.accepted_weight, change.weight_bound));
        true
    }
}
