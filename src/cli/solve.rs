//! `solve`: from a file to the late orders and the reasons, without a daemon.

use std::io::{BufWriter, Write};

use anyhow::{Context, Result, ensure};
use clap::Args;
use serde_json::json;

use super::Usage;
use super::order_file::{FileArguments, Setup};
use super::output::{self, Output};
use super::print::{self, Table, json};
use crate::engine::Bottleneck;
use crate::instance::{Command, Instance, ScheduledJob, State};
use crate::orders::{Changes, Line, Machine, Policy, Report};

/// Plan the orders in a file: which will be late, and why. Needs no daemon
#[derive(Args)]
#[command(after_help = "Examples:\n  dueline solve orders.csv\n  \
    dueline solve orders.xlsx --time-zone Europe/Berlin --shift 'Mon-Fri 08:00-16:00' --late\n  \
    dueline solve export.csv --id 'Order,Op' --duration Hours --machine Centre --save-mapping erp.toml\n  \
    dueline solve export.csv --mapping erp.toml --output plan.xlsx")]
pub(super) struct Solve {
    /// Print JSON, for programs
    #[arg(long)]
    json: bool,
    /// Write the plan to a .csv or .xlsx file, and print only the summary; - is CSV on standard output
    #[arg(long, short, value_name = "FILE", value_parser = Output::parse)]
    output: Option<Output>,
    /// Show only the late jobs
    #[arg(long)]
    late: bool,
    #[command(flatten)]
    file: FileArguments,
}

struct Solved {
    name: String,
    instance: Instance,
    relaxed: Vec<String>,
    late_only: bool,
}

impl Solve {
    pub fn run(self) -> Result<()> {
        let csv_on_stdout = self.output.as_ref().is_some_and(Output::is_stdout);
        ensure!(!(self.json && csv_on_stdout), Usage("--json and --output - cannot both be printed".into()));
        let source = self.file.load()?;
        if let Some(output) = &self.output {
            output::check_apart("--output", &output.path, &source.path)?;
        }
        let spinner = source.spinner();
        let (file, sole) = (source.open()?, source.instance_name(None)?);
        let setup = source.setup(&file, false)?;
        let machines: Vec<_> = file.machines(&sole).into_iter().map(|name| (name, setup.units.clone())).collect();
        let orders = source.blame(file.read(&machines))?;
        drop(file);

        let labels = orders.machines.iter().flat_map(|machine| machine.label_keys.clone()).collect();
        let policy = Policy { relax: source.flags.relax_promises, ..Policy::default() };
        let solve = |machine: Machine| {
            let name = machine.name.clone();
            Solved::new(machine, &setup, policy, self.late).context(name)
        };
        let plans = orders.machines.into_iter().map(solve).collect::<Result<Vec<_>>>()?;
        source.save_mapping()?;
        let mut notes = [setup.notes, orders.notes].concat();
        notes.extend(plans.iter().filter_map(|plan| print::relaxed(&plan.name, &plan.relaxed)));
        if let Some(output) = &self.output {
            notes.extend(output.write(&Report::with_reasons(labels), plans.iter().flat_map(Solved::lines))?);
        }
        drop(spinner);

        if self.json {
            print_json(&plans, orders.merged, &orders.skipped)?;
        } else if !csv_on_stdout {
            print_summary(&plans)?;
        }
        print::notes(&notes, self.json || csv_on_stdout)?;
        if !self.json && self.output.is_none() {
            plans.iter().try_for_each(|plan| plan.print_tables(plans.len() > 1))?;
        }
        Ok(())
    }
}

impl Solved {
    fn new(machine: Machine, setup: &Setup, policy: Policy, late_only: bool) -> Result<Self> {
        let (mut instance, _) = Instance::new(setup.settings.clone(), Vec::new(), setup.now)?;
        let name = machine.name.clone();
        let Changes { edits, exceptions } = Changes::between(&instance, machine, policy)?;
        instance.apply(Command::Edit(edits))?;
        Ok(Self { name, instance, relaxed: exceptions.relaxed, late_only })
    }

    /// The jobs to show in running order, and why each late one is.
    fn rows(&self) -> impl Iterator<Item = (ScheduledJob, Option<Bottleneck>)> {
        self.instance.plan().filter(|row| !self.late_only || row.state == State::Rejected).map(|row| {
            let reason = (row.state == State::Rejected).then(|| self.instance.bottleneck(&row.job.id));
            (row, reason.flatten())
        })
    }

    fn lines(&self) -> impl Iterator<Item = Line<'_>> {
        let units = self.instance.units();
        self.rows().map(move |(row, reason)| {
            let reason = reason.map(|reason| (reason.earliest_accepted_due, self.cause(&row, &reason)));
            Line { instance: &self.name, units, row, reason }
        })
    }

    fn cause(&self, row: &ScheduledJob, reason: &Bottleneck) -> String {
        let units = self.instance.units();
        if row.job.due < self.instance.status().clock {
            return "overdue at the start".to_owned();
        }
        let [missing, capacity, taken] =
            [reason.shortfall, reason.capacity, reason.mandatory_work + reason.shorter_work]
                .map(|amount| units.duration(amount));
        let rivals = match (reason.mandatory_work, reason.shorter_work) {
            (0, 0) => return format!("{missing} short: only {capacity} until {}", units.deadline(reason.time)),
            (_, 0) => "promised",
            (0, _) => "shorter or equal",
            _ => "promised and shorter",
        };
        format!("{missing} short: {rivals} jobs take {taken} of the {capacity} until {}", units.deadline(reason.time))
    }

    fn print_tables(&self, titled: bool) -> Result<()> {
        let (units, status) = (self.instance.units(), self.instance.status());
        if titled && (status.rejected > 0 || !self.late_only) {
            print::line(format_args!("\n== {} ==", print::plain(&self.name)))?;
        }
        if !self.late_only && self.instance.open_count() > 0 {
            print::line("")?;
            print::plan(&self.instance.plan().collect::<Vec<_>>(), units)?;
        }
        if status.rejected == 0 {
            return Ok(());
        }
        let mut table = Table::new(&["LATE", "DUE", "WOULD FIT IF DUE", "WHY"]);
        for Line { row, reason, .. } in self.lines() {
            if let Some((due, why)) = reason {
                table.push([row.job.id, units.deadline(row.job.due), units.deadline(due), why], false);
            }
        }
        print::line("")?;
        table.print()
    }
}

fn print_summary(plans: &[Solved]) -> Result<()> {
    let line = |name: &str, [on_time, late, by_due_date]: [usize; 3]| {
        print::line(format_args!("{name}: {on_time} on time, {late} late ({by_due_date} late if run by due date)"))
    };
    let mut total = [0; 3];
    for Solved { name, instance, .. } in plans {
        let status = instance.status();
        let counts = [status.accepted, status.rejected, instance.late_by_due_date()];
        total = std::array::from_fn(|at| total[at] + counts[at]);
        line(&format!("{} from {}", print::plain(name), instance.units().time(status.clock)), counts)?;
    }
    if plans.len() == 1 { Ok(()) } else { line("in all", total) }
}

fn print_json(plans: &[Solved], merged: usize, skipped: &[String]) -> Result<()> {
    let mut out = BufWriter::new(std::io::stdout().lock());
    write!(out, "{{\"instances\":[")?;
    for (at, plan) in plans.iter().enumerate() {
        let (status, units) = (plan.instance.status(), plan.instance.units());
        let head = json!({
            "name": plan.name,
            "accepted_count": status.accepted,
            "rejected_count": status.rejected,
            "late_by_due_date_count": plan.instance.late_by_due_date(),
            "relaxed_promises": plan.relaxed,
        });
        out.write_all(if at == 0 { b"" } else { b"," })?;
        let jobs = plan.rows().map(|(row, reason)| json::Placed::new(row, reason, units));
        json::write_with_jobs(&mut out, &head, jobs)?;
    }
    write!(out, "],\"merged_row_count\":{merged},\"skipped_rows\":")?;
    json::write(&mut out, &skipped)?;
    writeln!(out, "}}")?;
    Ok(out.flush()?)
}
