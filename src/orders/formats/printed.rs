//! Lists that were laid out for a printer: between rules and bars as SAP writes them, or in fixed widths.

use std::collections::HashSet;

use crate::orders::table::{Cell, Table, shape};

/// The header is within so many lines.
const HEAD_LINES: usize = 50;
/// No printed list is wider.
const WIDEST: usize = 4096;

/// A line of dashes or the like, and nothing else.
fn is_rule(line: &str) -> bool {
    line.bytes().all(|byte| b"-=_+|: \x0c".contains(&byte))
        && line.bytes().filter(|byte| b"-=_".contains(byte)).count() > 5
}

/// Those that have any text, each with its number.
fn lines(text: &str) -> impl Iterator<Item = (u32, &str)> + Clone {
    let all = (1..).zip(text.lines().map(|line| line.trim_start_matches('\x0c').trim_end()));
    all.filter(|(_, line)| !line.is_empty())
}

pub(super) fn is_ruled(text: &str) -> bool {
    let head = || lines(text).take(HEAD_LINES).map(|(_, line)| line.trim_start());
    head().any(is_rule) && head().filter(|line| line.starts_with('|') && !is_rule(line)).count() >= 2
}

/// The lines that begin with a bar are the rows.
pub(super) fn ruled(text: &str) -> Table {
    let mut table = Table::default();
    let mut bars = Vec::new();
    for (number, line) in
        lines(text).map(|(number, line)| (number, line.trim_start())).filter(|(_, line)| !is_rule(line))
    {
        let own_bars: Vec<_> = (0..).zip(line.chars()).filter(|(_, letter)| *letter == '|').map(|(at, _)| at).collect();
        if !line.starts_with('|') && own_bars.len() < 2 {
            table.origin.titles.push((number, line.trim().to_owned()));
            continue;
        }
        // A bar within a text is told from the others by where those of the row above stood.
        let has_more = bars.len() > 3
            && own_bars.last() == bars.last()
            && bars.iter().all(|at| own_bars.binary_search(at).is_ok());
        if !has_more {
            bars = own_bars;
        }
        for (column, text) in (0..).zip(cut(line, &bars)) {
            table.push_text(column, text.strip_prefix('|').unwrap_or(text));
        }
        table.end_row(number, 0);
    }
    table
}

/// The pieces of `line` between these positions, which count characters.
fn cut<'a>(line: &'a str, positions: &[usize]) -> Vec<&'a str> {
    let mut pieces = Vec::new();
    let mut rest = line;
    let mut passed = 0;
    for &position in positions {
        let end = rest.char_indices().nth(position - passed).map_or(rest.len(), |(at, _)| at);
        pieces.push(&rest[..end]);
        rest = &rest[end..];
        passed = position;
    }
    pieces.push(rest);
    pieces
}

/// The header is the last line of names before the first line of values. `None` if there is no such table.
pub(super) fn fixed_width(text: &str) -> Option<Table> {
    let words = |line: &str| line.split_whitespace().map(|word| Cell::text(word).is_value()).collect::<Vec<_>>();
    let is_names = |line: &str| line.contains("  ") && words(line).len() >= 3 && !words(line).contains(&true);
    let is_values = |line: &str| words(line).into_iter().filter(|is_value| *is_value).count() >= 2;
    let head: Vec<_> = lines(text).filter(|(_, line)| !is_rule(line)).take(HEAD_LINES).collect();
    let first_names = head.iter().position(|(_, line)| is_names(line))?;
    let first_values = first_names + head[first_names..].iter().position(|(_, line)| is_values(line))?;
    let &(header_number, header) = head[..first_values].iter().rfind(|(_, line)| is_names(line))?;

    let titles: HashSet<_> = head.iter().filter(|it| it.0 < header_number).map(|(_, line)| shape(line)).collect();
    let is_title = |line: &str| titles.contains(&shape(line));
    let body = lines(text).filter(|&(number, line)| number > header_number && !is_rule(line));
    let underline = lines(text).find(|(number, _)| *number > header_number).map(|(_, line)| line);
    let underline = underline.filter(|line| is_rule(line) && line.split_whitespace().count() >= 3);
    let has_underline = underline.is_some();
    let starts = match underline {
        Some(rule) => run_starts(&inked(std::iter::once(rule))?),
        None => {
            let rows = body.clone().map(|(_, line)| line).filter(|line| *line != header && !is_title(line));
            gutters(&inked(std::iter::once(header))?, &inked(rows.filter(|line| is_values(line)))?)
        }
    };

    let mut table = Table::default();
    for (number, line) in std::iter::once((header_number, header)).chain(body) {
        if is_title(line) {
            table.origin.titles.push((number, line.trim().to_owned()));
            continue;
        }
        let starts = if has_underline { around_wide_numbers(line, &starts) } else { starts.clone() };
        for (column, text) in (0..).zip(cut(line, starts.get(1..)?)) {
            table.push_text(column, text);
        }
        table.end_row(number, 0);
    }
    Some(table)
}

/// A value that is too wide for its column must not be cut in two. It goes whole to the column on its right,
/// unless it begins the one on its left.
fn around_wide_numbers(line: &str, starts: &[usize]) -> Vec<usize> {
    let is_inked: Vec<_> = line.chars().map(|letter| letter != ' ').collect();
    let mut moved = starts.to_vec();
    for at in (1..starts.len()).filter(|&at| is_inked.get(starts[at] - 1..=starts[at]) == Some(&[true, true])) {
        let start_of_value = is_inked[..starts[at]].iter().rposition(|is_inked| !is_inked).map_or(0, |blank| blank + 1);
        let end_of_value = starts[at] + is_inked[starts[at]..].iter().take_while(|is_inked| **is_inked).count();
        moved[at] = if start_of_value > moved[at - 1] { start_of_value } else { end_of_value };
    }
    moved.sort_unstable();
    moved
}

/// For each position, whether any of the lines has something there.
fn inked<'a>(lines: impl Iterator<Item = &'a str>) -> Option<Vec<bool>> {
    let mut inked = vec![false; WIDEST];
    for line in lines {
        for (at, letter) in line.chars().enumerate() {
            *inked.get_mut(at)? |= letter != ' ';
        }
    }
    Some(inked)
}

fn run_starts(inked: &[bool]) -> Vec<usize> {
    (0..inked.len()).filter(|&at| inked[at] && (at == 0 || !inked[at - 1])).collect()
}

/// Where columns begin: after a gap that runs through the header and all rows. But a piece without a name
/// belongs to the one before it, and so do two words of a name if only one has values below it.
fn gutters(header: &[bool], rows: &[bool]) -> Vec<usize> {
    let either: Vec<_> = header.iter().zip(rows).map(|(name, value)| name | value).collect();
    let starts = run_starts(&either);
    let mut columns = Vec::new();
    let mut last_has_values = false;
    for (&start, &end) in starts.iter().zip(starts.iter().skip(1).chain([&WIDEST])) {
        let (has_name, has_values) = (header[start..end].contains(&true), rows[start..end].contains(&true));
        let goes_on = start >= 2 && header[start] && header[start - 2] && !(has_values && last_has_values);
        if columns.is_empty() || has_name && !goes_on {
            columns.push(start);
            last_has_values = false;
        }
        last_has_values |= has_values;
    }
    columns
}
