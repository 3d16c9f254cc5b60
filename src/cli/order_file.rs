//! What the commands `solve` and `import` share: loading a file, and saying how it was read.

use std::path::{Path, PathBuf};
use std::time::Duration;

use anyhow::{Context, Result};
use clap::{Args, ValueHint};
use indicatif::{ProgressBar, ProgressFinish};
use serde_json::{Map, Value, json};

use super::output;
use super::print::{self, StandardStream};
use crate::daemon::Clock;
use crate::flags::{Flags, Written};
use crate::import::{self, Reading, Source};
use crate::orders::{self, OrderFile, Question, ReadSummary};

/// From this size on, a file takes long enough to show that work is going on.
const LONG_BYTES: usize = 2 << 20;

#[derive(Args)]
pub(super) struct FileArguments {
    /// The orders, as a workbook, CSV, JSON, HTML or a printed list; - is standard input
    #[arg(required = true, value_hint = ValueHint::FilePath)]
    pub file: Option<PathBuf>,
    /// Take flags from this file; those given here replace them
    #[arg(long = "mapping", value_name = "FILE")]
    saved: Option<PathBuf>,
    /// Keep the flags that describe the file and the calendar, and --missing, for --mapping
    #[arg(long, value_name = "FILE")]
    save_mapping: Option<PathBuf>,
}

/// `--save-mapping`, which waits until the flags have proved right: the path, and the text for it.
pub(super) struct Unsaved(Option<(PathBuf, String)>);

impl FileArguments {
    pub fn path(&self) -> &Path {
        self.file.as_deref().unwrap_or(Path::new(""))
    }

    /// The flags of the command line, over those of `--mapping`.
    pub fn flags<T: Flags>(&self, given: Written) -> Result<(T, Unsaved)> {
        let mut mapping = toml::Table::new();
        if let Some(path) = &self.saved {
            let text = std::fs::read_to_string(path).with_context(|| format!("cannot read {}", path.display()))?;
            mapping = text.parse().with_context(|| format!("{} is not a mapping", path.display()))?;
        }
        if let Some(path) = &self.save_mapping {
            output::check_apart("--save-mapping", path, self.path())?;
        }
        let (flags, text) = import::choose(given, mapping)?;
        Ok((flags, Unsaved(self.save_mapping.clone().map(|path| (path, text)))))
    }

    /// Reads the file, and any lookup file. If no flag names the instance, `default_instance` does, or else the
    /// file's name.
    pub fn load(&self, Reading { start, file: flags }: Reading, default_instance: Option<String>) -> Result<Source> {
        let load = |path: &Path| orders::load(path, &flags.mapping).with_context(|| title(path));
        let file = self.path();
        let places = flags.mapping.lookup.iter().flat_map(|name| [PathBuf::from(name), file.with_file_name(name)]);
        let lookup = places.into_iter().find(|path| path.is_file());
        let stem = file.file_stem().filter(|stem| *stem != "-").map(|stem| stem.to_string_lossy().into_owned());
        Ok(Source {
            bytes: load(file)?,
            lookup_bytes: lookup.as_deref().map(load).transpose()?,
            title: title(file),
            default_instance: default_instance.or(stem),
            now: Clock::system().seconds(),
            flags,
            start,
        })
    }
}

impl Unsaved {
    pub fn save(self) -> Result<()> {
        let Some((path, text)) = self.0 else { return Ok(()) };
        std::fs::write(&path, text).with_context(|| format!("cannot write {}", path.display()))
    }
}

fn title(path: &Path) -> String {
    if path == Path::new("-") { "standard input".to_owned() } else { path.display().to_string() }
}

/// A user's first try usually fails because the columns are not recognised. The error then also names the calendar
/// flags, so that the second try can be the last.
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
    Ok(source.blame(opened)?)
}

/// For a long file, a spinner that a terminal shows until it is dropped.
pub(super) fn spinner(source: &Source) -> Option<ProgressBar> {
    if source.bytes.len() < LONG_BYTES {
        return None;
    }
    let spinner = ProgressBar::new_spinner();
    spinner.enable_steady_tick(Duration::from_millis(100));
    Some(spinner.with_message("reading and checking the orders").with_finish(ProgressFinish::AndClear))
}

/// Prints how the file was read, and then the warnings, which always go to standard error.
pub(super) fn print_reading(account: &ReadSummary, warnings: &[Question], stream: StandardStream) -> Result<()> {
    print::remarks("read", &account.lines, stream)?;
    print::remarks("warning", warnings, StandardStream::Stderr)
}

/// The keys that both commands have beside `instances`.
pub(super) fn json_of(account: &ReadSummary, warnings: &[Question]) -> Map<String, Value> {
    let warnings: Vec<_> = warnings.iter().map(Question::to_string).collect();
    let fields = [
        ("merged_row_count", json!(account.merged_rows)),
        ("skipped_rows", json!(account.skipped_rows)),
        ("reading", json!(account.facts)),
        ("warnings", json!(warnings)),
    ];
    fields.into_iter().map(|(key, value)| (key.to_owned(), value)).collect()
}
