//! A plan on its way into a store and out of it, and the longer search of `solve`.

use super::Book;
use super::plan::{Kind, Plan};
use crate::instance::PlanChange;
use crate::instance::floor::Site;
use crate::planner::Effort;

impl Book {
    /// What a snapshot needs beside the jobs. A plain book's plan follows from their standings.
    pub fn whole_plan(&self, site: Site) -> Option<PlanChange> {
        match &self.plan {
            Plan::Plain(_) => None,
            Plan::General(general) => general.change_since(&self.table, None, &[], site),
            Plan::Plant(plant) => Some(plant.change_since(&self.table, None, &[], site)),
        }
    }

    /// Takes over a plan that was made for the jobs of now. Returns false if it is not one for them.
    pub fn adopt(&mut self, change: Option<&PlanChange>, site: Site) -> bool {
        self.pending = None;
        self.plan.convert(Kind::of(&self.table, site), &self.table, site);
        match &mut self.plan {
            Plan::Plain(_) => change.is_none(),
            Plan::General(general) => change.is_some_and(|change| general.adopt(&self.table, change, site)),
            Plan::Plant(plant) => change.is_some_and(|change| plant.adopt(&self.table, change, site)),
        }
    }

    /// Does the work that restoring and replaying have put off, so that the next call is quick.
    pub fn warm_up(&self) {
        match &self.plan {
            Plan::Plain(plain) => plain.engine.summarize(),
            Plan::General(_) | Plan::Plant(_) => {}
        }
    }

    /// Plans from scratch with more effort, and keeps the better plan and the better bound.
    pub fn search_longer(&mut self, site: Site, effort: Effort, progress: &dyn Fn(f64)) {
        match &mut self.plan {
            Plan::Plain(_) => {}
            Plan::General(general) => general.search_longer(&mut self.table, site, effort, progress),
            Plan::Plant(plant) => plant.search_longer(&mut self.table, site, effort, progress),
        }
    }
}
