//! What a planner can say about a file. The comments here are the flags' help.

use clap::{Args, ValueEnum};

use super::weight;
use crate::notation::{DateOrder, Decimal, Mark, Unit};

const DEFAULT_MAX_MEBIBYTES: u16 = 512;

#[derive(Args, Clone, Debug, Default)]
pub(crate) struct Mapping {
    /// The job's id; several columns are joined with "/" [default: id, job, order, …]
    #[arg(long, value_name = "COL,…", help_heading = "Columns")]
    pub id: Option<String>,
    /// How long the job takes [default: processing_time, duration, hours, …]
    #[arg(long, value_name = "COL", help_heading = "Columns")]
    pub duration: Option<String>,
    /// When it is due; a date alone means the end of that day [default: due, due date, deadline, …]
    #[arg(long, value_name = "COL", help_heading = "Columns")]
    pub due: Option<String>,
    /// Whether it is promised: yes or no [default: mandatory, promised or firm, if there]
    #[arg(long, value_name = "COL", help_heading = "Columns")]
    pub mandatory: Option<String>,
    /// What the job is worth on time; an empty cell is 1
    #[arg(long, value_name = "COL", help_heading = "Columns")]
    pub weight: Option<String>,
    /// When the job can start; a date alone means the start of that day
    #[arg(long, value_name = "COL", help_heading = "Columns")]
    pub release: Option<String>,
    /// The work centre; each gets an instance of its name
    #[arg(long, value_name = "COL", help_heading = "Columns")]
    pub machine: Option<String>,
    /// The number of pieces, in place of a duration; needs --per-piece or --per-hour
    #[arg(long, value_name = "COL", conflicts_with = "duration", help_heading = "Columns")]
    pub quantity: Option<String>,
    /// The time for one piece
    #[arg(long, value_name = "COL", help_heading = "Columns")]
    pub per_piece: Option<String>,
    /// The pieces made in an hour
    #[arg(long, value_name = "COL", conflicts_with = "per_piece", help_heading = "Columns")]
    pub per_hour: Option<String>,
    /// Set-up time, which is added once
    #[arg(long, value_name = "COL", help_heading = "Columns")]
    pub setup: Option<String>,
    /// Keep these columns as labels
    #[arg(long, value_name = "COL,…", help_heading = "Columns")]
    pub label: Vec<String>,

    /// The unit of durations that are plain numbers [default: the one in the column's name]
    #[arg(long, help_heading = "Values")]
    pub unit: Option<Unit>,
    /// The unit of --setup, if it has another
    #[arg(long, value_name = "UNIT", help_heading = "Values")]
    pub setup_unit: Option<Unit>,
    /// How to read 02/03/2027 [default: as the rest of the column shows]
    #[arg(long, value_name = "ORDER", help_heading = "Values")]
    pub date_order: Option<DateOrder>,
    /// How to read due and release dates that are plain numbers; a serial is a spreadsheet's count of days
    #[arg(long, value_name = "KIND", help_heading = "Values")]
    pub due_as: Option<DueAs>,
    /// The due date of rows that have none; 9999-12-31 is no deadline
    #[arg(long, value_name = "DATE", help_heading = "Values")]
    pub blank_due: Option<String>,
    /// Multiply the numbers of --weight by this; they are then rounded, and at least 1
    #[arg(long, value_name = "FACTOR", value_parser = weight::scale, help_heading = "Values")]
    pub weight_scale: Option<Decimal>,
    /// What the words in the column of --weight stand for, such as high=10,normal=3,low=1
    #[arg(long, value_name = "WORD=N,…", value_parser = weight::words, help_heading = "Values")]
    pub weight_words: Vec<weight::Words>,
    /// The decimal mark, which settles 1,234 [default: as the other numbers show]
    #[arg(long, value_name = "MARK", help_heading = "Values")]
    pub decimal: Option<Mark>,

    /// The sheet of a workbook, or the list in a JSON object [default: the one with orders]
    #[arg(long, value_name = "NAME", help_heading = "File")]
    pub sheet: Option<String>,
    /// The code page, such as windows-1252 or shift_jis [default: detected]
    #[arg(long, value_name = "NAME", help_heading = "File")]
    pub encoding: Option<String>,
    /// Leave out the rows that cannot be read, such as totals, and list them
    #[arg(long, help_heading = "File")]
    pub skip_bad_rows: bool,
    /// Refuse a file that is larger, or unpacks to more; at most 1024 [default: 512]
    #[arg(long, value_name = "MIB", value_parser = clap::value_parser!(u16).range(1..=1024), help_heading = "File")]
    pub max_size: Option<u16>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, ValueEnum)]
pub(crate) enum DueAs {
    Ticks,
    Serial,
    Yyyymmdd,
    Unix,
    UnixMs,
}

impl Mapping {
    pub(super) fn max_bytes(&self) -> u64 {
        u64::from(self.max_size.unwrap_or(DEFAULT_MAX_MEBIBYTES)) << 20
    }

    /// `verb` is how the file exceeds the limit.
    pub(super) fn too_large(&self, verb: &str) -> super::Error {
        let limit = self.max_bytes() >> 20;
        super::Error(format!(
            "the file {verb} more than {limit} MiB; export fewer rows or columns, or raise --max-size"
        ))
    }
}
