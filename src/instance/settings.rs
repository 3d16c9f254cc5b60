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
    /// Up to 256, all alike. None means one, which is called `1`.
    pub machines: Vec<Machine>,
    /// Give overdue jobs new dates without being asked.
    pub rescheduling: Option<Rescheduling>,
}

/// One of an instance's machines.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Machine {
    /// 1 to 256 bytes without control characters.
    pub name: String,
    /// No work is planned on it before this.
    pub down_until: Option<i64>,
}

impl Machine {
    pub(crate) const DEFAULT_NAME: &str = "1";

    /// A machine that is not down.
    pub fn new(name: impl Into<String>) -> Self {
        Self { name: name.into(), down_until: None }
    }

    /// So many machines, which are called `1`, `2` and so on.
    pub fn numbered(count: usize) -> Vec<Self> {
        (1..=count).map(|number| Self::new(number.to_string())).collect()
    }

    /// The same machine, down until `time`.
    #[must_use]
    pub fn down_until(self, time: i64) -> Self {
        Self { down_until: Some(time), ..self }
    }

    pub(crate) fn is_down_at(&self, time: i64) -> bool {
        self.down_until.is_some_and(|until| until > time)
    }

    /// The machines that [`Settings::machines`] stands for.
    pub(crate) fn or_default(machines: Vec<Self>) -> Vec<Self> {
        if machines.is_empty() { Self::numbered(1) } else { machines }
    }

    /// The other way round.
    pub(crate) fn unless_default(machines: Vec<Self>) -> Vec<Self> {
        let is_default = matches!(&machines[..], [Self { name, down_until: None }] if name == Self::DEFAULT_NAME);
        if is_default { Vec::new() } else { machines }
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
}

impl Setup {
    pub(crate) fn machine(&self, name: &str) -> Option<&Machine> {
        self.machines.iter().find(|machine| machine.name == name)
    }
}
