//! Rows of one work centre that have the same id: one job written twice, or two pieces of work.

use crate::instance::{Job, check_duration, echo};
use crate::notation::{is_rounded_id, words};
use crate::orders::faults::Faults;
use crate::orders::header::Column;
use crate::orders::mapping::Repeats;
use crate::orders::question::Question;
use crate::orders::rows::{RowList, Rows};
use crate::orders::table::Row;

pub(super) struct Merger<'a> {
    rows: &'a Rows<'a>,
    /// The unused columns, each with the flag by which it could tell rows apart. Those that have one come first.
    others: Vec<(&'a Column, Option<&'static str>)>,
    merged: RowList,
    /// The first warning about rows that were merged though they differ.
    warning: Option<Question>,
}

impl<'a> Merger<'a> {
    pub fn new(rows: &'a Rows<'a>) -> Self {
        let flag_for = |column: &Column| {
            let is_centre = column.is_like(words::LIKE_CENTRE) && rows.columns.machine.is_none();
            if column.is_like(words::LIKE_STEP) {
                Some("id")
            } else if is_centre {
                Some("machine")
            } else {
                None
            }
        };
        let mut others: Vec<_> = rows.columns.unused.iter().map(|column| (column, flag_for(column))).collect();
        others.sort_by_key(|(_, flag)| (flag.is_none(), *flag));
        Self { rows, others, merged: RowList::default(), warning: None }
    }

    pub fn merge(&mut self, (first, first_row): (&mut Job, &Row), (job, row): (Job, &Row), faults: &mut Faults) {
        let rows = self.rows;
        let id = &rows.columns.id;
        let differs = |column: &Column| rows.cell(row, column).text != rows.cell(first_row, column).text;
        let other = self.others.iter().copied().find(|(column, _)| differs(column));
        let repeat = || {
            format!(
                "row {}, column {}: {} is in row {} too",
                row.number,
                echo(&id[0].name),
                echo(&job.id),
                first_row.number
            )
        };
        if id.iter().any(|column| is_rounded_id(rows.cell(row, column).text)) {
            let why = "and a spreadsheet has rounded it; export the file again with that column as text";
            return faults.ask_once(&id[0].name, why, || Question::new(format!("{}, {why}", repeat())));
        }
        let difference = if id.iter().any(differs) { Some("other parts") } else { difference(first, &job) };
        match (rows.mapping.repeats, difference, other) {
            (Some(Repeats::Sum), _, _) if !id.iter().any(differs) => {
                if first.due != job.due {
                    self.warn(|| {
                        Question::new(format!(
                            "{}, with another due date; the earlier one holds for their sum",
                            repeat()
                        ))
                    });
                }
                let step =
                    self.others.iter().map(|(column, _)| *column).find(|column| column.is_like(words::LIKE_STEP));
                if step.is_some_and(|step| !differs(step) && !rows.cell(row, step).is_empty()) {
                    self.warn(|| Question::new(format!("{}, with the same step, and is added all the same", repeat())));
                }
                if add_up(first, &job).is_none() {
                    faults.add(|| Question::new(format!("{}, and their sum is longer than 10^12", repeat())));
                }
            }
            (_, Some(difference), _) => {
                let text = || format!("{}, with {difference}", repeat());
                return faults.ask_once(&id[0].name, "repeats", || tell_apart(rows, text(), other));
            }
            (None, None, Some((column, flag))) => {
                let text = || format!("{}, but {} differs", repeat(), echo(&column.name));
                let question = || tell_apart(rows, text(), other).answer("repeats", "merge", "it is one job");
                if flag == Some("id") {
                    return faults.ask_once(&id[0].name, "repeats", question);
                }
                self.warn(|| Question { text: format!("{}, and they count as one job", text()), ..question() });
            }
            // Under one merged or filled id, each row has written down work of its own.
            (None, None, None)
                if rows.cell(row, &id[0]).is_copy && !rows.cell(row, rows.columns.work.amount()).is_copy =>
            {
                let question = || tell_apart(rows, repeat(), None).answer("repeats", "merge", "it is one job");
                return faults.ask_once(&id[0].name, "repeats", question);
            }
            _ => {}
        }
        self.merged.add(row.number);
        first.mandatory |= job.mandatory;
        for (key, value) in job.labels {
            first.labels.entry(key).or_insert(value);
        }
    }

    fn warn(&mut self, warning: impl FnOnce() -> Question) {
        self.warning.get_or_insert_with(warning);
    }

    pub fn finish(self) -> (RowList, Vec<Question>) {
        (self.merged, Vec::from_iter(self.warning))
    }
}

fn difference(first: &Job, job: &Job) -> Option<&'static str> {
    let differences = [
        (first.processing_time != job.processing_time, "another duration"),
        (first.due != job.due, "another due date"),
        (first.weight != job.weight, "another weight"),
        (first.release != job.release, "another release date"),
    ];
    differences.into_iter().find(|(differs, _)| *differs).map(|(_, what)| what)
}

/// Adds `job` to `first`, with the earlier due date, the later release and the greater weight. `None` if too long.
fn add_up(first: &mut Job, job: &Job) -> Option<()> {
    let sum = first.processing_time + job.processing_time;
    check_duration("", sum).ok()?;
    first.processing_time = sum;
    first.due = first.due.min(job.due);
    first.release = first.release.max(job.release);
    first.weight = first.weight.max(job.weight);
    Some(())
}

/// `other` is a column in which the rows differ.
fn tell_apart(rows: &Rows, text: String, other: Option<(&Column, Option<&str>)>) -> Question {
    let question = match other {
        Some((column, Some("machine"))) => {
            Question::new(text).answer("machine", rows.references([column]), "a job at each work centre")
        }
        Some((column, _)) => {
            Question::new(text).answer("id", rows.references(rows.columns.id.iter().chain([column])), "a job each")
        }
        None => Question::new(format!("{text}, and no column is left for --id to tell them apart")),
    };
    question.answer("repeats", "sum", "add them up")
}
