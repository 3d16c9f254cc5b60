//! A plant's calendars in layers: the plant's, a work centre's and a machine's.

use crate::instance::calendar::Axis;
use crate::instance::floor::{Floor, Site};
use crate::instance::{Calendar, Error, Units, WorkCentre};

/// The most entries that the centres' and the machines' own calendars may have in all.
const MAX_OWN_ENTRIES: usize = 10_000;
/// The most entries once each is overlaid on the layers beneath it. Equal calendars count once.
const MAX_LAYERED_ENTRIES: usize = 200_000;

/// The calendars that come of the layers. Centres and machines with the same hours share one.
#[derive(Debug, Default)]
pub(in crate::instance) struct CalendarLayers {
    axes: Vec<Axis>,
    of_centre: Vec<usize>,
    of_machine: Vec<usize>,
    has_time_zone: bool,
}

impl Calendar {
    /// Shifts are those of the innermost calendar that has any. All else adds up.
    pub(crate) fn overlaid_with(&self, inner: &Self) -> Self {
        Self {
            shifts: if inner.shifts.is_empty() { self.shifts.clone() } else { inner.shifts.clone() },
            holidays: [&self.holidays[..], &inner.holidays].concat(),
            overtime: [&self.overtime[..], &inner.overtime].concat(),
            downtime: [&self.downtime[..], &inner.downtime].concat(),
        }
    }
}

impl WorkCentre {
    /// Its calendar with the plant's beneath it.
    pub(crate) fn calendar_within(&self, plant: &Calendar) -> Calendar {
        if self.always_open { self.calendar.clone() } else { plant.overlaid_with(&self.calendar) }
    }
}

impl CalendarLayers {
    pub fn new(floor: &Floor, plant: &Calendar, units: &Units) -> Result<Self, Error> {
        let mut layers = Self { has_time_zone: units.zone().is_some(), ..Self::default() };
        if !floor.is_plant() {
            return Ok(layers);
        }
        let machines = || floor.stations.iter().map(|station| &station.machine);
        let own = floor.centres.iter().map(|centre| &centre.calendar).chain(machines().map(|it| &it.calendar));
        if own.map(Calendar::entry_count).sum::<usize>() > MAX_OWN_ENTRIES {
            let problem = format!("of centres and machines may have at most {MAX_OWN_ENTRIES} entries in all");
            return Err(Error::invalid("calendars", problem));
        }
        for centre in floor.centres.iter() {
            let axis = layers.axis_for(centre.calendar_within(plant), units, floor.clock)?;
            layers.of_centre.push(axis);
        }
        for machine in machines() {
            let Some(centre) = floor.centre_named(&machine.work_centre) else {
                return Err(Error::invalid("work_centre", "is unknown"));
            };
            let mut axis = layers.of_centre[centre];
            if machine.calendar.entry_count() > 0 {
                let calendar = layers.axes[axis].calendar().overlaid_with(&machine.calendar);
                axis = layers.axis_for(calendar, units, floor.clock)?;
            }
            layers.of_machine.push(axis);
        }
        Ok(layers)
    }

    /// The number of the axis for this calendar. It adds one only if no equal calendar has one yet.
    fn axis_for(&mut self, calendar: Calendar, units: &Units, around: i64) -> Result<usize, Error> {
        if let Some(known) = self.axes.iter().position(|axis| *axis.calendar() == calendar) {
            return Ok(known);
        }
        self.axes.push(Axis::new(calendar, units, around)?);
        if self.axes.iter().map(|axis| axis.calendar().entry_count()).sum::<usize>() > MAX_LAYERED_ENTRIES {
            let problem = format!("come to more than {MAX_LAYERED_ENTRIES} entries in their layers; remove past ones");
            return Err(Error::invalid("calendars", problem));
        }
        Ok(self.axes.len() - 1)
    }

    pub fn has_time_zone(&self) -> bool {
        self.has_time_zone
    }

    pub fn axes(&self) -> &[Axis] {
        &self.axes
    }

    /// The position of a centre's hours among [`axes`](Self::axes).
    pub fn of_centre(&self, centre: usize) -> usize {
        self.of_centre[centre]
    }

    pub fn of_machine(&self, machine: usize) -> usize {
        self.of_machine[machine]
    }
}

impl<'a> Site<'a> {
    pub fn machine_axis(self, machine: usize) -> &'a Axis {
        &self.layers.axes[self.layers.of_machine[machine]]
    }

    /// The hours of a machine, or without one those of a centre. For names that are gone, the plant's.
    pub fn axis_at(self, centre: &str, machine: Option<&str>) -> &'a Axis {
        if let Some(machine) = machine.and_then(|name| self.floor.machine_named(name)) {
            return self.machine_axis(machine);
        }
        self.floor.centre_named(centre).map_or(self.axis, |centre| &self.layers.axes[self.layers.of_centre[centre]])
    }
}
