//! `--fill-down`: a blank cell means the same as the one above it.

use std::collections::BTreeMap;

use super::Reason;
use crate::orders::header::{Column, Place};
use crate::orders::mapping::Mapping;
use crate::orders::question::Error;
use crate::orders::sheet::{Columns, Sheet};
use crate::orders::table::{Cell, Table};

/// A copy of the table with those cells filled in, and with the same rows.
///
/// Where a blank has a meaning of its own, as "not promised" does, an order does not take over the value of
/// the order before it.
pub(super) fn apply(
    sheet: &Sheet,
    columns: &Columns,
    left_out: &[Option<Reason>],
    mapping: &Mapping,
) -> Result<Table, Error> {
    let position = |column: &Column| if let Place::Sheet(at) = column.place { Some(at) } else { None };
    let mut filled: Vec<_> = columns.filled_down.iter().filter_map(position).collect();
    let order = columns.id.iter().filter_map(position).find(|at| filled.contains(at));
    let release = columns.release.as_ref().map(|release| &release.day);
    let due = if mapping.blank_due.is_some() { Some(&columns.due.day) } else { None };
    let may_be_blank = [columns.mandatory.as_ref(), columns.weight.as_ref(), columns.setup.as_ref(), release, due];
    let mut may_be_blank: Vec<_> = may_be_blank.into_iter().flatten().filter_map(position).collect();
    // A --where must keep or leave out all rows of an order, so its column is filled down within the order.
    let of_filters: Vec<_> =
        columns.filtered.iter().filter_map(position).filter(|at| order.is_some() && !filled.contains(at)).collect();
    filled.extend(&of_filters);
    may_be_blank.extend(of_filters);

    let table = &sheet.table;
    let mut above = BTreeMap::<u32, Cell>::new();
    let mut copy = Table::with(table.origin.clone());
    for (at, row) in table.rows.iter().enumerate() {
        let mut cells: BTreeMap<_, _> = table.cells(row).collect();
        if at.checked_sub(sheet.header.rows.end).is_some_and(|at| left_out[at].is_none()) {
            let begins_new_order = order.is_some_and(|order| {
                cells.get(&order).is_some_and(|new| above.get(&order).is_none_or(|old| old.text != new.text))
            });
            if begins_new_order {
                above.retain(|column, _| !may_be_blank.contains(column));
            }
            above.extend(
                filled.iter().filter_map(|column| Some((*column, Cell { is_copy: true, ..*cells.get(column)? }))),
            );
            for (column, cell) in &above {
                cells.entry(*column).or_insert(*cell);
            }
        }
        for (column, cell) in cells {
            copy.push(column, cell);
        }
        copy.end_row_like(row, row.number);
        if copy.size() > mapping.max_bytes() {
            return Err(mapping.too_large("is filled down to"));
        }
    }
    Ok(copy)
}
