//! What the commands `solve` and `import` share: loading a file, and saying how it was read.

use std::path::{Path, PathBuf};
use std::time::Duration;

use anyhow::{Context, Result};
use clap::{Args, ValueHint};
use indicatif::{ProgressBar, ProgressFinish};
use serde_json::{Map, Value, json};

use super::{output, print};
use crate::flags::Written;
use crate::import::Source;
use crate::orders::{self, Account, OrderFile, Question};

/// From this size on, a file takes long enough to show that work is going on.
const LONG_BYTES: usize = 2 << 20;

#[derive(Args)]
pub(super) struct FileArguments {
    /// The orders, as a workbook, CSV, JSON, HTML or a printed list; - is standard input
    #[arg(value_hint = ValueHint::FilePath)]
    pub file: PathBuf,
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

/// `--save-mapping`, which waits until the flags have proved right.
pub(super) struct Unsaved(Option<(PathBuf, Written)>);

impl FileArguments {
    /// `default_instance` comes before the file's name.
    pub fn load(self, default_instance: Option<String>) -> Result<(Source, Unsaved)> {
        let written = match &self.saved {
            Some(path) => self.written.over(path)?,
            None => self.written,
        };
        if let Some(path) = &self.save_mapping {
            output::check_apart("--save-mapping", path, &self.file)?;
        }
        let flags = written.parse()?;
        let load = |path: &Path| orders::load(path, &flags.mapping).with_context(|| title(path));
        let places = flags.mapping.lookup.iter().flat_map(|name| [PathBuf::from(name), self.file.with_file_name(name)]);
        let lookup = places.into_iter().find(|path| path.is_file());
        let (bytes, lookup_bytes) = (load(&self.file)?, lookup.as_deref().map(load).transpose()?);
        let stem = self.file.file_stem().filter(|stem| *stem != "-").map(|stem| stem.to_string_lossy().into_owned());
        let (title, default_instance) = (title(&self.file), default_instance.or(stem));
        let source = Source { flags, start: self.start, title, default_instance, bytes, lookup_bytes };
        Ok((source, Unsaved(self.save_mapping.map(|path| (path, written)))))
    }
}

impl Unsaved {
    pub fn save(self) -> Result<()> {
        let Some((path, written)) = self.0 else { return Ok(()) };
        std::fs::write(&path, written.to_toml()).with_context(|| format!("cannot write {}", path.display()))
    }
}

fn title(path: &Path) -> String {
    if path == Path::new("-") { "standard input".to_owned() } else { path.display().to_string() }
}

/// A first try fails for the names of the columns. Its advice is all that the second try should need.
pub(super) fn open(source: &Source) -> Result<OrderFile<'_>> {
    let sheet = source.sheet()?;
    let is_first_try = !sheet.has_needed_columns() && source.start.is_none() && source.flags.hours.is_empty();
    let mut opened = OrderFile::open(sheet, &source.flags.mapping);
    if let Err(orders::Error(questions)) = &mut opened
        && is_first_try
    {
        questions.push(Question::new(
            "the plan starts now and runs around the clock in UTC, unless you add --start, --shift and --time-zone",
        ));
    }
    source.blame(opened)
}

/// Turns on a terminal until it is dropped, if the file is long.
pub(super) fn spinner(source: &Source) -> Option<ProgressBar> {
    let spinner = (source.bytes.len() >= LONG_BYTES).then(ProgressBar::new_spinner)?;
    spinner.enable_steady_tick(Duration::from_millis(100));
    Some(spinner.with_message("reading and checking the orders").with_finish(ProgressFinish::AndClear))
}

/// Where a program reads the result, all else goes `aside`, to standard error.
pub(super) fn print_reading(account: &Account, warnings: &[Question], aside: bool) -> Result<()> {
    print::remarks("read", &account.lines, aside)?;
    print::remarks("warning", warnings, true)
}

/// The keys that both commands have beside `instances`.
pub(super) fn json_of(account: &Account, warnings: &[Question]) -> Map<String, Value> {
    let warnings: Vec<_> = warnings.iter().map(Question::to_string).collect();
    let fields = [
        ("merged_row_count", json!(account.merged_rows)),
        ("skipped_rows", json!(account.skipped_rows)),
        ("reading", json!(account.facts)),
        ("warnings", json!(warnings)),
    ];
    fields.into_iter().map(|(key, value)| (key.to_owned(), value)).collect()
}
