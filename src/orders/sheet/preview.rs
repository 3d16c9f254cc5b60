//! The beginning of a sheet, and what its columns are taken for. It can be had before the file can be read.

use super::{Columns, Sheet};
use crate::orders::header::{Column, Place};
use crate::orders::mapping::Mapping;

const COLUMNS: usize = 200;
const ROWS: usize = 8;
const CELL_CHARACTERS: usize = 100;

pub(crate) struct Preview {
    pub sheet: Option<String>,
    pub sheets: Vec<String>,
    pub header_row: u32,
    pub columns: Vec<PreviewColumn>,
    /// The number and the cells of each.
    pub rows: Vec<(u32, Vec<String>)>,
    pub lookup_columns: Vec<String>,
}

pub(crate) struct PreviewColumn {
    /// From 1.
    pub number: u32,
    pub name: String,
    /// What a flag takes for it.
    pub reference: String,
    pub roles: Vec<&'static str>,
    pub unit: Option<&'static str>,
}

impl Sheet {
    pub fn preview(&self, mapping: &Mapping) -> Preview {
        let roles = Columns::roles_in(self, mapping);
        let shortened = |text: &str| text.chars().take(CELL_CHARACTERS).collect::<String>();
        let describe = |column: &Column| {
            let roles: Vec<_> = roles.iter().filter(|(_, taken)| taken == column).map(|(flag, _)| *flag).collect();
            let unit = roles.iter().find_map(|flag| match *flag {
                "duration" | "per-piece" => mapping.unit.or(column.heading().unit),
                "setup" => mapping.setup_unit.or(column.heading().unit).or(mapping.unit),
                _ => None,
            });
            PreviewColumn {
                number: if let Place::Sheet(at) = column.place { at + 1 } else { 0 },
                name: shortened(&column.name),
                reference: self.header.reference(column),
                roles,
                unit: unit.map(|unit| unit.symbol()),
            }
        };
        let columns = || self.header.columns().take(COLUMNS);
        let rows = self.body().iter().take(ROWS);
        let lookup_columns = self.lookup.iter().flat_map(|lookup| lookup.header.columns().take(COLUMNS));
        Preview {
            sheet: self.table.origin.name.as_deref().map(shortened),
            sheets: self.names.iter().take(COLUMNS).map(|name| shortened(name)).collect(),
            header_row: self.header.number,
            columns: columns().map(describe).collect(),
            rows: rows
                .map(|row| (row.number, columns().map(|it| shortened(self.cell(row, it).text)).collect()))
                .collect(),
            lookup_columns: lookup_columns.map(|column| shortened(&column.name)).collect(),
        }
    }
}
