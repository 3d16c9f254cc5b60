//! The rows of one order into that order, with its steps in sequence.

use std::cmp::Ordering;

use crate::instance::{Job, MAX_STEPS, Step, check_duration, echo, total_length};
use crate::notation::counted;
use crate::orders::faults::Faults;
use crate::orders::header::Column;
use crate::orders::mapping::Repeats;
use crate::orders::question::Question;
use crate::orders::rows::{RowList, Rows};
use crate::orders::table::Row;

pub(super) struct StepRow<'a> {
    pub row: &'a Row,
    /// The order as this row alone has it.
    pub order: Job,
    pub step: Step,
    pub lead_time: i64,
    /// False if its date is that of `--blank-due`.
    pub has_own_date: bool,
}

impl StepRow<'_> {
    pub fn is_outside(&self) -> bool {
        self.lead_time > 0 && self.step.processing_time == 0
    }

    pub fn text_bytes(&self) -> usize {
        let labels = self.order.labels.iter().flat_map(|(key, value)| [key, value]);
        let names = [&self.order.id, &self.step.id, &self.step.work_centre, &self.step.family];
        labels.chain(names).chain(&self.step.machines).map(String::len).sum()
    }

    /// What makes another row with the same ids a different step.
    fn difference(&self, other: &Self) -> Option<&'static str> {
        let differences = [
            (self.order.due != other.order.due, "another due date, as a split delivery has"),
            (self.step.work_centre != other.step.work_centre, "another work centre"),
            (self.step.processing_time != other.step.processing_time, "another duration"),
            (self.step != other.step || self.lead_time != other.lead_time, "other values"),
        ];
        differences.into_iter().find(|(differs, _)| *differs).map(|(_, what)| what)
    }
}

/// Makes one order after another, and counts where their rows differ.
pub(super) struct Assembler<'a> {
    rows: &'a Rows<'a>,
    has_step_ids: bool,
    merged: RowList,
    /// For each of [`RULES`], the number of orders whose rows differ in that value.
    differing: [usize; 4],
    pub ignored_lead_times: usize,
}

const RULES: [(&str, &str); 4] = [
    ("due dates", "the latest holds"),
    ("releases", "the first step's holds"),
    ("weights", "the greatest holds"),
    ("promises", "one is enough"),
];

impl<'a> Assembler<'a> {
    pub fn new(rows: &'a Rows<'a>, has_step_ids: bool) -> Self {
        Self { rows, has_step_ids, merged: RowList::default(), differing: [0; 4], ignored_lead_times: 0 }
    }

    /// The order, and the row of its first step.
    pub fn order(&mut self, mut steps: Vec<StepRow<'a>>, faults: &mut Faults) -> Option<(Job, &'a Row)> {
        // A date in any of its rows is the order's, and `--blank-due` is for an order without one.
        if let Some(due) = steps.iter().filter(|step| step.has_own_date).map(|step| step.order.due).max() {
            steps.iter_mut().filter(|step| !step.has_own_date).for_each(|step| step.order.due = due);
        }
        if self.has_step_ids {
            steps.sort_by(|one, other| natural_order(&one.step.id, &other.step.id));
        }
        let mut order = self.terms(&steps)?;
        if self.has_step_ids {
            steps.dedup_by(|repeat, first| self.merge(first, repeat, faults));
        }
        let first_row = steps[0].row;
        if steps.len() > MAX_STEPS {
            let row = first_row.number;
            let id = echo(&order.id);
            let count = steps.len();
            faults
                .add(|| Question::new(format!("row {row}: order {id} has {count} steps, but {MAX_STEPS} is the most")));
        }

        // A label is the order's if all its rows agree on it, and otherwise each step's.
        order
            .labels
            .retain(|key, value| steps.iter().all(|step| step.order.labels.get(key).is_none_or(|it| it == value)));
        for (mut read, position) in steps.into_iter().zip(1..) {
            if read.is_outside() {
                read.step.processing_time = read.lead_time;
            }
            if !self.has_step_ids {
                read.step.id = usize::to_string(&position);
            }
            read.order.labels.retain(|key, _| !order.labels.contains_key(key));
            order.steps.push(Step { labels: read.order.labels, ..read.step });
        }
        order.processing_time = total_length(&order.steps);
        if check_duration("", order.processing_time).is_err() {
            let (row, id) = (first_row.number, echo(&order.id));
            faults.add(|| Question::new(format!("row {row}: the steps of order {id} take longer than 10^12 in all")));
        }
        Some((order, first_row))
    }

    /// The order without its steps.
    fn terms(&mut self, steps: &[StepRow]) -> Option<Job> {
        let mut order = steps.first()?.order.clone();
        let mut differs = [false; 4];
        for StepRow { order: other, .. } in &steps[1..] {
            differs[0] |= other.due != order.due;
            differs[1] |= other.release != order.release && other.release.is_some();
            differs[2] |= other.weight != order.weight;
            differs[3] |= other.mandatory != order.mandatory;
            order.due = order.due.max(other.due);
            order.weight = order.weight.max(other.weight);
            order.mandatory |= other.mandatory;
            for (key, value) in &other.labels {
                order.labels.entry(key.clone()).or_insert_with(|| value.clone());
            }
        }
        for (count, differs) in self.differing.iter_mut().zip(differs) {
            *count += usize::from(differs);
        }
        Some(order)
    }

    /// Returns whether `repeat` has the id of `first`, and so is no step of its own.
    fn merge(&mut self, first: &mut StepRow, repeat: &StepRow, faults: &mut Faults) -> bool {
        if first.step.id != repeat.step.id {
            return false;
        }
        self.merged.add(repeat.row.number);
        let rows = self.rows;
        let may_be_added = first.step.work_centre == repeat.step.work_centre;
        if rows.mapping.repeats == Some(Repeats::Sum) && may_be_added {
            first.step.processing_time += repeat.step.processing_time;
        } else if let Some(difference) = first.difference(repeat) {
            let question = || {
                let question = tell_apart(rows, first, repeat, difference);
                if may_be_added { question.answer("repeats", "sum", "add them up") } else { question }
            };
            faults.ask_once(&rows.columns.id[0].name, "repeats", question);
        }
        true
    }

    /// The rows that repeat a step, and sentences for the account.
    pub fn finish(self) -> (RowList, Vec<String>) {
        let rules = RULES.iter().zip(self.differing).filter(|(_, count)| *count > 0);
        let say = |((what, rule), count): (&(&str, &str), usize)| {
            format!("the rows of {} differ in their {what}; {rule}", counted(count, "order"))
        };
        let mut remarks: Vec<_> = rules.map(say).collect();
        if self.ignored_lead_times > 0 {
            remarks.push(format!("ignored the lead time of {} with work", counted(self.ignored_lead_times, "step")));
        }
        (self.merged, remarks)
    }
}

/// Two dates make two orders, and any other `difference` two steps.
fn tell_apart(rows: &Rows, first: &StepRow, repeat: &StepRow, difference: &str) -> Question {
    let columns = &rows.columns;
    let (step, order) = (echo(&repeat.step.id), echo(&repeat.order.id));
    let [here, there] = if first.row.number == repeat.row.number {
        [repeat, first].map(|step| rows.name_of(step.row))
    } else {
        [repeat, first].map(|step| format!("row {}", step.row.number))
    };
    let text = format!("{here}: step {step} of order {order} is in {there} too, with {difference}");
    let differs = |column: &&Column| rows.cell(first.row, column).text != rows.cell(repeat.row, column).text;
    let is_split_delivery = first.order.due != repeat.order.due;
    let last_resort = if is_split_delivery { Some(&columns.due.day) } else { columns.machine.as_ref() };
    match columns.unused.iter().chain(last_resort).find(differs) {
        Some(column) => {
            let with_it = |others: &[Column]| rows.references(others.iter().chain([column]));
            let question = Question::new(text).answer("id", with_it(&columns.id), "an order each");
            if is_split_delivery {
                question
            } else {
                question.answer("step", with_it(columns.step_ids()), "a step each")
            }
        }
        None => Question::new(format!("{text}, and no column is left for --id or --step to tell them apart")),
    }
}

/// Runs of digits count as numbers: 2, 10, 10a, 10b, 11.
pub(in crate::orders) fn natural_order(one: &str, other: &str) -> Ordering {
    fn runs(text: &str) -> impl Iterator<Item = (bool, usize, &[u8])> {
        text.as_bytes().chunk_by(|a, b| a.is_ascii_digit() == b.is_ascii_digit()).map(|run| {
            let number = &run[run.iter().take_while(|&&byte| byte == b'0').count()..];
            if run[0].is_ascii_digit() { (false, number.len(), number) } else { (true, 0, run) }
        })
    }
    runs(one).cmp(runs(other)).then_with(|| one.cmp(other))
}

#[test]
fn step_ids_sort_as_a_planner_reads_them() {
    let mut ids = ["10b", "100", "A2", "0020", "2", "10", "A10", "10a", "10.2", "10.10"];
    ids.sort_by(|one, other| natural_order(one, other));
    assert_eq!(ids, ["2", "10", "10.2", "10.10", "10a", "10b", "0020", "100", "A2", "A10"]);
}
