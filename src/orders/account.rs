//! How a file was read, in sentences for people and as JSON for programs.

use serde_json::{Value, json};

use super::centre::Destination;
use super::checks::Unused;
use super::header::{Column, Place};
use super::jobs::Jobs;
use super::mapping::{DueAs, Repeats};
use super::rows::{Reason, RowList, Rows};
use super::steps::MultiStepOrders;
use super::style::Style;
use crate::instance::{Job, Units, echo};
use crate::notation::{self, Clock, counted, some_of};

#[derive(Debug, Default)]
pub(crate) struct ReadSummary {
    pub lines: Vec<String>,
    /// The same facts, each under a key.
    pub facts: serde_json::Map<String, Value>,
    /// Rows that belong to the job of an earlier one.
    pub merged_rows: usize,
    /// The faults of the rows that `--skip-bad-rows` left out, one each.
    pub skipped_rows: Vec<String>,
}

impl ReadSummary {
    pub(super) fn of(
        rows: &Rows,
        style: &Style,
        jobs: &Jobs,
        steps: &MultiStepOrders,
        destinations: &[Destination],
    ) -> Self {
        let mut account =
            Self { merged_rows: jobs.merged.count, skipped_rows: jobs.skipped.clone(), ..Self::default() };
        account.source(rows, jobs, steps);
        account.columns(rows, style);
        account.example(jobs, destinations);
        account.dates(rows, style, jobs, destinations);
        account.lines.extend_from_slice(&jobs.remarks);
        account.left_out(rows, jobs);
        account.unused(rows);
        account
    }

    fn state(&mut self, facts: Value) {
        if let Value::Object(facts) = facts {
            self.facts.extend(facts);
        }
    }

    fn source(&mut self, rows: &Rows, jobs: &Jobs, steps: &MultiStepOrders) {
        let header = &rows.sheet.header;
        let sheet = &rows.sheet.table.origin.name;
        let job_count = jobs.centres.iter().map(|centre| centre.jobs.len()).sum();
        let mut line = format!("{} from {}", counted(job_count, "job"), counted(rows.iter().len(), "row"));
        if rows.mapping.plant {
            let step_count = jobs.centres.iter().flat_map(|plant| &plant.jobs).map(|order| order.steps.len()).sum();
            line = format!("{} with {}", counted(job_count, "order"), counted(step_count, "step"));
        } else if !steps.is_empty() {
            line = format!("{} with {line}", counted(steps.order_count, "order"));
        }
        if let Some(name) = sheet {
            line += &format!(" of {}", echo(name));
        }
        line += &match (header.number, header.rows.len()) {
            (0, _) => String::new(),
            (row, 1) => format!(", below the header in row {row}"),
            (row, _) => format!(", below the header in rows {row} and {}", row + 1),
        };
        self.lines.push(line);
        let (row_count, order_count) = (rows.iter().len(), steps.order_count);
        self.state(json!({
            "sheet": sheet, "header_row": header.number, "row_count": row_count, "job_count": job_count, "order_count": order_count,
        }));
    }

    fn columns(&mut self, rows: &Rows, style: &Style) {
        let roles = rows.columns.roles.iter().filter(|(flag, _)| *flag != "where").take(40);
        let roles: Vec<_> = roles.map(|(flag, column)| (*flag, column, unit(flag, column, rows, style))).collect();
        let describe = |(_, column, unit): &(&str, &Column, Option<String>)| {
            let name = match column.place {
                Place::Sheet(_) => echo(&column.name),
                Place::Lookup(_) => format!("{} of the lookup", echo(&column.name)),
                Place::Constant => format!("{} for all", column.name),
            };
            unit.as_ref().map_or(name.clone(), |unit| format!("{name} in {unit}"))
        };
        let by_flag = roles.chunk_by(|(flag, ..), (next_flag, ..)| flag == next_flag);
        let phrases = by_flag.map(|columns| {
            format!("{} {}", columns[0].0, columns.iter().map(describe).collect::<Vec<_>>().join(" and "))
        });
        self.lines.push(phrases.collect::<Vec<_>>().join(", "));
        let facts = roles.iter().map(|(flag, column, unit)| json!({ "role": flag, "name": column.name, "unit": unit }));
        self.state(json!({ "columns": facts.collect::<Vec<_>>() }));
    }

    fn example(&mut self, jobs: &Jobs, destinations: &[Destination]) {
        let firsts = jobs.centres.iter().zip(&jobs.first_rows).zip(destinations);
        let mut firsts = firsts.filter_map(|((centre, rows), destination)| {
            Some((centre.jobs.first()?, rows.first()?.number, destination))
        });
        let Some((job, row, Destination { name, units, .. })) = firsts.next() else { return };
        let Job { id, processing_time, due, mandatory, weight, release, .. } = job;
        let mut parts = vec![format!("takes {}", units.duration(*processing_time))];
        if units.is_no_deadline(*due) {
            parts.push("no deadline".to_owned());
        } else {
            parts.push(format!("due {}", units.deadline(*due)));
        }
        if let Some(release) = *release {
            parts.push(format!("from {}", units.time(release)));
        }
        if *weight != 1 {
            parts.push(format!("weight {weight}"));
        }
        if *mandatory {
            parts.push("promised".to_owned());
        }
        if destinations.len() > 1 {
            parts.push(format!("at {}", echo(name)));
        }
        self.lines.push(format!("row {row} is {}: {}", echo(id), parts.join(", ")));
        self.state(json!({ "example": { "row": row, "id": id, "processing_time": processing_time, "due": instant(*due, units) } }));
    }

    fn dates(&mut self, rows: &Rows, style: &Style, jobs: &Jobs, destinations: &[Destination]) {
        let all = jobs
            .centres
            .iter()
            .zip(destinations)
            .flat_map(|(centre, destination)| centre.jobs.iter().map(move |job| (job.due, destination)));
        let dated = all.clone().filter(|(due, destination)| !destination.units.is_no_deadline(*due));
        let Some((first, early)) = dated.clone().min_by_key(|(due, _)| *due) else { return };
        let Some((last, late)) = dated.clone().max_by_key(|(due, _)| *due) else { return };
        let without = all.count() - dated.clone().count();
        let overdue = dated.filter(|(due, destination)| *due < destination.start).count();
        let counts_from_start = matches!(rows.mapping.due_as, Some(DueAs::Hours | DueAs::Minutes | DueAs::Days));
        let mut parts = vec![format!("due from {} to {}", early.units.deadline(first), late.units.deadline(last))];
        if counts_from_start {
            parts.push("counted from the start by the wall clock".to_owned());
        }
        if style.dates.midnight_is_a_date && style.dates.first_midnight.is_some() {
            parts.push("with 00:00 as the end of its day".to_owned());
        }
        if without > 0 {
            parts.push(format!("{without} without a deadline"));
        }
        if overdue > 0 && last < late.start {
            parts.push("all before the start; --start plans from another time".to_owned());
        } else if overdue > 0 {
            parts.push(format!("{overdue} before the start"));
        }
        self.lines.push(parts.join(", "));
        self.state(json!({ "first_due": instant(first, &early.units), "last_due": instant(last, &late.units) }));
    }

    fn left_out(&mut self, rows: &Rows, jobs: &Jobs) {
        let why = |reason: &Reason| match reason {
            Reason::PageHead => "as the head of a page".to_owned(),
            Reason::PageFoot => "as the foot of a page".to_owned(),
            Reason::Total => "as the sum of other rows".to_owned(),
            Reason::Heading => "as a heading or remark".to_owned(),
            Reason::Hidden => "as hidden".to_owned(),
            Reason::Done => "as done".to_owned(),
            Reason::Filter(at) => format!("by --where {}", echo(rows.mapping.filters[*at].written())),
        };
        let numbers = |list: &RowList| some_of(list.first.iter().map(u32::to_string), list.count - list.first.len());
        let mut facts = Vec::new();
        for (reason, list) in &rows.left_out {
            self.lines.push(format!("left out {} {}: {}", counted(list.count, "row"), why(reason), numbers(list)));
            facts.push(json!({ "reason": why(reason), "count": list.count, "first_rows": list.first }));
        }
        if jobs.merged.count > 0 {
            let verb = if rows.mapping.repeats == Some(Repeats::Sum) { "added" } else { "merged" };
            self.lines.push(format!(
                "{verb} {} into the {} with the same id: {}",
                counted(jobs.merged.count, "row"),
                if rows.mapping.plant { "step" } else { "job" },
                numbers(&jobs.merged)
            ));
        }
        self.state(
            json!({ "left_out": facts, "merged": { "count": jobs.merged.count, "first_rows": jobs.merged.first } }),
        );
    }

    fn unused(&mut self, rows: &Rows) {
        let (telling, others): (Vec<_>, Vec<_>) = Unused::all(rows).into_iter().partition(|it| it.hint.is_some());
        for (opening, columns) in [("not used, but may matter", &telling), ("not used", &others)] {
            if !columns.is_empty() {
                let columns: Vec<_> = columns.iter().map(Unused::describe).collect();
                self.lines.push(format!("{opening}: {}", columns.join(", ")));
            }
        }
        let fact = |Unused { name, hint, values }: &Unused| {
            let (looks_like, flag) = hint.unzip();
            json!({ "name": name, "looks_like": looks_like, "flag": flag, "values": values })
        };
        let facts = |columns: &[Unused]| columns.iter().map(fact).collect::<Vec<_>>();
        self.state(json!({ "unused": facts(&telling), "other_unused": facts(&others) }));
    }
}

/// What the values of a column count, if they are times.
fn unit(flag: &str, column: &Column, rows: &Rows, style: &Style) -> Option<String> {
    let (scale, unit_column) = match flag {
        "duration" | "per-piece" => (style.work, rows.columns.units.first()),
        "setup" => (style.setup, rows.columns.units.get(1)),
        "wait" | "lead-time" => return Some(style.elapsed(flag, column, rows.mapping).unit?.plural().to_owned()),
        "per-hour" => {
            let (count, unit) = style.rate_period;
            return Some(format!("pieces per {count} {}", unit.symbol()));
        }
        _ => return None,
    };
    let has_colon = rows.cells(column).next().is_some_and(|(_, cell)| cell.text.matches(':').count() == 1);
    let clock = if has_colon { scale.clock } else { None };
    let unit = match (clock, unit_column) {
        (Some(Clock::HoursAndMinutes), _) => "h:mm",
        (Some(Clock::MinutesAndSeconds), _) => "m:ss",
        (None, Some(_)) => "the unit of its row",
        (None, None) => scale.unit?.plural(),
    };
    let is_for_batch = flag == "per-piece" && style.batch != 1 && rows.mapping.batch.is_none();
    Some(if is_for_batch { format!("{unit} for {} pieces", style.batch) } else { unit.to_owned() })
}

fn instant(time: i64, units: &Units) -> Value {
    notation::write_rfc3339(time, units).map_or(time.into(), Value::from)
}
