//! Headers of two rows: groups above their columns, units below them, or names that run over two lines.

use std::collections::BTreeMap;

use super::heading::Heading;
use crate::notation::words::{self, split};
use crate::orders::table::{Row, Table};

/// Whether the row at this place and the next follow each other, and hold nothing but names.
pub(super) fn may_begin_at(table: &Table, at: usize) -> bool {
    let has_only_names = |row: &Row| table.cells(row).all(|(_, cell)| !cell.is_value());
    matches!(&table.rows[at..], [upper, lower, ..]
        if upper.number.checked_add(1) == Some(lower.number) && has_only_names(upper) && has_only_names(lower))
}

/// Whether they also show that they belong together. A title above a header does not.
pub(super) fn begin_at(table: &Table, at: usize) -> bool {
    if !may_begin_at(table, at) {
        return false;
    }
    let [upper, lower] = [at, at + 1].map(|at| own_texts(table, &table.rows[at]));
    let (Some(upper_first), Some(lower_first)) = (upper.keys().next(), lower.keys().next()) else { return false };
    let is_unit = |text: &str| Heading::of(text).says_anything();
    if upper_first > lower_first {
        return lower.len() > upper.len() && upper.values().any(|text| is_unit(text));
    }
    let goes_on = |text: &str| is_unit(text) || split(&text.to_lowercase()).all(|word| words::NAME_ENDINGS.has(word));
    let has_merged_names = table.cells(&table.rows[at + 1]).any(|(_, cell)| cell.is_copy);
    let has_group = lower.keys().any(|column| !upper.contains_key(column));
    let begins_alike = lower.get(upper_first).is_none_or(|text| goes_on(text));
    upper.len() >= 3 && begins_alike && (has_merged_names || has_group || lower.values().any(|text| goes_on(text)))
}

/// Each column with its whole name first, and then the halves that may stand for it.
pub(super) fn names(table: &Table, upper: &Row, lower: &Row) -> Vec<(u32, Vec<String>)> {
    let (upper, lower) = (own_texts(table, upper), own_texts(table, lower));
    let mut names: BTreeMap<_, _> = upper.iter().map(|(&column, &text)| (column, vec![text.to_owned()])).collect();
    for (&column, &below) in &lower {
        // A group's name stands above its first column.
        let group = upper.range(..=column).next_back().filter(|(first, _)| lower.contains_key(first));
        let Some((&first, &above)) = group.filter(|(_, above)| above.len() <= 100) else {
            names.insert(column, vec![below.to_owned()]);
            continue;
        };
        let is_group = first < column || lower.contains_key(&(column + 1)) && !upper.contains_key(&(column + 1));
        let mut spellings = vec![format!("{above} {below}"), below.to_owned()];
        if !is_group {
            spellings.push(above.to_owned());
        }
        names.insert(column, spellings);
    }
    names.into_iter().collect()
}

fn own_texts<'a>(table: &'a Table, row: &Row) -> BTreeMap<u32, &'a str> {
    table.cells(row).filter(|(_, cell)| !cell.is_copy).map(|(column, cell)| (column, cell.text)).collect()
}
