//! Columns that line up, also with wide letters such as Chinese ones.

use std::io::{BufWriter, Write};

use anyhow::Result;
use unicode_width::UnicodeWidthStr;

use super::text::{ALARM, plain};

/// A longer cell is printed whole, but widens its column only this far.
const WIDEST: usize = 48;

pub(in crate::cli) struct Table {
    widths: Vec<usize>,
    /// The cells of each row with tabs between.
    rows: Vec<(String, Tone)>,
}

#[derive(Clone, Copy)]
pub(in crate::cli) enum Tone {
    Plain,
    Alarming,
}

impl Tone {
    pub fn alarming_if(is_alarming: bool) -> Self {
        if is_alarming { Self::Alarming } else { Self::Plain }
    }
}

impl Table {
    pub fn new(header: &[&str]) -> Self {
        let mut table = Self { widths: vec![0; header.len()], rows: Vec::new() };
        table.push(header);
        table
    }

    pub fn push(&mut self, cells: impl IntoIterator<Item = impl AsRef<str>>) {
        self.push_in(Tone::Plain, cells);
    }

    pub fn push_in(&mut self, tone: Tone, cells: impl IntoIterator<Item = impl AsRef<str>>) {
        let cells: Vec<_> = cells.into_iter().map(|cell| plain(cell.as_ref())).collect();
        for (width, cell) in self.widths.iter_mut().zip(&cells) {
            *width = cell.width().min(WIDEST).max(*width);
        }
        self.rows.push((cells.join("\t"), tone));
    }

    pub fn print(&self) -> Result<()> {
        let mut out = BufWriter::new(anstream::stdout().lock());
        let mut line = String::new();
        for (row, tone) in &self.rows {
            line.clear();
            for (cell, width) in row.split('\t').zip(&self.widths) {
                line.push_str(cell);
                line.extend(std::iter::repeat_n(' ', width.saturating_sub(cell.width()) + 2));
            }
            let style = match tone {
                Tone::Plain => anstyle::Style::new(),
                Tone::Alarming => ALARM,
            };
            writeln!(out, "{style}{}{style:#}", line.trim_end())?;
        }
        Ok(out.flush()?)
    }
}
