//! Columns that line up in any script.

use std::io::{BufWriter, Write};

use anyhow::Result;
use unicode_width::UnicodeWidthStr;

use super::text::{ALARM, plain};

/// A longer cell is printed whole, but does not widen its column.
const WIDEST: usize = 48;

pub(in crate::cli) struct Table {
    widths: Vec<usize>,
    /// The cells of each row with tabs between, and whether it should stand out.
    rows: Vec<(String, bool)>,
}

impl Table {
    pub fn new(header: &[&str]) -> Self {
        let mut table = Self { widths: vec![0; header.len()], rows: Vec::new() };
        table.push(header, false);
        table
    }

    pub fn push(&mut self, cells: impl IntoIterator<Item = impl AsRef<str>>, alarming: bool) {
        let cells: Vec<_> = cells.into_iter().map(|cell| plain(cell.as_ref())).collect();
        for (width, cell) in self.widths.iter_mut().zip(&cells) {
            *width = cell.width().min(WIDEST).max(*width);
        }
        self.rows.push((cells.join("\t"), alarming));
    }

    pub fn print(&self) -> Result<()> {
        let mut out = BufWriter::new(anstream::stdout().lock());
        let mut line = String::new();
        for (row, alarming) in &self.rows {
            line.clear();
            for (cell, width) in row.split('\t').zip(&self.widths) {
                line.push_str(cell);
                line.extend(std::iter::repeat_n(' ', width.saturating_sub(cell.width()) + 2));
            }
            let style = if *alarming { ALARM } else { anstyle::Style::new() };
            writeln!(out, "{style}{}{style:#}", line.trim_end())?;
        }
        Ok(out.flush()?)
    }
}
