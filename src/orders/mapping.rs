//! What a planner can say about a file. The comments here are the flags' help.

use clap::{Args, ValueEnum};

use super::question::Error;
use crate::instance::echo;
use crate::notation::{self, Clock, DateOrder, Decimal, Mark, Marks, Scale, Unit};
use crate::planner::MAX_WEIGHT;

const DEFAULT_MAX_MEBIBYTES: u16 = 512;

#[derive(Args, Clone, Debug, Default)]
pub(crate) struct Mapping {
    /// The job's id; several columns are joined with "/" [default: id, job, order, …]
    #[arg(long, value_name = "COL,…", help_heading = "Columns")]
    pub id: Option<String>,
    /// How long the job takes [default: processing_time, duration, hours, …]
    #[arg(long, value_name = "COL|N", help_heading = "Columns")]
    pub duration: Option<String>,
    /// When it is due; a date alone means the end of that day [default: due, due date, deadline, …]
    #[arg(long, value_name = "COL[,TIME]", help_heading = "Columns")]
    pub due: Option<String>,
    /// Whether it is promised: yes or no [default: mandatory, promised or firm, if there]
    #[arg(long, value_name = "COL", help_heading = "Columns")]
    pub mandatory: Option<String>,
    /// What the job is worth on time; an empty cell is 1
    #[arg(long, value_name = "COL|N", help_heading = "Columns")]
    pub weight: Option<String>,
    /// When the job can start; a date alone means the start of that day
    #[arg(long, value_name = "COL[,TIME]", help_heading = "Columns")]
    pub release: Option<String>,
    /// The work centre; each gets an instance of its name
    #[arg(long, value_name = "COL", help_heading = "Columns")]
    pub machine: Option<String>,
    /// The number of pieces, in place of a duration; needs --per-piece or --per-hour
    #[arg(long, value_name = "COL|N", conflicts_with = "duration", help_heading = "Columns")]
    pub quantity: Option<String>,
    /// The time for one piece
    #[arg(long, value_name = "COL|N", help_heading = "Columns")]
    pub per_piece: Option<String>,
    /// How many pieces the time of --per-piece is for [default: as in a name such as Min/100, or 1]
    #[arg(long, value_name = "COL|N", requires = "per_piece", help_heading = "Columns")]
    pub batch: Option<String>,
    /// A batch that is not full takes as long as a full one
    #[arg(long, requires = "per_piece", help_heading = "Columns")]
    pub whole_batches: bool,
    /// The pieces made in an hour
    #[arg(long, value_name = "COL|N", conflicts_with = "per_piece", help_heading = "Columns")]
    pub per_hour: Option<String>,
    /// Set-up time, which is added once
    #[arg(long, value_name = "COL|N", help_heading = "Columns")]
    pub setup: Option<String>,
    /// The unit of each row's duration or time per piece, and perhaps that of its set-up; or none
    #[arg(long, value_name = "COL[,COL]", help_heading = "Columns")]
    pub unit_column: Option<String>,
    /// A sheet or file with more columns for each order, such as times or rates
    #[arg(long, value_name = "SHEET|FILE", help_heading = "Columns")]
    pub lookup: Option<String>,
    /// The columns by which an order is found in --lookup, each with its name there if that differs
    #[arg(long, value_name = "COL[=COL],…", requires = "lookup", help_heading = "Columns")]
    pub lookup_key: Option<String>,
    /// Keep these columns as labels
    #[arg(long, value_name = "COL,…", help_heading = "Columns")]
    pub label: Vec<String>,

    /// Read only the rows with one of these values, or with none of them: Status=Open,Held or Status!=Closed
    #[arg(long = "where", value_name = "COL=A,…", value_parser = Filter::parse, help_heading = "Rows")]
    pub filters: Vec<Filter>,
    /// What to do with a sheet's hidden rows
    #[arg(long, value_name = "ACTION", help_heading = "Rows")]
    pub hidden_rows: Option<HiddenRows>,
    /// In these columns, a blank cell means the same as the one above; or none
    #[arg(long, value_name = "COL,…", help_heading = "Rows")]
    pub fill_down: Option<String>,
    /// What to do with rows that have the same id [default: merge them, unless they are different steps]
    #[arg(long, value_name = "ACTION", help_heading = "Rows")]
    pub repeats: Option<Repeats>,
    /// Leave out the rows that cannot be read, and list them
    #[arg(long, help_heading = "Rows")]
    pub skip_bad_rows: bool,

    /// The unit of durations that are plain numbers [default: the one in the column's name]
    #[arg(long, help_heading = "Values")]
    pub unit: Option<Unit>,
    /// The unit of --setup, if it has another
    #[arg(long, value_name = "UNIT", help_heading = "Values")]
    pub setup_unit: Option<Unit>,
    /// The work in a day, for durations in days, such as 8h
    #[arg(long, value_name = "DURATION", value_parser = working_day, help_heading = "Values")]
    pub day: Option<i64>,
    /// How to read a duration such as 7:30 [default: as in the column's name, or h:mm]
    #[arg(long, value_name = "FORM", help_heading = "Values")]
    pub colon: Option<Clock>,
    /// Whether 00:00 is the end or the start of its date [default: the end, if all times are 00:00]
    #[arg(long, value_name = "EDGE", help_heading = "Values")]
    pub midnight: Option<Midnight>,
    /// How to read 02/03/2027 [default: as the rest of the column shows]
    #[arg(long, value_name = "ORDER", help_heading = "Values")]
    pub date_order: Option<DateOrder>,
    /// How to read due and release dates that are plain numbers; a serial is a spreadsheet's count of days, and
    /// hours, minutes and days count from the start
    #[arg(long, value_name = "KIND", help_heading = "Values")]
    pub due_as: Option<DueAs>,
    /// The due date of rows that have none; 9999-12-31 is no deadline
    #[arg(long, value_name = "DATE", help_heading = "Values")]
    pub blank_due: Option<String>,
    /// Multiply the numbers of --weight by this; they are then rounded, and at least 1
    #[arg(long, value_name = "FACTOR", value_parser = weight_scale, help_heading = "Values")]
    pub weight_scale: Option<Decimal>,
    /// What the words in the column of --weight stand for, such as high=10,normal=3,low=1
    #[arg(long, value_name = "WORD=N,…", value_parser = weight_words, help_heading = "Values")]
    pub weight_words: Vec<WeightWords>,
    /// The decimal mark, which settles 1,234 [default: as the other numbers show]
    #[arg(long, value_name = "MARK", help_heading = "Values")]
    pub decimal: Option<Mark>,

    /// The sheet of a workbook, or the list in a JSON object [default: the one with orders]
    #[arg(long, value_name = "NAME", help_heading = "File")]
    pub sheet: Option<String>,
    /// The code page, such as windows-1252 or shift_jis [default: detected]
    #[arg(long, value_name = "NAME", help_heading = "File")]
    pub encoding: Option<String>,
    /// Refuse a file that is larger, or unpacks to more; at most 1024 [default: 512]
    #[arg(long, value_name = "MIB", value_parser = clap::value_parser!(u16).range(1..=1024), help_heading = "File")]
    pub max_size: Option<u16>,
    /// In MiB: the most that a daemon which reads the file allows.
    #[arg(skip)]
    pub daemon_limit: Option<u16>,
}

/// Words in lower case, each with its weight.
type WeightWords = Vec<(String, i64)>;

#[derive(Clone, Copy, Debug, PartialEq, Eq, ValueEnum)]
pub(crate) enum DueAs {
    Ticks,
    Serial,
    #[value(name = "serial-1904")]
    Serial1904,
    Yyyymmdd,
    Unix,
    UnixMs,
    Week,
    #[value(alias = "h")]
    Hours,
    #[value(alias = "min")]
    Minutes,
    Days,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, ValueEnum)]
pub(crate) enum HiddenRows {
    Skip,
    Read,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, ValueEnum)]
pub(crate) enum Repeats {
    Merge,
    Sum,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, ValueEnum)]
pub(crate) enum Midnight {
    End,
    Start,
}

/// One `--where`. Case does not matter, and `*` is any value.
#[derive(Clone, Debug)]
pub(crate) struct Filter {
    pub(super) column: String,
    pub(super) is_negated: bool,
    /// In lower case. The whole list may be one value that has commas in it.
    list: String,
    values: Vec<String>,
    written: String,
}

impl Filter {
    fn parse(text: &str) -> Result<Self, &'static str> {
        let (column, list) = text.split_once('=').ok_or("write it as COL=A,B or COL!=A,B")?;
        let (column, is_negated) = column.strip_suffix('!').map_or((column, false), |column| (column, true));
        let list = list.trim().to_lowercase();
        let values = list.split(',').map(|value| value.trim().to_owned()).collect();
        Ok(Self { column: column.to_owned(), is_negated, list, values, written: text.to_owned() })
    }

    pub(super) fn keeps(&self, cell: &str) -> bool {
        let cell = cell.to_lowercase();
        (self.list == "*" || self.list == cell || self.values.contains(&cell)) != self.is_negated
    }

    /// Those that it names one by one.
    pub(super) fn values(&self) -> impl Iterator<Item = &String> {
        self.values.iter().filter(|value| *value != "*")
    }

    pub(super) fn written(&self) -> &str {
        &self.written
    }
}

impl Mapping {
    pub(super) fn max_bytes(&self) -> u64 {
        u64::from(self.max_size.unwrap_or(DEFAULT_MAX_MEBIBYTES).min(self.daemon_limit.unwrap_or(u16::MAX))) << 20
    }

    /// `verb` is how the file exceeds the limit.
    pub(super) fn too_large(&self, verb: &str) -> Error {
        let limit = self.max_bytes() >> 20;
        let remedy = if self.daemon_limit.is_some() { "use `dueline import`" } else { "raise --max-size" };
        Error::new(format!("the file {verb} more than {limit} MiB; export fewer rows or columns, or {remedy}"))
    }

    pub(super) fn names_sheet(&self, name: &str) -> bool {
        [&self.sheet, &self.lookup].into_iter().flatten().any(|asked| asked.to_lowercase() == name.to_lowercase())
    }

    /// The value of each flag that names columns.
    pub(super) fn column_names(&self) -> impl Iterator<Item = &str> {
        let work = [&self.duration, &self.quantity, &self.per_piece, &self.batch, &self.per_hour, &self.setup];
        let others =
            [&self.id, &self.due, &self.mandatory, &self.weight, &self.release, &self.machine, &self.unit_column];
        let filtered = self.filters.iter().map(|filter| &filter.column);
        work.into_iter().chain(others).flatten().chain(&self.label).chain(filtered).map(String::as_str)
    }

    /// The name of each column of the key among the orders, and in the lookup.
    pub(super) fn lookup_keys(&self) -> impl Iterator<Item = (&str, &str)> {
        self.lookup_key.iter().flat_map(|keys| keys.split(',')).map(|key| key.split_once('=').unwrap_or((key, key)))
    }

    /// For finding the header of the lookup, whose rows have the key for an id.
    pub(super) fn for_lookup(&self) -> Self {
        let key = Some(self.lookup_keys().map(|(_, name)| name).collect::<Vec<_>>().join(","));
        Self { id: key.clone(), due: key, lookup: None, sheet: None, ..self.clone() }
    }
}

fn working_day(text: &str) -> Result<i64, &'static str> {
    let seconds =
        notation::length(text, &Scale::of(Some(Unit::Hours)), &Marks::default().or_points()).map(Decimal::rounded);
    seconds
        .ok()
        .filter(|seconds| (1..=86_400).contains(seconds))
        .ok_or("write a duration of up to a day, such as 7h30m")
}

fn weight_words(text: &str) -> Result<WeightWords, String> {
    let entry = |entry: &str| {
        let (word, weight) = entry.rsplit_once('=')?;
        let weight = weight.trim().parse().ok().filter(|weight| (1..=MAX_WEIGHT).contains(weight))?;
        Some((word.trim().to_lowercase(), weight))
    };
    let explain = |part| format!("{} is not a word with a weight from 1 to 10^9, such as high=10", echo(part));
    text.split(',').map(|part| entry(part).ok_or_else(|| explain(part))).collect()
}

fn weight_scale(text: &str) -> Result<Decimal, &'static str> {
    let factor = Marks::default().or_points().number(text).ok().filter(|&factor| factor > Decimal::ZERO);
    factor.ok_or("write a number above zero, such as 100 or 0.01")
}
