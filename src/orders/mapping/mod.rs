//! What a planner can say about a file. The comments on the fields are the flags' help.

mod values;

use super::question::Error;
use crate::flags::flags;
use crate::notation::{Clock, DateOrder, Mark, Unit};
pub(crate) use values::{DueAs, Filter, HiddenRows, Midnight, Repeats};
use values::{SizeLimit, WeightScale, WeightWords, WorkingDay};

const DEFAULT_MAX_MEBIBYTES: u16 = 512;

flags! {
    struct Mapping {
        /// The job's id; several columns are joined with "/" [default: id, job, order, …]
        #[flag("id", "COL,…", "Columns")]
        id: Option<String>,
        /// How long the job takes [default: processing_time, duration, hours, …]
        #[flag("duration", "COL|N", "Columns")]
        duration: Option<String>,
        /// When it is due; a date alone means the end of that day [default: due, due date, deadline, …]
        #[flag("due", "COL[,TIME]", "Columns")]
        due: Option<String>,
        /// Whether it is promised: yes or no [default: mandatory, promised or firm, if there]
        #[flag("mandatory", "COL", "Columns")]
        mandatory: Option<String>,
        /// What the job is worth on time; an empty cell is 1
        #[flag("weight", "COL|N", "Columns")]
        weight: Option<String>,
        /// When the job can start; a date alone means the start of that day
        #[flag("release", "COL[,TIME]", "Columns")]
        release: Option<String>,
        /// The work centre; without --plant, each gets an instance of its name
        #[flag("machine", "COL", "Columns")]
        machine: Option<String>,
        /// The number of pieces, in place of a duration; needs --per-piece or --per-hour
        #[flag("quantity", "COL|N", "Columns")]
        quantity: Option<String>,
        /// The time for one piece
        #[flag("per-piece", "COL|N", "Columns")]
        per_piece: Option<String>,
        /// How many pieces the time of --per-piece is for [default: as in a name such as Min/100, or 1]
        #[flag("batch", "COL|N", "Columns")]
        batch: Option<String>,
        /// A batch that is not full takes as long as a full one
        #[flag("whole-batches", "", "Columns")]
        whole_batches: bool,
        /// The pieces made in an hour
        #[flag("per-hour", "COL|N", "Columns")]
        per_hour: Option<String>,
        /// Set-up time, which is added once
        #[flag("setup", "COL|N", "Columns")]
        setup: Option<String>,
        /// The unit of each row's duration or time per piece, and perhaps that of its set-up; or none
        #[flag("unit-column", "COL[,COL]", "Columns")]
        unit_column: Option<String>,
        /// A sheet or file with more columns for each order, such as times or rates; with --plant, its steps
        #[flag("lookup", "SHEET|FILE", "Columns")]
        lookup: Option<String>,
        /// The columns by which an order is found in --lookup, each with its name there if that differs
        #[flag("lookup-key", "COL[=COL],…", "Columns")]
        lookup_key: Option<String>,
        /// Keep these columns as labels
        #[flag("label", "COL,…", "Columns")]
        label: Vec<String>,

        /// Plan whole orders through all work centres; each row is a step of its order
        #[flag("plant", "", "Plant")]
        plant: bool,
        /// The step's id; steps run in the order of their ids, such as 2, 10, 10a [default: the order of the rows]
        #[flag("step", "COL,…", "Plant")]
        step: Option<String>,
        /// Real time to wait after the step, as for cooling; a day is 24 hours
        #[flag("wait", "COL|N", "Plant")]
        wait: Option<String>,
        /// The real time of a step that has no work and is done outside; a day is 24 hours
        #[flag("lead-time", "COL", "Plant")]
        lead_time: Option<String>,
        /// The machines that can do the step, parted by commas; empty is all of its work centre
        #[flag("eligible", "COL", "Plant")]
        eligible: Option<String>,
        /// The step's family, for --changeover
        #[flag("family", "COL", "Plant")]
        family: Option<String>,

        /// Read only the rows with one of these values, or with none of them: Status=Open,Held or Status!=Closed
        #[flag("where", "COL=A,…", "Rows")]
        filters: Vec<Filter>,
        /// What to do with a sheet's hidden rows
        #[flag("hidden-rows", "ACTION", "Rows")]
        hidden_rows: Option<HiddenRows>,
        /// In these columns, a blank cell means the same as the one above; or none
        #[flag("fill-down", "COL,…", "Rows")]
        fill_down: Option<String>,
        /// What to do with rows that have the same id [default: merge them, unless they are different steps]
        #[flag("repeats", "ACTION", "Rows")]
        repeats: Option<Repeats>,
        /// Leave out the rows that cannot be read, and list them
        #[flag("skip-bad-rows", "", "Rows")]
        skip_bad_rows: bool,

        /// The unit of durations that are plain numbers [default: the one in the column's name]
        #[flag("unit", "UNIT", "Values")]
        unit: Option<Unit>,
        /// The durations are the work that is left, also of paused and running jobs; one below zero is none
        #[flag("remaining", "", "Values")]
        remaining: bool,
        /// The unit of --setup, if it has another
        #[flag("setup-unit", "UNIT", "Values")]
        setup_unit: Option<Unit>,
        /// The work in a day, for durations in days, such as 8h
        #[flag("day", "DURATION", "Values")]
        day: Option<WorkingDay>,
        /// How to read a duration such as 7:30 [default: as in the column's name, or h:mm]
        #[flag("colon", "FORM", "Values")]
        colon: Option<Clock>,
        /// Whether 00:00 is the end or the start of its date [default: the end, if all times are 00:00]
        #[flag("midnight", "EDGE", "Values")]
        midnight: Option<Midnight>,
        /// How to read 02/03/2027 [default: as the rest of the column shows]
        #[flag("date-order", "ORDER", "Values")]
        date_order: Option<DateOrder>,
        /// How to read due and release dates that are plain numbers; a serial is a spreadsheet's count of days, and
        /// hours, minutes and days count from the start
        #[flag("due-as", "KIND", "Values")]
        due_as: Option<DueAs>,
        /// The due date of rows that have none; 9999-12-31 is no deadline
        #[flag("blank-due", "DATE", "Values")]
        blank_due: Option<String>,
        /// The release of rows where it is yet to be confirmed, as TBC says: a date, now, or +14d from the start
        #[flag("unknown-release", "WHEN", "Values")]
        unknown_release: Option<String>,
        /// Multiply the numbers of --weight by this; they are then rounded, and at least 1
        #[flag("weight-scale", "FACTOR", "Values")]
        weight_scale: Option<WeightScale>,
        /// What the words in the column of --weight stand for, such as high=10,normal=3,low=1
        #[flag("weight-words", "WORD=N,…", "Values")]
        weight_words: Vec<WeightWords>,
        /// The decimal mark, which settles 1,234 [default: as the other numbers show]
        #[flag("decimal", "MARK", "Values")]
        decimal: Option<Mark>,

        /// The sheet of a workbook, or the list in a JSON object [default: the one with orders]
        #[flag("sheet", "NAME", "File")]
        sheet: Option<String>,
        /// The code page, such as windows-1252 or shift_jis [default: detected]
        #[flag("encoding", "NAME", "File")]
        encoding: Option<String>,
        /// Refuse a file that is larger, or unpacks to more; at most 1024 [default: 512]
        #[flag("max-size", "MIB", "File")]
        max_size: Option<SizeLimit>,
    }
}

impl Mapping {
    /// For a daemon that allows a file so many MiB.
    pub fn limit_size(&mut self, mebibytes: u16) {
        self.max_size = Some(SizeLimit::OfDaemon(self.max_mebibytes().min(mebibytes)));
    }

    fn max_mebibytes(&self) -> u16 {
        match self.max_size {
            Some(SizeLimit::Asked(limit) | SizeLimit::OfDaemon(limit)) => limit,
            None => DEFAULT_MAX_MEBIBYTES,
        }
    }

    pub(super) fn max_bytes(&self) -> u64 {
        u64::from(self.max_mebibytes()) << 20
    }

    /// `verb` is how the file exceeds the limit.
    pub(super) fn too_large(&self, verb: &str) -> Error {
        let limit = self.max_bytes() >> 20;
        let remedy = match self.max_size {
            Some(SizeLimit::OfDaemon(_)) => "use `dueline import`",
            Some(SizeLimit::Asked(_)) | None => "raise --max-size",
        };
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
        let of_steps = [&self.step, &self.wait, &self.lead_time, &self.eligible, &self.family];
        work.into_iter().chain(others).chain(of_steps).flatten().chain(&self.label).chain(filtered).map(String::as_str)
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
