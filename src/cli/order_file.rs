//! What `solve` and `import` share: the file, its flags, and the instances that they describe.

use std::path::{Path, PathBuf};
use std::time::Duration;

use anyhow::{Context, Result, ensure};
use clap::{Args, ValueHint};
use indicatif::{ProgressBar, ProgressFinish};

use super::machines::OfCentre;
use super::mapping::{Flags, Written};
use super::values::Values;
use super::{Usage, blame, output};
use crate::daemon;
use crate::instance::{Calendar, Machine, Settings, Units, check_name};
use crate::notation::Edge;
use crate::orders::{self, Centre, DueAs, OrderFile};

/// From this size on, a file takes long enough to show that work is going on.
const LONG_BYTES: usize = 2 << 20;

#[derive(Args)]
pub(super) struct FileArguments {
    /// The orders, as CSV, TSV, XLSX, XLS, ODS, JSON or JSON Lines; - is standard input
    #[arg(value_hint = ValueHint::FilePath)]
    file: PathBuf,
    /// Take flags from this file; those given here replace them
    #[arg(long = "mapping", value_name = "FILE")]
    saved: Option<PathBuf>,
    /// Keep the flags that describe the file and the calendar, for --mapping
    #[arg(long, value_name = "FILE")]
    save_mapping: Option<PathBuf>,
    #[command(flatten)]
    written: Written,
    /// When the machines are free, such as '2027-03-01 08:00' [default: the present, or tick 0]
    #[arg(long, value_name = "TIME", allow_negative_numbers = true, help_heading = "Calendar")]
    start: Option<String>,
}

/// A file's bytes, and all that was said about them.
pub(super) struct Source {
    pub flags: Flags,
    pub start: Option<String>,
    pub path: PathBuf,
    bytes: Vec<u8>,
    to_save: Option<(PathBuf, Written)>,
}

/// How an instance for the file would be made.
pub(super) struct Setup {
    /// Without machines.
    pub settings: Settings,
    machines: Vec<OfCentre>,
    pub values: Values,
    pub now: i64,
    /// What was assumed for it.
    pub notes: Vec<String>,
}

impl Setup {
    /// The machines are those of the flags, or else those of one of Dueline's own plans.
    pub fn settings_for(&self, centre: &Centre) -> Settings {
        let planned = || centre.machines.iter().map(Machine::new).collect();
        Settings { machines: self.machines_for(&centre.name).unwrap_or_else(planned), ..self.settings.clone() }
    }

    pub fn machines_for(&self, centre: &str) -> Option<Vec<Machine>> {
        OfCentre::find(&self.machines, centre)
    }
}

impl FileArguments {
    pub fn load(self) -> Result<Source> {
        let written = match &self.saved {
            Some(path) => self.written.over(path)?,
            None => self.written,
        };
        if let Some(path) = &self.save_mapping {
            output::check_apart("--save-mapping", path, &self.file)?;
        }
        let flags = written.parse()?;
        let bytes = orders::load(&self.file, &flags.mapping).with_context(|| describe(&self.file))?;
        let to_save = self.save_mapping.map(|path| (path, written));
        Ok(Source { flags, start: self.start, path: self.file, bytes, to_save })
    }
}

fn describe(path: &Path) -> String {
    if path == Path::new("-") { "standard input".to_owned() } else { path.display().to_string() }
}

impl Source {
    pub fn open(&self) -> Result<OrderFile<'_>> {
        self.blame(OrderFile::open(&self.bytes, &self.flags.mapping))
    }

    /// Names the file before its faults.
    pub fn blame<T>(&self, read: Result<T, orders::Error>) -> Result<T> {
        read.with_context(|| describe(&self.path))
    }

    /// The instance of a file that names none, if the flags name none either.
    pub fn instance_name(&self, default: Option<String>) -> Result<String> {
        let stem = self.path.file_stem().filter(|stem| *stem != "-").map(|stem| stem.to_string_lossy().into_owned());
        let name = self.flags.instance.clone().or(default).or(stem).unwrap_or_else(|| "orders".to_owned());
        blame("--instance", check_name("the name", &name).map_err(|error| error.to_string()))?;
        Ok(name)
    }

    /// Instances work in dates if the file or any flag does, and in ticks otherwise.
    pub fn setup(&self, file: &OrderFile, follow_clock: bool) -> Result<Setup> {
        let Flags { mapping, time_zone, hours, .. } = &self.flags;
        let flagged = follow_clock
            || time_zone.is_some()
            || !hours.is_empty()
            || mapping.date_order.is_some()
            || self.start.as_ref().is_some_and(|start| start.parse::<i64>().is_err());
        let dated = mapping.due_as.map_or(flagged || file.has_dates(), |kind| kind != DueAs::Ticks);
        ensure!(dated || !flagged, Usage("--due-as ticks cannot go with a date or calendar flag".into()));

        let zone = dated.then(|| time_zone.as_deref().unwrap_or("UTC"));
        let units = blame("--time-zone", Units::new(zone).map_err(|error| error.to_string()))?;
        let now = daemon::now();
        let mut values = Values::new(units, now);
        values.clock = values.optional_time("--start", self.start.as_ref(), Edge::Start)?.unwrap_or(values.clock);
        let settings = Settings {
            clock: (!follow_clock).then_some(values.clock),
            time_zone: zone.map(str::to_owned),
            calendar: hours.applied_to(Calendar::default(), &values)?,
            follow_clock,
            ..Settings::default()
        };
        let notes = [
            (!dated, "due dates and durations are plain ticks; if those numbers are dates, give --due-as"),
            (dated && time_zone.is_none(), "times are in UTC; give --time-zone for yours"),
            (
                dated && settings.calendar.shifts.is_empty(),
                "the machine works around the clock; give its hours with --shift",
            ),
        ];
        let notes = notes.into_iter().filter(|(applies, _)| *applies).map(|(_, note)| note.to_owned()).collect();
        Ok(Setup { settings, machines: self.flags.machines.clone(), values, now, notes })
    }

    /// To be called once the flags have proved right.
    pub fn save_mapping(&self) -> Result<()> {
        self.to_save.as_ref().map_or(Ok(()), |(path, written)| written.save(path))
    }

    /// Turns on a terminal until it is dropped, if the file is long.
    pub fn spinner(&self) -> Option<ProgressBar> {
        let spinner = (self.bytes.len() >= LONG_BYTES).then(ProgressBar::new_spinner)?;
        spinner.enable_steady_tick(Duration::from_millis(100));
        Some(spinner.with_message("reading and checking the orders").with_finish(ProgressFinish::AndClear))
    }
}
