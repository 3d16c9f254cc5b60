//! Rows that seem to be closed orders.

use super::Findings;
use crate::instance::echo;
use crate::notation::{WrittenDate, counted, some_of, words};
use crate::orders::header::{Column, Place};
use crate::orders::question::Question;
use crate::orders::rows::Rows;
use crate::orders::style::says_no_date;

/// A column with more values, or longer ones, holds no states.
const MOST_STATES: usize = 40;
const LONGEST_STATE: usize = 80;

pub(super) fn check(rows: &Rows, findings: &mut Findings) {
    for column in rows.columns.unused.iter() {
        let is_like_a_mark = column.is_like(words::CLOSED) || column.is_like(words::LIKE_CLOSED);
        if is_like_a_mark && !column.is_like(words::LIKE_STATE) && !column.is_like(words::NOT_A_STATE) {
            findings.warn(marked_as_closed(rows, column));
        }
        if column.is_like(words::LIKE_OPEN) && column.is_only(&[words::LIKE_OPEN, words::OF_THE_ORDER]) {
            findings.warn(marked_as_not_open(rows, column));
        }
        let Some(states) = states(rows, column) else { continue };
        let is_named = is_named_as_a_state(column);
        let has_surely_closed = is_of_the_order(column) && states.iter().any(|(state, _)| is_surely_closed(state));
        let has_open = states.iter().any(|(state, _)| words::OPEN.occur_in(state));
        match closed_rows(rows, column, &states) {
            Some(question) if column.is_like(words::LIKE_STATE) && has_surely_closed => findings.ask([question]),
            Some(question) if is_named || has_open => findings.warn([question]),
            None if is_named && is_of_the_order(column) => findings.warn(unknown_states(column, &states)),
            _ => {}
        }
    }
    // Tomorrow's file may have a state that today's --where does not know of.
    for (_, column) in rows.filters().filter(|(filter, column)| filter.is_negated && is_named_as_a_state(column)) {
        let is_chosen = rows.filters().any(|(filter, other)| other == column && !filter.is_negated);
        if !is_chosen && let Some(states) = states(rows, column) {
            findings.warn(closed_rows(rows, column, &states).or_else(|| unknown_states(column, &states)));
        }
    }
}

/// Each value with the number of its rows.
fn states<'a>(rows: &'a Rows, column: &'a Column) -> Option<Vec<(&'a str, usize)>> {
    let mut states: Vec<(&str, usize)> = Vec::new();
    let is_named = is_named_as_a_state(column);
    for (_, cell) in rows.cells(column) {
        let is_full = states.len() >= MOST_STATES;
        if let Some((_, count)) = states.iter_mut().find(|(state, _)| *state == cell.text) {
            *count += 1;
        } else if !is_named && (is_full || cell.is_value() || words::split(cell.text).count() > 2) {
            return None;
        } else if cell.text.len() <= LONGEST_STATE
            && (!is_full || states.len() < 2 * MOST_STATES && is_closed(cell.text))
        {
            states.push((cell.text, 1));
        }
    }
    Some(states)
}

pub(super) fn is_named_as_a_state(column: &Column) -> bool {
    column.is_like(words::LIKE_STATE) || column.is_like(words::LIKE_STATE_ELSEWHERE)
}

fn is_closed(state: &str) -> bool {
    // A Turkish İ keeps its dot in lower case.
    let state = state.to_lowercase().replace('\u{307}', "");
    let mut affirmed = words::split(&state).take_while(|word| !words::NEGATIONS.has_part_of(word));
    affirmed.any(|word| words::CLOSED.has(word) || words::CLOSED_ELSEWHERE.has_part_of(word))
}

fn is_surely_closed(state: &str) -> bool {
    let state = state.to_lowercase();
    words::split(&state).take_while(|word| !words::NEGATIONS.has(word)).any(|word| words::CLOSED.has(word))
}

/// "Status" and "Order status" are, but "Material status" is not.
fn is_of_the_order(column: &Column) -> bool {
    matches!(column.place, Place::Sheet(_)) && column.is_only(&[words::LIKE_STATE, words::OF_THE_ORDER])
}

fn closed_rows(rows: &Rows, column: &Column, states: &[(&str, usize)]) -> Option<Question> {
    let (closed, counts): (Vec<_>, Vec<usize>) = states.iter().copied().filter(|(state, _)| is_closed(state)).unzip();
    if closed.is_empty() {
        return None;
    }
    let count = counted(counts.iter().sum(), "row");
    let names = some_of(closed.iter().map(|state| echo(state)), 0);
    let reference = rows.references([column]);
    // A list cannot hold a value that has a comma, so that gets a flag of its own.
    let (apart, listed): (Vec<_>, Vec<_>) = closed.iter().copied().partition(|state| state.contains(','));
    let lists = (!listed.is_empty()).then(|| listed.join(",")).into_iter().chain(apart.into_iter().map(str::to_owned));
    let question = Question::new(format!("column {} says {names} in {count}", echo(&column.name)));
    let question = question.answer_with(lists.map(|list| ("where", format!("{reference}!={list}"))), "leave them out");
    Some(question.answer("where", format!("{reference}=*"), "plan them too"))
}

fn unknown_states(column: &Column, states: &[(&str, usize)]) -> Option<Question> {
    let is_unknown = |(state, _): &(&str, usize)| !words::OPEN.occur_in(state) && !words::NEGATIONS.occur_in(state);
    // Dueline's own plans have a "state", and so do addresses.
    let is_of_plan_or_address = |(state, _): &(&str, usize)| {
        ["accepted", "rejected", "running", "on time", "late"].contains(state)
            || state.len() == 2 && state.bytes().all(|it| it.is_ascii_uppercase())
    };
    let is_other_matter = column.name.eq_ignore_ascii_case("state") && states.iter().all(is_of_plan_or_address);
    if states.len() <= 1 || !states.iter().any(is_unknown) || is_other_matter {
        return None;
    }
    let names = some_of(states.iter().map(|(state, _)| echo(state)), 0);
    Some(Question::new(format!(
        "rows of every {} are planned: {names}; --where chooses among them",
        echo(&column.name)
    )))
}

/// A column such as "Completed", with yes and no, or with the dates of some orders.
fn marked_as_closed(rows: &Rows, column: &Column) -> Option<Question> {
    let is_no = |text: &str| says_no_date(text) || words::NO.has(&text.to_lowercase());
    let is_whole = |text: &str| text == "100%" || text == "100" && column.name.contains('%');
    let mut marked = rows.cells(column).filter(|(_, cell)| !is_no(cell.text));
    let (row, first) = marked.clone().next()?;
    let count = marked.clone().count();
    let reference = rows.references([column]);
    let filter =
        if marked.clone().all(|(_, cell)| cell.text == first.text) && words::YES.has(&first.text.to_lowercase()) {
            format!("{reference}!={}", first.text)
        } else if let Some((_, whole)) = marked.clone().find(|(_, cell)| is_whole(cell.text)) {
            let question =
                Question::new(format!("column {} says {} for some planned rows", echo(&column.name), echo(whole.text)));
            return Some(question.answer("where", format!("{reference}!={}", whole.text), "leave them out"));
        } else if count < rows.iter().len() && marked.all(|(_, cell)| WrittenDate::parse(cell.text).is_some()) {
            let blank = rows.cells(column).map(|(_, cell)| cell.text).find(|text| is_no(text));
            format!("{reference}={}", blank.map_or(String::new(), |blank| format!(",{blank}")))
        } else {
            return None;
        };
    let text =
        format!("column {} marks {}, from row {} on", echo(&column.name), counted(count, "planned row"), row.number);
    Some(Question::new(text).answer("where", filter, "leave them out"))
}

/// A column such as "Active", with yes and no.
fn marked_as_not_open(rows: &Rows, column: &Column) -> Option<Question> {
    let is_among = |words: words::Words, text: &str| words.has(&text.to_lowercase());
    let (row, no) = rows.cells(column).find(|(_, cell)| is_among(words::NO, cell.text))?;
    let question = Question::new(format!(
        "row {}, column {}: the order is planned in spite of {}",
        row.number,
        echo(&column.name),
        echo(no.text)
    ));
    let is_yes_or_no =
        rows.cells(column).all(|(_, cell)| is_among(words::NO, cell.text) || is_among(words::YES, cell.text));
    if !is_yes_or_no {
        return None;
    }
    Some(question.answer("where", format!("{}!={}", rows.references([column]), no.text), "leave such rows out"))
}
