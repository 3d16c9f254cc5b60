//! The sheets that a plant's workbook has for people: its orders, and a list for each machine.

use std::collections::{BTreeMap, HashSet};

use rust_xlsxwriter::{Format, Worksheet, XlsxError};

use super::cells::{SheetWriter, Value};
use super::{Line, Report};
use crate::instance::{Labels, ScheduledStep, State, Step, StepState};

/// So many label columns fit across a printed page: of orders, and of a machine's list. The plan has them all.
const ORDER_LABELS: usize = 6;
const PRINTED_LABELS: usize = 3;
const LONGEST_SHEET_NAME: usize = 31;

impl Report {
    /// These sheets are sorted, so all orders are in memory at once. This drops what the sheets do not show.
    pub(super) fn for_plant_sheets<'a>(&self, mut line: Line<'a>) -> Line<'a> {
        let keep = |labels: &mut Labels, count: usize| {
            *labels = self.labels.iter().take(count).filter_map(|key| labels.remove_entry(key)).collect();
        };
        keep(&mut line.row.job.labels, ORDER_LABELS);
        for step in &mut line.row.job.steps {
            keep(&mut step.labels, PRINTED_LABELS);
            step.machines = Vec::new();
        }
        line
    }

    /// The late orders come first, and each part is by the time at which its orders ship.
    pub(super) fn orders_sheet(&self, lines: &[Line]) -> Result<Worksheet, XlsxError> {
        let fixed = [
            ("Order", 20),
            ("State", 14),
            ("Ships", 17),
            ("Due", 17),
            ("Days late", 11),
            ("Starts", 17),
            ("Route", 40),
        ];
        let keys = || self.labels.iter().take(ORDER_LABELS);
        let columns = fixed.into_iter().chain(keys().map(|key| (key.as_str(), 20))).chain([("Why", 100)]);
        let mut sheet = SheetWriter::new(page("Orders")?, 0, columns.map(|(name, width)| (name.into(), width)))?;
        let mut lines: Vec<_> = lines.iter().collect();
        lines.sort_by_key(|line| (line.row.state != State::Rejected, line.row.finish));
        for Line { row, units, reason, .. } in lines {
            let is_late = row.state == State::Rejected;
            let state = match (is_late, row.job.mandatory) {
                (false, false) => "on time",
                (false, true) => "promised",
                (true, false) => "late",
                (true, true) => "broken promise",
            };
            let delay = units.delay(row.job.original_due.unwrap_or(row.job.due), row.finish);
            let route: Vec<_> = row.job.steps.iter().map(|step| step.work_centre.as_str()).collect();
            let fixed = [
                Value::text(&row.job.id),
                Value::text(state),
                Value::Time(row.finish),
                Value::Deadline(row.job.due),
                if delay > 0 { Value::Days(delay) } else { Value::EMPTY },
                Value::Time(row.start),
                Value::text(route.join(" > ").chars().take(1000).collect::<String>()),
            ];
            let labels = keys().map(|key| row.job.labels.get(key).map_or(Value::EMPTY, Value::text));
            let why = reason.as_ref().map_or(Value::EMPTY, |(_, why)| Value::text(why));
            sheet.push(fixed.into_iter().chain(labels).chain([why]), units)?;
        }
        sheet.finish()
    }

    /// An unlimited centre gets a list too. `taken` has the names of the other sheets, in lower case.
    pub(super) fn machine_sheets(
        &self,
        lines: &[Line],
        mut taken: HashSet<String>,
    ) -> Result<Vec<Worksheet>, XlsxError> {
        let mut lists = BTreeMap::<_, Vec<_>>::new();
        for line in lines {
            for (at, place) in line.row.steps.iter().enumerate().filter(|(_, place)| place.state != StepState::Done) {
                let centre = &line.row.job.steps[at].work_centre;
                let name = if place.machine.is_empty() { centre } else { &place.machine };
                lists.entry((line.instance, centre, name)).or_default().push((line, at));
            }
        }
        let sheet = |((instance, _, machine), steps): ((_, _, &String), _)| {
            self.machine_sheet(&sheet_name(machine, &mut taken), &format!("{machine}, {instance}"), steps)
        };
        lists.into_iter().map(sheet).collect()
    }

    fn machine_sheet(&self, name: &str, title: &str, mut steps: Vec<(&Line, usize)>) -> Result<Worksheet, XlsxError> {
        let labels = || self.labels.iter().take(PRINTED_LABELS);
        let fixed = [("Start", 17), ("Finish", 17), ("Order", 20), ("Step", 8), ("Takes", 10), ("Set up for", 16)];
        let more = [("Comes from", 18), ("Goes to", 18), ("Order due", 17)];
        let columns = fixed.into_iter().chain(labels().map(|key| (key.as_str(), 20))).chain(more);
        let mut page = page(name)?;
        page.write_string_with_format(0, 0, title, &Format::new().set_bold().set_font_size(14))?;
        page.set_repeat_rows(0, 1)?;
        let mut sheet = SheetWriter::new(page, 1, columns.map(|(name, width)| (name.into(), width)))?;
        steps.sort_by_key(|&(line, at)| (line.row.steps[at].start, line.row.steps[at].finish));
        for (Line { row, units, .. }, at) in steps {
            let (step, place) = (&row.job.steps[at], &row.steps[at]);
            let set_up = if step.family.is_empty() { "no family" } else { &step.family };
            let fixed = [
                Value::Time(place.start),
                Value::Time(place.finish),
                Value::text(&row.job.id),
                Value::text(&step.id),
                Value::Seconds(step.processing_time),
                if place.changeover > 0 { Value::text(set_up) } else { Value::EMPTY },
            ];
            let label = |key| step.labels.get(key).or(row.job.labels.get(key)).map_or(Value::EMPTY, Value::text);
            let neighbour =
                |at: Option<usize>| at.and_then(|at| Some(whereabouts(row.job.steps.get(at)?, &row.steps[at])));
            let more = [
                neighbour(at.checked_sub(1)).unwrap_or(Value::EMPTY),
                neighbour(Some(at + 1)).unwrap_or(Value::text("shipping")),
                Value::Deadline(row.job.due),
            ];
            sheet.push(fixed.into_iter().chain(labels().map(label)).chain(more), units)?;
        }
        sheet.finish()
    }
}

fn whereabouts<'a>(step: &'a Step, place: &'a ScheduledStep) -> Value<'a> {
    Value::text(if place.machine.is_empty() { &step.work_centre } else { &place.machine })
}

/// A sheet that prints across one page, with lines.
fn page(name: &str) -> Result<Worksheet, XlsxError> {
    let mut sheet = Worksheet::new();
    sheet.set_name(name)?.set_landscape().set_print_fit_to_pages(1, 0).set_print_gridlines(true);
    sheet.set_footer("&L&A&RPage &P of &N");
    Ok(sheet)
}

/// As near to `wanted` as Excel allows.
fn sheet_name(wanted: &str, taken: &mut HashSet<String>) -> String {
    let allowed = wanted.replace(['[', ']', ':', '*', '?', '/', '\\', '\''], "_");
    let with_suffix = |suffix: String| {
        let mut room = LONGEST_SHEET_NAME - suffix.len();
        // Excel counts the length in UTF-16 units.
        let fits = |letter: &char| match room.checked_sub(letter.len_utf16()) {
            Some(left) => {
                room = left;
                true
            }
            None => false,
        };
        allowed.chars().take_while(fits).collect::<String>() + &suffix
    };
    let suffixes = std::iter::once(String::new()).chain((2..u32::MAX).map(|number| format!(" ({number})")));
    suffixes.map(with_suffix).find(|name| taken.insert(name.to_lowercase())).unwrap_or_default()
}

#[test]
fn every_machine_gets_a_sheet_name_of_its_own() {
    let mut taken = HashSet::from(["orders".to_owned()]);
    let long = "x".repeat(40);
    let names = ["Orders", "Saw/Mill", "saw:mill", &long, &long].map(|name| sheet_name(name, &mut taken));
    assert_eq!(names, ["Orders (2)", "Saw_Mill", "saw_mill (2)", &long[..31], &format!("{} (2)", &long[..27])]);
}
