//! How an instance is set up.

use super::Calendar;

/// How an instance is set up. Begin with [`Settings::default`]: plain ticks from 0.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub struct Settings {
    /// Where the clock starts. Default: 0, or the present with a time zone.
    pub clock: Option<i64>,
    /// Refuse to add an optional job that is due before some open optional job.
    pub require_edd_order: bool,
    /// An IANA name. With one, times are Unix seconds and durations are seconds of working time.
    pub time_zone: Option<String>,
    /// When the machines work. Needs a time zone.
    pub calendar: Calendar,
    /// Keep the clock at the present. Needs a time zone.
    pub follow_clock: bool,
    /// Up to 256, all alike. None means one, which is called `1`. A plant has up to 1,024.
    pub machines: Vec<Machine>,
    /// Give overdue jobs new dates without being asked.
    pub rescheduling: Option<Rescheduling>,
    /// Up to 256. With any, the instance is a plant for good.
    pub work_centres: Vec<WorkCentre>,
}

/// A group of machines that do the same kind of work in a plant.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub struct WorkCentre {
    /// 1 to 256 bytes without control characters. A centre that is given no machine gets one of this name.
    pub name: String,
    /// Its shifts, if it has any, replace the plant's. Holidays, overtime and downtime add up.
    pub calendar: Calendar,
    /// It has no machines and does any number of steps at once, as a subcontractor does.
    pub unlimited: bool,
    /// The working time that each of its machines needs between steps of two families.
    pub changeover: i64,
    /// It ignores the plant's calendar.
    pub always_open: bool,
}

impl WorkCentre {
    /// A centre that works the plant's hours and needs no changeovers.
    pub fn new(name: impl Into<String>) -> Self {
        Self { name: name.into(), ..Self::default() }
    }

    /// The same centre, without machines and without a limit.
    #[must_use]
    pub fn unlimited(self) -> Self {
        Self { unlimited: true, ..self }
    }

    /// The same centre with this changeover.
    #[must_use]
    pub fn with_changeover(self, changeover: i64) -> Self {
        Self { changeover, ..self }
    }
}

/// One of an instance's machines.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Machine {
    /// 1 to 256 bytes without control characters.
    pub name: String,
    /// No work is planned on it before this.
    pub down_until: Option<i64>,
    /// In a plant: the name of its work centre. If this is empty, a machine that exists keeps its centre
    /// and its calendar.
    pub work_centre: String,
    /// In a plant: its shifts, if it has any, replace its centre's. Holidays, overtime and downtime add up.
    pub calendar: Calendar,
}

impl Machine {
    pub(crate) const DEFAULT_NAME: &str = "1";

    /// A machine that is not down.
    pub fn new(name: impl Into<String>) -> Self {
        Self { name: name.into(), down_until: None, work_centre: String::new(), calendar: Calendar::default() }
    }

    /// So many machines, which are called `1`, `2` and so on.
    pub fn numbered(count: usize) -> Vec<Self> {
        (1..=count).map(|number| Self::new(number.to_string())).collect()
    }

    /// The same machine in this work centre of a plant.
    #[must_use]
    pub fn in_centre(self, work_centre: impl Into<String>) -> Self {
        Self { work_centre: work_centre.into(), ..self }
    }

    /// The same machine, down until `time`.
    #[must_use]
    pub fn down_until(self, time: i64) -> Self {
        Self { down_until: Some(time), ..self }
    }

    pub(crate) fn is_down_at(&self, time: i64) -> bool {
        self.down_until.is_some_and(|until| until > time)
    }

    /// The first moment from `time` on at which it is not down.
    pub(super) fn up_from(&self, time: i64) -> i64 {
        self.down_until.map_or(time, |until| until.max(time))
    }

    /// The list as [`Settings::machines`] has it: empty if it is just the default machine.
    pub(crate) fn unless_default(machines: Vec<Self>) -> Vec<Self> {
        if machines == Self::numbered(1) { Vec::new() } else { machines }
    }
}

impl Settings {
    pub(crate) fn is_plant(&self) -> bool {
        !self.work_centres.is_empty()
    }

    /// The machines that it stands for. Those that a plant gives its centres by default are not among them.
    pub(crate) fn all_machines(&self) -> Vec<Machine> {
        if self.machines.is_empty() && !self.is_plant() { Machine::numbered(1) } else { self.machines.clone() }
    }
}

/// When and how an instance gives overdue jobs new dates, as [`Reschedule`](super::Reschedule) does.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub struct Rescheduling {
    /// How far a late job's date must be behind the clock, in real time. With `follow_clock`, at least
    /// an hour.
    pub after: i64,
    /// Working time to spare in each new date.
    pub margin: i64,
    /// Move each new date on to the end of its local day. Needs a time zone.
    pub whole_days: bool,
}

impl Rescheduling {
    /// Without a margin, and to the tick.
    pub fn after(after: i64) -> Self {
        Self { after, ..Self::default() }
    }
}

/// The settings that an [`InstanceUpdate`](super::InstanceUpdate) can change, as they are after it.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Setup {
    /// All machines.
    pub machines: Vec<Machine>,
    /// If overdue jobs get new dates by themselves.
    pub rescheduling: Option<Rescheduling>,
    /// All work centres of a plant.
    pub work_centres: Vec<WorkCentre>,
}

impl Setup {
    pub(crate) fn machine(&self, name: &str) -> Option<&Machine> {
        self.machines.iter().find(|machine| machine.name == name)
    }

    pub(crate) fn work_centre(&self, name: &str) -> Option<&WorkCentre> {
        self.work_centres.iter().find(|centre| centre.name == name)
    }
}
