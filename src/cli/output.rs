//! `--output`: plans into a file.

use std::io::{IsTerminal, Write};
use std::path::{Path, PathBuf};

use anyhow::{Context, Result, ensure};

use super::print;
use crate::flags::Usage;
use crate::orders::{DeliveryReport, FileType, Line, Report};

#[derive(Clone)]
pub(super) struct Output {
    pub path: PathBuf,
    kind: FileType,
}

impl Output {
    pub fn parse(text: &str) -> Result<Self, &'static str> {
        let kind =
            FileType::of(Path::new(text)).ok_or("give a name that ends in .csv or .xlsx, or - for standard output")?;
        Ok(Self { path: text.into(), kind })
    }

    pub fn is_stdout(&self) -> bool {
        self.path == Path::new("-")
    }

    /// Returns a note on what was written.
    pub fn write<'a>(&self, report: &Report, lines: impl Iterator<Item = Line<'a>>) -> Result<Option<String>> {
        let mut at_risk = None;
        let lines = lines.inspect(|line| {
            let id = &line.row.job.id;
            // A spreadsheet that opens a CSV file evaluates formulas and drops leading zeros.
            let looks_like_formula = id.starts_with(['=', '+', '-', '@']);
            let has_leading_zero = id.len() > 1 && id.starts_with('0');
            if (looks_like_formula || has_leading_zero) && self.kind == FileType::Csv && at_risk.is_none() {
                at_risk = Some(format!("; a spreadsheet shows an id such as {id} unchanged only from .xlsx"));
            }
        });
        let note = self.write_bytes(&report.write(self.kind, lines)?)?;
        Ok(note.map(|note| note + &at_risk.unwrap_or_default()))
    }

    pub fn write_deliveries(&self, report: &DeliveryReport) -> Result<Option<String>> {
        self.write_bytes(&report.write(self.kind)?)
    }

    fn write_bytes(&self, bytes: &[u8]) -> Result<Option<String>> {
        if self.is_stdout() && std::io::stdout().is_terminal() {
            String::from_utf8_lossy(bytes)
                .split_terminator('\n')
                .try_for_each(|line| print::line(print::plain(line)))?;
            return Ok(None);
        }
        if self.is_stdout() {
            std::io::stdout().write_all(bytes)?;
            return Ok(None);
        }
        let mark = if self.kind == FileType::Csv { FileType::BYTE_ORDER_MARK } else { &[] };
        let written = std::fs::File::create(&self.path)
            .and_then(|mut file| file.write_all(mark).and_then(|()| file.write_all(bytes)));
        written.with_context(|| format!("cannot write {}", self.path.display()))?;
        Ok(Some(format!("wrote {}", self.path.display())))
    }
}

/// Keeps a slip of the hand from overwriting the orders.
pub(super) fn check_apart(flag: &str, target: &Path, orders: &Path) -> Result<()> {
    let same = target.canonicalize().is_ok_and(|target| orders.canonicalize().is_ok_and(|orders| orders == target));
    ensure!(!same, Usage(format!("{flag} would overwrite the orders; give another name")));
    Ok(())
}
