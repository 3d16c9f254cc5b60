//! How much work each centre of a plant has.

use std::cmp::Ordering;

use crate::instance::{Instance, StepState};

pub(crate) struct Load {
    pub centre: String,
    /// 0 at an unlimited centre.
    pub machines: usize,
    pub open_steps: usize,
    /// What is left of its steps, with their changeovers.
    pub work: i64,
    /// The working time of its machines from the clock until the whole plan ends.
    pub capacity: i64,
    /// When its last step ends.
    pub busy_until: i64,
}

impl Load {
    pub fn share(&self) -> Option<f64> {
        if self.capacity > 0 { Some(self.work as f64 / self.capacity as f64) } else { None }
    }
}

impl Instance {
    /// The most loaded centre comes first. That is the bottleneck.
    pub(crate) fn loads(&self) -> Vec<Load> {
        let clock = self.floor.clock;
        let empty = |centre: &str| Load {
            centre: centre.to_owned(),
            machines: 0,
            open_steps: 0,
            work: 0,
            capacity: 0,
            busy_until: clock,
        };
        let mut loads: Vec<_> = self.floor.centres.iter().map(|centre| empty(&centre.name)).collect();
        for row in self.plan() {
            for (step, place) in
                row.job.steps.iter().zip(&row.steps).filter(|(_, place)| place.state != StepState::Done)
            {
                let Some(centre) = self.floor.centre_named(&step.work_centre) else { continue };
                let load = &mut loads[centre];
                load.open_steps += 1;
                load.work += (step.processing_time - self.work_done(step, clock)).max(0) + place.changeover;
                load.busy_until = load.busy_until.max(place.finish);
            }
        }
        let end = loads.iter().map(|load| load.busy_until).fold(clock, i64::max);
        for load in &mut loads {
            for machine in self.floor.machines_of(&load.centre) {
                let back = self.floor.machine(machine).up_from(clock);
                load.machines += 1;
                load.capacity = load.capacity.saturating_add(self.site().machine_axis(machine).work_between(back, end));
            }
        }
        // Centres without capacity, such as unlimited ones, come last.
        loads.sort_by(|one, other| match (one.share(), other.share()) {
            (Some(one), Some(other)) => other.total_cmp(&one),
            (Some(_), None) => Ordering::Less,
            (None, Some(_)) => Ordering::Greater,
            (None, None) => Ordering::Equal,
        });
        loads
    }
}
