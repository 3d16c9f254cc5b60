//! Orders that are several jobs.
//!
//! Each work centre is planned by itself, so nothing makes a step wait for the one before it. A planner must
//! know that, and know how many whole orders are on time.

use std::collections::HashMap;

use super::header::Column;
use super::jobs::Jobs;
use super::question::Question;
use super::rows::Rows;
use crate::instance::{ScheduledJob, State, echo};
use crate::notation::{counted, words};

#[derive(Debug, Default)]
pub(crate) struct MultiStepOrders {
    /// The number of all orders, including those with one step.
    pub order_count: usize,
    /// The name of the first order that has several steps.
    example: Option<String>,
    /// For each such order, its jobs in their sequence: the index of the work centre, and the job's id.
    orders: Vec<Vec<(usize, String)>>,
}

/// An order is on time if all of its steps are.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(crate) struct OrderCounts {
    pub on_time: usize,
    pub late: usize,
    /// Those on time that start a step before the one ahead of it ends.
    pub out_of_sequence: usize,
}

/// These sort by their order, and then by their sequence within it.
#[derive(PartialEq, Eq, PartialOrd, Ord)]
struct JobInOrder {
    order: usize,
    number: Option<u64>,
    row: u32,
    /// The places of its work centre and of its job there.
    centre: usize,
    job: usize,
}

impl MultiStepOrders {
    pub(super) fn of(rows: &Rows, jobs: &Jobs) -> Self {
        let job_count = jobs.centres.iter().map(|centre| centre.jobs.len()).sum();
        let (order, step) = columns(rows);
        if rows.mapping.plant || order.iter().copied().eq(&rows.columns.id) && jobs.centres.len() == 1 {
            return Self { order_count: job_count, ..Self::default() };
        }
        let mut all = Vec::with_capacity(job_count);
        let mut numbers = HashMap::new();
        for (centre, first_rows) in jobs.first_rows.iter().enumerate() {
            for (at, row) in first_rows.iter().enumerate() {
                let name = order.iter().map(|column| rows.cell(row, column).text).collect::<Vec<_>>().join("/");
                let step = step.and_then(|column| rows.cell(row, column).text.parse::<u64>().ok());
                // A row without an order is one by itself.
                let name = if name.is_empty() { format!("\0{}", row.number) } else { name };
                let next = numbers.len();
                let order = *numbers.entry(name).or_insert(next);
                all.push(JobInOrder { order, number: step, row: row.number, centre, job: at });
            }
        }
        all.sort_unstable();
        let several = || all.chunk_by(|step, next| step.order == next.order).filter(|steps| steps.len() > 1);
        let example = several().next().and_then(|steps| numbers.iter().find(|(_, order)| **order == steps[0].order));
        let job = |step: &JobInOrder| (step.centre, jobs.centres[step.centre].jobs[step.job].id.clone());
        let orders = several().map(|steps| steps.iter().map(job).collect()).collect();
        Self { order_count: numbers.len(), example: example.map(|(name, _)| name.clone()), orders }
    }

    pub fn is_empty(&self) -> bool {
        self.orders.is_empty()
    }

    pub(super) fn warning(&self) -> Option<Question> {
        let (count, example) = (counted(self.orders.len(), "order"), echo(self.example.as_ref()?));
        Some(Question::new(format!(
            "several steps in {count}, such as {example}: each is planned by itself, and may start before the one ahead of it ends; --plant plans whole orders"
        )))
    }

    /// `plans` has the rows of each work centre, in the order of the file's.
    pub fn count(&self, plans: &[Vec<ScheduledJob>]) -> OrderCounts {
        let by_id: Vec<HashMap<_, _>> =
            plans.iter().map(|plan| plan.iter().map(|row| (&row.job.id, row)).collect()).collect();
        let is_late = |row: &ScheduledJob| row.state == State::Rejected;
        let mut counts =
            OrderCounts { late: plans.iter().flatten().filter(|row| is_late(row)).count(), ..OrderCounts::default() };
        for order in &self.orders {
            let steps: Vec<_> = order.iter().filter_map(|(centre, id)| by_id.get(*centre)?.get(id)).collect();
            match steps.iter().filter(|row| is_late(row)).count() {
                0 => counts.out_of_sequence += usize::from(steps.windows(2).any(|pair| pair[1].start < pair[0].finish)),
                late_steps => counts.late -= late_steps - 1,
            }
        }
        OrderCounts { on_time: self.order_count.saturating_sub(counts.late), ..counts }
    }
}

/// The columns that name a row's order, and the one that numbers its step.
fn columns<'a>(rows: &'a Rows) -> (Vec<&'a Column>, Option<&'a Column>) {
    let (id, unused) = (&rows.columns.id, &rows.columns.unused);
    let is_step = |column: &&Column| column.is_like(words::LIKE_STEP);
    let is_order =
        |column: &&Column| column.is_like(words::LIKE_ORDER) || words::ID.has(&words::squeezed(&column.name));
    let is_named_order =
        |column: &&Column| column.is_like(words::LIKE_ORDER) && column.is_only(&[words::LIKE_ORDER, words::NUMBER]);
    let step = id.iter().chain(unused).find(is_step);
    let without_steps: Vec<_> = id.iter().filter(|column| !is_step(column)).collect();
    let order = match &id[..] {
        _ if (1..id.len()).contains(&without_steps.len()) => without_steps,
        [first, .., last] if is_order(&first) && !is_order(&last) => id[..id.len() - 1].iter().collect(),
        [own] if step.is_some() && !own.is_like(words::LIKE_ORDER) => {
            vec![unused.iter().find(is_named_order).unwrap_or(own)]
        }
        _ => id.iter().collect(),
    };
    (order, step)
}
