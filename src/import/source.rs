//! What `solve` and an import share: the file, its flags, and the instances that they describe.

use std::collections::HashMap;

use super::{Fault, FileFlags};
use crate::flags::machines::{Machines, ONLY_IN_A_PLANT, OfCentre};
use crate::flags::{Usage, Values, blame};
use crate::instance::{Calendar, Machine, Settings, Units, WorkCentre, check_name};
use crate::notation::Edge;
use crate::orders::{self, Centre, Destination, DueAs, OrderFile, Orders, Sheet, WorkCentreUse};
use crate::proto::Info;

/// A file's bytes, and all that was said about them.
pub(crate) struct Source {
    pub flags: FileFlags,
    pub start: Option<String>,
    /// What messages call the file.
    pub title: String,
    /// The instance of a file that names none, if the flags name none either.
    pub default_instance: Option<String>,
    /// The present, in Unix seconds.
    pub now: i64,
    pub bytes: Vec<u8>,
    /// What `--lookup` names, if that is a file.
    pub lookup_bytes: Option<Vec<u8>>,
}

/// How an instance for the file would be made.
pub(crate) struct Template {
    /// Without machines.
    pub settings: Settings,
    flags: FileFlags,
    pub values: Values,
    pub now: i64,
    /// What was assumed for it.
    pub notes: Vec<String>,
}

impl Template {
    /// A new work centre takes its clock and its zone from one that the file shares. If no flag gives it working
    /// hours, it takes the shifts and holidays too.
    pub fn follow(&mut self, sibling: &Info) -> Result<(), Usage> {
        let Settings { time_zone, calendar, follow_clock, .. } = &sibling.settings;
        self.values = Values::of(sibling);
        self.settings.time_zone.clone_from(time_zone);
        self.settings.follow_clock |= follow_clock;
        self.settings.clock = if self.settings.follow_clock { None } else { Some(sibling.status.clock) };
        self.settings.calendar = self.flags.hours.applied_to(Calendar::default(), &self.values)?;
        let mut taken = "its clock";
        if self.flags.hours.is_empty() && *calendar != Calendar::default() {
            self.settings.calendar.shifts.clone_from(&calendar.shifts);
            self.settings.calendar.holidays.clone_from(&calendar.holidays);
            taken = "its clock, shifts and holidays";
        }
        self.notes = vec![format!("a new work centre takes {taken} from {}", sibling.name)];
        Ok(())
    }

    pub fn flags(&self) -> &FileFlags {
        &self.flags
    }

    pub fn destination<'a>(&self, name: &'a str) -> Destination<'a> {
        Destination { name, units: self.values.units.clone(), start: self.values.clock }
    }

    /// The machines are those of the flags, or else those that the file names.
    pub fn settings_for(&self, file: &Centre) -> Result<Settings, Usage> {
        if self.flags.mapping.plant {
            let (work_centres, machines) = self.work_centres(file.work_centres.iter(), &self.values)?;
            return Ok(Settings { work_centres, machines, ..self.settings.clone() });
        }
        let planned = || file.machines.iter().map(Machine::new).collect();
        Ok(Settings { machines: self.machines_for(&file.name).unwrap_or_else(planned), ..self.settings.clone() })
    }

    pub fn machines_for(&self, centre: &str) -> Option<Vec<Machine>> {
        OfCentre::find(&self.flags.machines, centre).map(|machines| machines.value.of_book())
    }

    /// These work centres of a file for a plant, and their machines.
    pub fn work_centres<'a>(
        &self,
        uses: impl Iterator<Item = &'a WorkCentreUse>,
        values: &Values,
    ) -> Result<(Vec<WorkCentre>, Vec<Machine>), Usage> {
        let uses: Vec<_> = uses.collect();
        let mut centres_of = HashMap::<_, usize>::new();
        for name in uses.iter().flat_map(|used| used.machines.keys()) {
            *centres_of.entry(name).or_default() += 1;
        }
        let mut centres = Vec::new();
        let mut all_machines = Vec::new();
        for used in uses {
            let (mut centre, machines) = self.flags.centres().centre(&used.name, values)?;
            centre.always_open = used.outside_row.is_some();
            centre.unlimited |= centre.always_open || used.has_no_machine && machines.is_none();
            if !centre.unlimited {
                // Names are unique in a plant, and a number alone would say nothing there.
                let unique = |name: &String| {
                    let is_own = centres_of[name] == 1 && name.parse::<u32>().is_err();
                    if is_own { name.clone() } else { format!("{}-{name}", used.name) }
                };
                let named =
                    || used.machines.keys().map(|name| Machine::new(unique(name)).in_centre(&used.name)).collect();
                all_machines.extend(machines.unwrap_or_else(named));
            }
            centres.push(centre);
        }
        Ok((centres, all_machines))
    }
}

impl Source {
    pub fn sheet(&self) -> Result<Sheet, Fault> {
        self.blame(Sheet::find(&self.bytes, self.lookup_bytes.as_deref(), &self.flags.mapping))
    }

    /// Puts the file's title in front of any error from reading it.
    pub fn blame<T>(&self, read: Result<T, orders::Error>) -> Result<T, Fault> {
        read.map_err(|questions| Fault::about(&self.title, questions))
    }

    /// Returns notes on the work centres that flags name, and the file does not.
    pub fn check_centre_flags(&self, file: &OrderFile) -> Result<Vec<String>, Usage> {
        if !self.flags.mapping.plant {
            self.flags.hours.check_names_no_centre("that needs --plant")?;
            if self.flags.machines.iter().any(|machines| machines.value == Machines::Unlimited) {
                return Err(Usage(format!("--machines: {ONLY_IN_A_PLANT}; give --plant")));
            }
        }
        let mut notes = self.flags.centres().check_names(&file.work_centres(self.instance_name()?))?;
        if !self.flags.changeover.is_empty() && !file.has_families() {
            notes.push("--changeover has no effect on steps without a family; name their column with --family".into());
        }
        Ok(notes)
    }

    /// Returns notes on the flags that name a centre whose work the file has done outside.
    pub fn check_outside_centres(&self, orders: &Orders) -> Vec<String> {
        let centres = orders.centres.iter().flat_map(|plant| &plant.work_centres);
        let outside = centres.filter(|centre| centre.outside_row.is_some());
        outside.flat_map(|centre| self.flags.centres().unused_outside(&centre.name)).collect()
    }

    /// For a plant, and for a file without a column of work centres.
    pub fn instance_name(&self) -> Result<&str, Usage> {
        let name = self.flags.instance.as_ref().or(self.default_instance.as_ref()).map_or("orders", String::as_str);
        blame("--instance", check_name("the name", name).map_err(|error| error.to_string()))?;
        Ok(name)
    }

    /// How to read the file for an instance that exists.
    pub fn destination<'a>(&self, name: &'a str, info: &Info) -> Result<Destination<'a>, Usage> {
        let values = Values::of(info);
        let start = values.optional_time("--start", self.start.as_ref(), Edge::Start)?.unwrap_or(values.clock);
        Ok(Destination { name, units: values.units.clone(), start })
    }

    /// Instances work in dates if the file or any flag does, and in ticks otherwise.
    pub fn template(&self, file: &OrderFile, follow_clock: bool) -> Result<Template, Usage> {
        let FileFlags { mapping, time_zone, hours, .. } = &self.flags;
        let flagged = follow_clock
            || time_zone.is_some()
            || !hours.is_empty()
            || mapping.date_order.is_some()
            || self.start.as_ref().is_some_and(|start| start.parse::<i64>().is_err());
        let dated = mapping.due_as.map_or(flagged || file.has_dates(), |kind| kind != DueAs::Ticks);
        if flagged && !dated {
            return Err(Usage("--due-as ticks cannot go with a date or calendar flag".into()));
        }

        let zone = if dated { Some(time_zone.as_deref().unwrap_or("UTC")) } else { None };
        let units = blame("--time-zone", Units::new(zone).map_err(|error| error.to_string()))?;
        let now = self.now;
        let mut values = Values::new(units, now);
        values.clock = values.optional_time("--start", self.start.as_ref(), Edge::Start)?.unwrap_or(values.clock);
        let settings = Settings {
            clock: if follow_clock { None } else { Some(values.clock) },
            time_zone: zone.map(str::to_owned),
            calendar: hours.applied_to(Calendar::default(), &values)?,
            follow_clock,
            ..Settings::default()
        };
        let mut notes = Vec::new();
        if !dated {
            notes.push("due dates and durations are plain ticks; if those numbers are dates, give --due-as".to_owned());
        }
        if dated && time_zone.is_none() {
            notes.push("times are in UTC; give --time-zone for yours".to_owned());
        }
        if dated && settings.calendar.shifts.is_empty() {
            notes.push("the machine works around the clock; give its hours with --shift".to_owned());
        }
        Ok(Template { settings, flags: self.flags.clone(), values, now, notes })
    }
}
