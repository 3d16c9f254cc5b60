//! Headings such as `Line: 2`, which hold for all rows down to the next. A flag can name them as a column.

use crate::notation::words::squeezed;
use crate::orders::header::Header;
use crate::orders::mapping::Mapping;
use crate::orders::question::Error;
use crate::orders::table::{Cell, Row, Table};

#[derive(Clone, Copy)]
pub(in crate::orders) struct SectionHeading<'a> {
    pub name: &'a str,
    value: &'a str,
}

impl<'a> SectionHeading<'a> {
    /// It is in one cell, or has its value in a second.
    pub fn of(table: &'a Table, row: &Row) -> Option<Self> {
        let mut texts = table.cells(row).filter(|(_, cell)| !cell.is_copy).map(|(_, cell)| cell.text);
        let (name, rest) = texts.next()?.split_once([':', '：'])?;
        let value = match (rest.trim(), texts.next(), texts.next()) {
            ("", Some(value), None) | (value, None, _) => value,
            _ => return None,
        };
        let name = name.trim();
        (name.starts_with(char::is_alphabetic) && !value.is_empty()).then_some(Self { name, value })
    }
}

/// A copy of the table with one more column, if a flag names a heading that stands above the header.
pub(super) fn as_column(table: &Table, header: &Header, mapping: &Mapping) -> Result<Option<Table>, Error> {
    let is_asked = |heading: &SectionHeading| {
        let mut asked = mapping.column_names().flat_map(|names| names.split(','));
        asked.any(|name| squeezed(name) == squeezed(heading.name)) && matches!(header.find("", heading.name), Ok(None))
    };
    let above = table.rows[..header.rows.start].iter().rev();
    let Some(mut heading) = above.filter_map(|row| SectionHeading::of(table, row)).find(is_asked) else {
        return Ok(None);
    };

    let beyond = |row: &Row| table.cells(row).map(|(column, _)| column.saturating_add(1)).fold(row.width, u32::max);
    let column = table.rows.iter().map(beyond).max().unwrap_or(0);
    let header_rows = &table.rows[header.rows.clone()];
    let is_like = |row: &Row, other: &Row| table.texts(row).eq(table.texts(other));
    let mut copy = Table::with(table.origin.clone());
    for (at, row) in table.rows.iter().enumerate() {
        table.cells(row).for_each(|(column, cell)| copy.push(column, cell));
        match SectionHeading::of(table, row) {
            _ if is_like(row, &header_rows[0]) => copy.push_text(column, heading.name),
            _ if at < header.rows.end || header_rows.iter().any(|other| is_like(row, other)) => {}
            Some(next) if next.name == heading.name => heading = next,
            _ => copy.push(column, Cell { is_copy: true, ..Cell::text(heading.value) }),
        }
        copy.end_row_like(row, row.number);
        if copy.size() > mapping.max_bytes() {
            return Err(mapping.too_large("is filled down to"));
        }
    }
    Ok(Some(copy))
}
