//! A plant's plan: which step runs on which machine and in which order, with a bound on its weight.
//!
//! The [`Lists`] are all that is stored. For each question, a [`View`] lays the orders out as the planner's
//! problem, and the [`Times`] follow from both.

mod hours;
mod lists;
mod open_periods;
mod quote;
mod reason;
mod settle;
mod times;
mod view;

use std::cell::RefCell;
use std::sync::Arc;

use super::due_order::DueOrder;
use super::plan::Plan;
use super::table::Table;
use super::{Book, Row};
use crate::engine::Entry;
use crate::instance::Step;
use crate::instance::floor::Site;
pub(super) use lists::Lists;
pub(in crate::instance) use times::PlannedStep;
use times::Times;
use view::View;

#[derive(Debug)]
pub(super) struct Plant {
    pub by_due: DueOrder,
    lists: Arc<Lists>,
    /// A cache of the steps' times. Any change clears it, except one of the clock, which [`Times`] records.
    times: RefCell<Option<Arc<Times>>>,
    /// Whether the lists are a plan for the orders as they are.
    is_settled: bool,
    /// The slots of the orders that have been added, or changed so as to count as new, since the last settling.
    changed: Vec<u32>,
}

impl Plant {
    pub fn new(table: &Table, lists: Arc<Lists>) -> Self {
        Self { by_due: DueOrder::of(table), lists, times: RefCell::default(), is_settled: true, changed: Vec::new() }
    }

    /// Follows a slot of the table that went from `old` to `new`.
    pub fn reindex(&mut self, old: Option<Entry>, new: Option<Entry>) {
        self.by_due.reindex(old, new);
        self.unsettle();
    }

    pub fn note_changed(&mut self, slot: u32) {
        self.changed.push(slot);
    }

    pub fn lists(&self) -> Arc<Lists> {
        Arc::clone(&self.lists)
    }

    /// Makes these lists the settled plan. They must be a plan for the table as it is now.
    pub fn take_lists(&mut self, lists: Arc<Lists>) {
        self.lists = lists;
        self.times.take();
        self.is_settled = true;
        self.changed = Vec::new();
    }

    pub fn weight_and_bound(&self) -> (i64, i64) {
        (self.lists.weight, self.lists.bound)
    }

    fn unsettle(&mut self) {
        self.times.take();
        self.is_settled = false;
    }
}

/// What only a plant is asked. Any other book has no steps.
impl Book {
    fn plant(&self) -> Option<&Plant> {
        match &self.plan {
            Plan::Plain(_) | Plan::General(_) => None,
            Plan::Plant(plant) => Some(plant),
        }
    }

    /// The step at this position of an order, as the settled plan has it.
    pub fn planned_step(&self, id: &str, at: usize, site: Site) -> PlannedStep {
        if let Some(plant) = self.plant()
            && let Some(entry) = self.table.entry(id)
        {
            plant.planned_step(entry, at, &self.table, site)
        } else {
            PlannedStep::default()
        }
    }

    /// The first step in a machine's list, with the id of its order.
    pub fn next_step_on(&self, machine: usize) -> Option<(&str, &Step)> {
        self.plant()?.lists.first_on(machine, &self.table)
    }

    /// The orders that have a running step.
    pub fn begun_rows<'a>(&'a self, site: Site<'a>) -> impl Iterator<Item = Row> + 'a {
        let is_running = |steps: &[Step]| steps.iter().any(Step::is_running);
        self.plant().into_iter().flat_map(move |plant| plant.rows(&self.table, site, is_running))
    }

    /// Lets these steps, each named by its order's id and its own, go first on a machine in the next plan.
    pub fn put_steps_first<'a>(&mut self, machine: &str, steps: impl IntoIterator<Item = (&'a str, &'a str)>) {
        let Plan::Plant(plant) = &mut self.plan else { return };
        let place = |(job, step): (&str, &str)| Some((self.table.names.slot(job)?, step.into()));
        Arc::make_mut(&mut plant.lists).put_first(machine, steps.into_iter().filter_map(place).collect());
        plant.unsettle();
    }
}
