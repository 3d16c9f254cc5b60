//! The state of the floor: the clock, the machines and what runs on them.

use std::sync::Arc;

use super::calendar::Axis;
use super::compact::CompactJob;
use super::plant::{CalendarLayers, MachineState};
use super::{Machine, Rescheduling, Setup, WorkCentre};
use crate::engine::{Moment, Worked};

/// Cheap to clone, so that a copy can take a command back.
#[derive(Clone, Debug, Default)]
pub(super) struct Floor {
    pub clock: i64,
    /// One for each machine.
    pub stations: Arc<Vec<Station>>,
    /// Empty unless this is a plant.
    pub centres: Arc<Vec<WorkCentre>>,
    /// In a plant, one for each machine.
    pub machine_states: Arc<Vec<MachineState>>,
    pub rescheduling: Option<Rescheduling>,
    pub finished_on_time: u64,
    pub finished_late: u64,
}

/// A machine, and the job on it. The orders of a plant stay in the book while their steps run.
#[derive(Clone, Debug)]
pub(super) struct Station {
    pub machine: Machine,
    pub running: Option<Running>,
}

#[derive(Clone, Debug)]
pub(super) struct Running {
    pub job: CompactJob,
    pub since: i64,
    /// Whether it is known to be a promise that will be late.
    pub is_broken: bool,
}

impl Floor {
    pub fn is_plant(&self) -> bool {
        !self.centres.is_empty()
    }

    pub fn centre_named(&self, name: &str) -> Option<usize> {
        self.centres.iter().position(|centre| centre.name == name)
    }

    /// The numbers of a work centre's machines.
    pub fn machines_of(&self, centre: &str) -> impl Iterator<Item = usize> {
        (0..self.stations.len()).filter(move |&machine| self.machine(machine).work_centre == centre)
    }

    pub fn machine(&self, machine: usize) -> &Machine {
        &self.stations[machine].machine
    }

    pub fn running_jobs(&self) -> impl Iterator<Item = &Running> {
        self.stations.iter().filter_map(|station| station.running.as_ref())
    }

    /// The running job with this id, and the number of its machine.
    pub fn running(&self, id: &str) -> Option<(usize, &Running)> {
        self.stations.iter().enumerate().find_map(|(machine, station)| match &station.running {
            Some(running) if running.job.id() == id => Some((machine, running)),
            _ => None,
        })
    }

    /// Takes the job with this id off its machine, and returns it with the number of that machine.
    pub fn take_running(&mut self, id: &str) -> Option<(usize, Running)> {
        let (machine, _) = self.running(id)?;
        let running = self.on_machine(machine).take()?;
        Some((machine, running))
    }

    pub fn machine_named(&self, name: &str) -> Option<usize> {
        self.stations.iter().position(|station| station.machine.name == name)
    }

    pub fn machines(&self) -> Vec<Machine> {
        self.stations.iter().map(|station| station.machine.clone()).collect()
    }

    pub fn on_machine(&mut self, machine: usize) -> &mut Option<Running> {
        &mut Arc::make_mut(&mut self.stations)[machine].running
    }

    /// A machine that keeps its name keeps its job and its state.
    pub fn set_up(&mut self, Setup { machines, rescheduling, work_centres }: Setup) {
        self.rescheduling = rescheduling;
        self.centres = Arc::new(work_centres);
        if self.is_plant() {
            let state = |machine: &Machine| Some(self.machine_states[self.machine_named(&machine.name)?].clone());
            self.machine_states = Arc::new(machines.iter().map(|machine| state(machine).unwrap_or_default()).collect());
        }
        let station = |machine: Machine| {
            let running = self.machine_named(&machine.name).and_then(|old| self.stations[old].running.clone());
            Station { machine, running }
        };
        self.stations = Arc::new(machines.into_iter().map(station).collect());
    }
}

/// The floor with its calendar: all that a book needs to know about where it is planned.
#[derive(Clone, Copy)]
pub(super) struct Site<'a> {
    pub floor: &'a Floor,
    pub axis: &'a Axis,
    pub layers: &'a CalendarLayers,
}

impl Site<'_> {
    /// When a machine can begin its next job.
    pub fn next_free(self, station: &Station) -> Moment {
        let up_from = station.machine.up_from(self.floor.clock);
        let busy_until = station.running.as_ref().map(|running| self.end_of(running));
        match busy_until {
            Some(end) if end.at > up_from => end,
            _ => self.axis.moment(up_from),
        }
    }

    /// The earliest moment at which any machine can begin its next job.
    pub fn start(self) -> Moment {
        let free = self.floor.stations.iter().map(|station| self.next_free(station));
        free.min_by_key(|free| free.at).unwrap_or_else(|| self.axis.moment(self.floor.clock))
    }

    /// A job that overruns is still on its machine, so it cannot finish before the clock.
    pub fn finish_of(self, running: &Running) -> Moment {
        let end = self.end_of(running);
        if end.at > self.floor.clock { end } else { self.axis.moment(self.floor.clock) }
    }

    pub fn breaks_promise(self, running: &Running) -> bool {
        running.job.terms.mandatory && self.finish_of(running).at > running.job.terms.due
    }

    /// When a running job's working time is up.
    fn end_of(self, running: &Running) -> Moment {
        let worked = self.axis.worked_by(running.since) + running.job.terms.processing_time;
        Moment { at: self.axis.finish(worked).max(running.since), worked }
    }

    /// The real start and finish of so much work from `start`. Neither is before `not_before`.
    pub fn span(self, start: Worked, length: i64, not_before: i64) -> (i64, i64) {
        let finish = self.axis.finish(start + length).max(not_before);
        if length == 0 {
            return (finish, finish);
        }
        // Work begins one second before its first second is done, so never in closed time.
        let first_second_done = self.axis.finish(start + 1).max(not_before);
        (first_second_done - 1, finish)
    }
}
