//! What `solve --plant` prints, in the order of a planner's questions.

use std::time::Duration;

use anyhow::Result;
use indicatif::{ProgressBar, ProgressFinish, ProgressStyle};

use super::Solved;
use crate::cli::print::{self, Table};
use crate::instance::Status;
use crate::notation::counted;
use crate::orders::Line;

/// A spinner that a terminal shows until it is dropped. A plant can take seconds, however short its file.
pub(super) fn spinner() -> Result<ProgressBar> {
    let style = ProgressStyle::with_template("{spinner} planning the orders, {elapsed}")?;
    let spinner = ProgressBar::new_spinner().with_style(style).with_finish(ProgressFinish::AndClear);
    spinner.enable_steady_tick(Duration::from_millis(100));
    Ok(spinner)
}

impl Solved {
    /// `with_orders` is false if `--output` has written the orders to a file.
    pub(super) fn print_plant(&self, with_orders: bool) -> Result<()> {
        let units = self.instance.units();
        let Status { clock, accepted, rejected, .. } = self.before_rescheduling;
        let orders = counted(accepted + rejected, "order");
        print::line(format_args!(
            "{} from {}: {orders}, {accepted} on time, {rejected} late",
            print::plain(&self.name),
            units.time(clock)
        ))?;
        if self.instance.status().rescheduled > self.before_rescheduling.rescheduled {
            print::line("The late orders have new dates that hold together.")?;
        }
        if with_orders {
            self.print_orders()?;
        }
        print::line("\nHow loaded each work centre is, until the plan ends")?;
        print::plants::loads(&self.instance.loads(), units)?;
        print::line("\nHow good the plan is")?;
        self.print_quality()?;
        print::line("")
    }

    fn print_orders(&self) -> Result<()> {
        let units = self.instance.units();
        let lines: Vec<_> = self.lines().collect();
        if !lines.is_empty() {
            print::line("\nWhen each order ships")?;
            print::plants::orders(&lines.iter().map(|line| line.row.clone()).collect::<Vec<_>>(), units)?;
        }
        if self.instance.status().rejected == 0 {
            return Ok(());
        }
        let mut table = Table::new(&["LATE", "WOULD FIT IF DUE", "WHY"]);
        for Line { row, reason, .. } in lines {
            if let Some((due, why)) = reason {
                table.push([row.job.id, units.deadline(due), why]);
            }
        }
        print::line("\nWhere each late order loses its time")?;
        table.print()?;
        print::line(format_args!(
            "A date that would fit {}. --reschedule gives dates that hold together.",
            print::ALONE
        ))
    }

    fn print_quality(&self) -> Result<()> {
        let Status { accepted, rejected, accepted_weight, weight_bound, .. } = self.before_rescheduling;
        let total_weight: i64 = self.instance.plan().map(|row| row.job.weight).sum();
        let (late_count, late_weight) = self.late_by_due_date;
        let has_weights = total_weight != (accepted + rejected) as i64;
        let on_time = |count: usize, weight: i64| {
            let orders = counted(count, "order");
            if has_weights { format!("{orders} of weight {weight} on time") } else { format!("{orders} on time") }
        };
        let verdict = match weight_bound - accepted_weight {
            0 => "proven best".to_owned(),
            _ if has_weights => format!("no plan has more than weight {weight_bound}; --effort 10 searches longer"),
            _ => format!("no plan has more than {weight_bound}; --effort 10 searches longer"),
        };
        print::line(format_args!("this plan:               {}; {verdict}", on_time(accepted, accepted_weight)))?;
        print::line(format_args!(
            "earliest due date first: {}",
            on_time(accepted + rejected - late_count, total_weight - late_weight)
        ))
    }
}
