//! Which commands only report what has happened at a machine, and change no order, calendar or setup.

use std::ops::Range;

use super::{Calendar, Command, Instance, InstanceUpdate, JobUpdate, Machine};

impl Instance {
    /// Whether it is a start, a pause, a completion, the work that is left, a breakdown or a repair.
    pub(crate) fn is_floor_report(&self, command: &Command) -> bool {
        match command {
            Command::Start { .. }
            | Command::StartOn(_)
            | Command::StartStep(_)
            | Command::Pause(_)
            | Command::Complete { .. }
            | Command::CompleteStep(_) => true,
            Command::Update(update) => is_work_left(update),
            Command::UpdateInstance(update) => self.is_breakdown_of_machines(update),
            Command::SetCalendar(calendar) => self.is_breakdown_of_all(calendar),
            Command::Add(_)
            | Command::Remove(_)
            | Command::Edit(_)
            | Command::AdvanceClock { .. }
            | Command::Reschedule(_)
            | Command::Pin(_)
            | Command::Freeze(_) => false,
        }
    }

    fn is_breakdown_of_machines(&self, update: &InstanceUpdate) -> bool {
        let InstanceUpdate { set_machines, remaining, .. } = update;
        let breakdown =
            InstanceUpdate { set_machines: set_machines.clone(), remaining: *remaining, ..InstanceUpdate::default() };
        let changes_only_its_downtime = |new: &Machine| {
            let Some(old) = self.floor.machine_named(&new.name).map(|at| self.floor.machine(at)) else { return false };
            let with_new_downtime = |machine: Machine| Machine { down_until: new.down_until, ..machine };
            // A request may repeat the machine's centre and calendar, or leave them out.
            *new == with_new_downtime(old.clone()) || *new == with_new_downtime(Machine::new(&new.name))
        };
        *update == breakdown && !set_machines.is_empty() && set_machines.iter().all(changes_only_its_downtime)
    }

    /// Downtime that has begun may be added or ended. What is over, and what is planned, stays.
    fn is_breakdown_of_all(&self, new: &Calendar) -> bool {
        let old = self.calendar();
        let clock = self.floor.clock;
        let has_begun = |period: &Range<i64>| period.start <= clock;
        let mut added = new.downtime.iter().filter(|period| !old.downtime.contains(period));
        let mut gone = old.downtime.iter().filter(|period| !new.downtime.contains(period));
        let has_same_hours = new.shifts == old.shifts && new.holidays == old.holidays && new.overtime == old.overtime;
        has_same_hours
            && new.downtime != old.downtime
            && new.entry_count() <= old.entry_count() + 1
            && added.all(has_begun)
            && gone.all(|period| period.contains(&clock))
    }
}

fn is_work_left(update: &JobUpdate) -> bool {
    let JobUpdate { id, processing_time, step, .. } = update.clone();
    processing_time.is_some() && *update == JobUpdate { processing_time, step, remaining: true, ..JobUpdate::new(id) }
}
