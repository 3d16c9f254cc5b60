//! Choosing among a file's tables.

use super::headings;
use super::lookup::{self, Lookup};
use crate::instance::echo;
use crate::notation::some_of;
use crate::orders::formats;
use crate::orders::header::{self, Column, Header, Place};
use crate::orders::mapping::Mapping;
use crate::orders::question::{Error, Question};
use crate::orders::report::is_own_plan_of_steps;
use crate::orders::table::{Cell, Row, Table};

/// The table that has the needed columns, or else the one that comes nearest.
pub(crate) struct Sheet {
    pub(in crate::orders) table: Table,
    pub(in crate::orders) header: Header,
    pub(in crate::orders) lookup: Option<Lookup>,
    /// The names of all sheets in the file.
    pub(super) names: Vec<String>,
    /// Why it cannot be taken for the orders, even if it has the columns.
    pub(super) objection: Option<Question>,
}

impl Sheet {
    /// `lookup_file` is what `--lookup` names, if that is a file.
    pub fn find(file: &[u8], lookup_file: Option<&[u8]>, mapping: &Mapping) -> Result<Self, Error> {
        let mut tables = formats::tables(file, mapping)?;
        let names: Vec<_> = tables.iter().filter_map(|table| table.origin.name.clone()).collect();
        let lookup_tables = lookup::tables(&mut tables, lookup_file, mapping);
        let mut objection = None;
        if let Some(asked) = &mapping.sheet
            && !names.is_empty()
        {
            if tables.iter().any(|table| table.is_called(asked)) {
                tables.retain(|table| table.is_called(asked));
            } else {
                objection =
                    Some(which_sheet(&format!("there is no sheet {} for --sheet; the file has", echo(asked)), &names));
            }
        }

        let found = tables.into_iter().filter_map(|table| header::find(&table, mapping).map(|header| (table, header)));
        let mut found: Vec<_> = found.collect();
        // The other sheets of a plant's workbook show the same steps again.
        if found.iter().any(|(_, header)| is_own_plan_of_steps(header)) {
            found.retain(|(_, header)| is_own_plan_of_steps(header));
        }
        found.sort_by_key(|(_, header)| std::cmp::Reverse(header.fit));
        let best = found.first().ok_or_else(|| Error::new("the file is empty"))?.1.fit;
        let rivals = found.iter().filter(|(_, header)| header.fit.is_complete() && header.fit.names() == best.names());
        if rivals.clone().count() > 1 {
            let rivals: Vec<_> = rivals.filter_map(|(table, _)| table.origin.name.clone()).collect();
            objection.get_or_insert(which_sheet("there are orders in", &rivals));
        }
        let (mut table, mut header) = found.swap_remove(0);
        if let Some(wider) = headings::as_column(&table, &header, mapping)? {
            header = header::find(&wider, mapping).unwrap_or(header);
            table = wider;
        }
        let mut lookup = None;
        let joined = lookup_tables.and_then(|tables| match tables {
            Some(tables) => lookup.insert(Lookup::new(tables, mapping)?).join(&header, mapping),
            None => Ok(()),
        });
        let objection = objection.or(joined.err());
        Ok(Self { table, header, lookup, names, objection })
    }

    pub fn has_needed_columns(&self) -> bool {
        self.header.fit.is_complete()
    }

    /// The rows below the header.
    pub(in crate::orders) fn body(&self) -> &[Row] {
        &self.table.rows[self.header.rows.end..]
    }

    #[inline]
    pub(in crate::orders) fn cell<'a>(&'a self, row: &Row, column: &'a Column) -> Cell<'a> {
        match (column.place, &self.lookup) {
            (Place::Sheet(at), _) => self.table.cell(row, at),
            (Place::Lookup(at), Some(lookup)) => lookup.cell(&self.table, row, at),
            _ => Cell::text(&column.name),
        }
    }
}

pub(super) fn which_sheet(opening: &str, names: &[String]) -> Question {
    let question = Question::new(format!("{opening} {}", some_of(names.iter().map(|name| echo(name)), 0)));
    names.iter().take(8).fold(question, |question, name| question.answer("sheet", name, name))
}
