//! What only a plant has: routings, reports of steps, pins, work centres and their calendars.
//!
//! These files check a command and turn it into orders with new steps. Those go the way of every job, through
//! [`Instance::apply_decision`](super::Instance::apply_decision), and the book's `plant` module plans them.
//! `setup` checks a [`Setup`](super::Setup), which is the work centres and their machines, and no changeover.

mod copy;
mod layers;
mod load;
mod machine_state;
mod pins;
mod reports;
mod routing;
mod setup;

pub(super) use layers::CalendarLayers;
pub(crate) use load::Load;
pub(crate) use machine_state::{MachineState, Next};
pub(crate) use routing::MAX_STEPS;
pub(super) use routing::check_steps;
pub(super) use setup::MAX_PLANT_MACHINES;

use super::{Error, Instance};

impl Instance {
    pub(crate) fn is_plant(&self) -> bool {
        self.floor.is_plant()
    }

    /// Refuses a field that only a plant takes.
    pub(super) fn check_is_plant(&self, field: &str) -> Result<(), Error> {
        if self.is_plant() { Ok(()) } else { Err(needs_plant(field)) }
    }
}

fn needs_plant(field: &str) -> Error {
    let advice = "to make one, create an instance with work_centres, or import a file with --plant";
    Error::invalid(field, format!("is only for a plant; {advice}"))
}
