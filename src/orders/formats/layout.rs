//! What a sheet shows beyond its values: merged cells, hidden rows, and formulas without a value.

use std::collections::BTreeMap;
use std::ops::RangeInclusive;

use crate::orders::mapping::Mapping;
use crate::orders::question::Error;
use crate::orders::table::{Cell, Kind, Table};

/// The memory that is counted for each merged cell, hidden range or formula.
const ENTRY_BYTES: u64 = 16;

/// Rows are by their numbers, from 1, and columns from 0.
#[derive(Debug, Default)]
pub(super) struct Layout {
    pub merges: Vec<CellRange>,
    /// In order.
    pub hidden: Vec<RangeInclusive<u32>>,
    pub has_filter: bool,
    /// The row and column of each, in order.
    pub uncalculated: Vec<(u32, u32)>,
    /// In ODS, whose formats are not read: the dates that show a time, in order.
    pub with_time: Vec<CellRange>,
}

#[derive(Debug)]
pub(super) struct CellRange {
    pub rows: RangeInclusive<u32>,
    pub columns: RangeInclusive<u32>,
}

impl Layout {
    pub fn size(&self) -> u64 {
        (self.merges.len() + self.hidden.len() + self.uncalculated.len()) as u64 * ENTRY_BYTES
    }

    pub fn shows_time(&self, row: u32, column: u32) -> bool {
        let is_before = |it: &CellRange| *it.rows.end() < row || it.rows.contains(&row) && *it.columns.end() < column;
        let cells = self.with_time.get(self.with_time.partition_point(is_before));
        cells.is_some_and(|cells| cells.rows.contains(&row) && cells.columns.contains(&column))
    }

    /// Notes a cell that covers so many further rows and columns, if any.
    pub fn merge(&mut self, (row, column): (u32, u32), (down, across): (u32, u32)) {
        if down > 0 || across > 0 {
            let (rows, columns) = (row..=row.saturating_add(down), column..=column.saturating_add(across));
            self.merges.push(CellRange { rows, columns });
        }
    }

    /// The table as the sheet shows it, in at most `room` bytes.
    pub fn apply(mut self, mut table: Table, room: u64, mapping: &Mapping) -> Result<Table, Error> {
        table.origin.has_filter = self.has_filter;
        let place = |table: &Table, number: u32| table.rows.partition_point(|row| row.number < number);
        for hidden in &self.hidden {
            let from = place(&table, *hidden.start());
            let rows = table.rows[from..].iter_mut().take_while(|row| hidden.contains(&row.number) && !row.is_hidden);
            rows.for_each(|row| row.is_hidden = true);
        }
        for wide in self.merges.iter().filter(|merge| merge.columns.end().saturating_sub(*merge.columns.start()) >= 2) {
            let at = place(&table, *wide.rows.start());
            if let Some(row) = table.rows.get_mut(at).filter(|row| row.number == *wide.rows.start()) {
                row.has_banner = true;
            }
        }
        let has_values = |number| table.rows.get(place(&table, number)).is_some_and(|row| row.number == number);
        table.origin.uncalculated_row = self.uncalculated.iter().map(|&(row, _)| row).find(|&row| !has_values(row));

        self.merges.retain(|merge| merge.rows.end() > merge.rows.start());
        if self.merges.is_empty() && self.uncalculated.is_empty() {
            return Ok(table);
        }
        self.merges.sort_by_key(|merge| *merge.rows.start());
        self.fill_in(&table, room).ok_or_else(|| mapping.too_large("unpacks to"))
    }

    /// A copy in which each row of a merged cell has its value, and each formula without a value shows.
    fn fill_in(&self, table: &Table, room: u64) -> Option<Table> {
        let mut filled = Table::with(table.origin.clone());
        let mut merges = self.merges.iter().peekable();
        let mut formulas = self.uncalculated.iter().peekable();
        // For each column, the merged cell that reaches down to here, and its last row.
        let mut reaching = BTreeMap::<u32, (Cell, u32)>::new();
        for row in &table.rows {
            reaching.retain(|_, (_, last_row)| *last_row >= row.number);
            let mut cells: BTreeMap<_, _> = reaching.iter().map(|(column, (cell, _))| (*column, *cell)).collect();
            cells.extend(table.cells(row));
            while let Some(&(number, column)) = formulas.next_if(|(number, _)| *number <= row.number) {
                if number == row.number {
                    cells.insert(column, Cell { text: "=…", kind: Kind::Uncalculated, is_copy: false });
                }
            }
            while let Some(merge) = merges.next_if(|merge| *merge.rows.start() <= row.number) {
                let column = *merge.columns.start();
                if *merge.rows.start() == row.number
                    && let Some(cell) = cells.get(&column)
                {
                    reaching.insert(column, (Cell { is_copy: true, ..*cell }, *merge.rows.end()));
                }
            }
            for (column, cell) in cells {
                filled.push(column, cell);
                if filled.size() > room {
                    return None;
                }
            }
            filled.end_row_like(row, row.number);
        }
        Some(filled)
    }
}
