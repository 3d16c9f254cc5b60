//! What a report prints on each of its pages, or above each of its sections.

use std::collections::HashSet;

use super::{Reason, Rows};
use crate::instance::echo;
use crate::notation::{some_of, words};
use crate::orders::question::Question;
use crate::orders::sheet::{Columns, SectionHeading, Sheet};
use crate::orders::table::{Row, Table, shape};

/// For each row of the body, whether it is the head of a page or its foot.
///
/// A head repeats the header or a title above that, or is a heading right above such a repeat.
pub(super) fn find(sheet: &Sheet, columns: &Columns) -> Vec<Option<Reason>> {
    let table = &sheet.table;
    let shape_of = |row: &Row| own_texts(table, row).map(shape).collect::<String>();
    let titles: HashSet<_> =
        table.rows[..sheet.header.rows.start].iter().map(shape_of).filter(|it| it.len() > 3).collect();
    let has_work = |row: &Row| sheet.cell(row, columns.work.amount()).is_value();
    let is_order = |row: &Row| has_work(row) && sheet.cell(row, &columns.due.day).is_value();

    let mut reasons = Vec::with_capacity(sheet.body().len());
    let mut is_above_header = false;
    for row in sheet.body().iter().rev() {
        let is_header = table.rows[sheet.header.rows.clone()].iter().any(|it| table.texts(row).eq(table.texts(it)));
        let is_title = || !titles.is_empty() && titles.contains(&shape_of(row));
        let is_foot = !is_order(row) && is_foot(table, row, has_work(row));
        let is_heading = || is_above_header && !is_foot && is_heading(table, row);
        let is_head = is_header || !is_order(row) && (is_title() || is_heading());
        is_above_header = is_header || is_above_header && is_head && is_title();
        reasons.push(if is_head {
            Some(Reason::PageHead)
        } else if is_foot {
            Some(Reason::PageFoot)
        } else {
            None
        });
    }
    reasons.reverse();
    reasons
}

fn own_texts<'a>(table: &'a Table, row: &Row) -> impl Iterator<Item = &'a str> + use<'a> {
    table.cells(row).filter(|(_, cell)| !cell.is_copy).map(|(_, cell)| cell.text)
}

/// `Line: 2`, or words alone. An id alone is an order that lacks its values.
fn is_heading(table: &Table, row: &Row) -> bool {
    let is_words = |text: &str| text.contains(' ') || !text.contains(char::is_numeric);
    SectionHeading::of(table, row).is_some()
        || own_texts(table, row).count() == 1 && own_texts(table, row).all(is_words)
}

/// A few cells with two of three signs: no work, the page's number, and the report's path in the first.
fn is_foot(table: &Table, row: &Row, has_work: bool) -> bool {
    let is_path = |text: &str| {
        matches!(text.as_bytes(), [drive, b':', b'\\', ..] if drive.is_ascii_alphabetic()) || text.starts_with("\\\\")
    };
    let texts = || own_texts(table, row);
    let signs = [!has_work, texts().any(is_page_number), texts().take(1).any(is_path)];
    texts().count() <= 4 && signs.into_iter().filter(|&is_so| is_so).count() >= 2
}

/// `Page 1`, `Page 1 of 3`, `Seite 1/3`.
fn is_page_number(text: &str) -> bool {
    let text = text.to_lowercase();
    let is_number = |word: &str| word.parse::<u32>().is_ok();
    match words::split(&text).take(5).collect::<Vec<_>>()[..] {
        [page, number] => words::PAGE.has(page) && is_number(number),
        [page, number, all] | [page, number, _, all] => words::PAGE.has(page) && is_number(number) && is_number(all),
        _ => false,
    }
}

/// The title of a section may be the only place that names its work centre, or says that its orders are closed.
pub(super) fn section_titles(rows: &Rows, reasons: &[Option<Reason>]) -> Option<Question> {
    let (sheet, table) = (&rows.sheet, &rows.sheet.table);
    let heads = sheet.body().iter().zip(reasons).filter(|(_, reason)| **reason == Some(Reason::PageHead));
    let heads = table.rows[..sheet.header.rows.end].iter().chain(heads.map(|(row, _)| row));
    let as_title = |row: &Row| (row.number, own_texts(table, row).take(3).collect::<Vec<_>>().join(" "));
    let all = heads.clone().map(as_title).chain(table.origin.titles.iter().cloned());
    let end_of_header = table.rows[sheet.header.rows.end - 1].number;
    let (first, later): (Vec<_>, Vec<_>) = all.partition(|(row, _)| *row <= end_of_header);

    // Page numbers and times of printing are all that differs between the titles of one section.
    let first_shapes: HashSet<_> = first.iter().map(|(_, text)| shape(text)).collect();
    let is_named = |text: &str| text.contains(':') && text.bytes().filter(u8::is_ascii_digit).count() <= 3;
    let names_centre = |text: &str| {
        let is_telling = words::LIKE_CENTRE.occur_in(text) || is_named(text) || !first_shapes.contains(&shape(text));
        rows.columns.machine.is_none() && is_telling && !words::PAGE.occur_in(text)
    };
    let is_telling = |text: &str| names_centre(text) || words::CLOSED.occur_in(text);
    let mut seen: HashSet<_> = first.iter().map(|(_, text)| text).collect();
    let new: Vec<_> = later.iter().filter(|(_, text)| is_telling(text) && seen.insert(text)).collect();
    let (row, _) = new.first()?;

    let heading = heads.filter(|it| it.number == *row).find_map(|it| SectionHeading::of(table, it));
    if heading.is_some_and(|heading| sheet.header.named("", heading.name).is_ok()) {
        return None;
    }
    let is_like_them = |text: &str| heading.is_some_and(|heading| text.starts_with(heading.name));
    let named = first.iter().filter(|(_, text)| is_like_them(text)).chain(new.iter().copied());
    let question = Question::new(format!(
        "row {row}: left out as a title, and the rows under all titles are planned together: {}",
        some_of(named.map(|(_, text)| echo(text)), 0)
    ));
    Some(match heading {
        Some(heading) if rows.columns.machine.is_none() && first.iter().any(|(_, text)| is_like_them(text)) => {
            question.answer("machine", heading.name, "each is a work centre")
        }
        _ => question,
    })
}
