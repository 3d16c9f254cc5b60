//! `solve`: from a file to the late orders and the reasons, without a daemon.

mod plant;

use std::collections::HashMap;
use std::io::{BufWriter, Write};

use anyhow::{Context, Result, ensure};
use clap::{Args, value_parser};
use indicatif::{ProgressBar, ProgressFinish, ProgressStyle};
use serde_json::{Map, Value, json};

use super::given::Given;
use super::order_file::{self, FileArguments};
use super::output::{self, Output};
use super::print::{self, StandardStream, Table, json};
use crate::engine::Bottleneck;
use crate::flags::{NewDates, Usage};
use crate::import::{Reading, Template};
use crate::instance::{Command, Instance, Obstacle, Reason, ScheduledJob, State, Status};
use crate::orders::{Centre, Changes, Exceptions, Line, OrderCounts, Policy, Report};
use crate::planner::Effort;

/// Plan the orders in a file: which will be late, and why. Needs no daemon
#[derive(Args)]
#[command(after_help = "Examples:\n  dueline solve orders.csv\n  \
    dueline solve orders.xlsx --time-zone Europe/Berlin --shift 'Mon-Fri 08:00-16:00' --late\n  \
    dueline solve export.csv --id 'Order,Op' --duration Hours --machine Centre --save-mapping erp.toml\n  \
    dueline solve export.csv --plant --id Order --step Op --machine Centre --machines Milling=3\n  \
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
    /// Search so many times longer where a plan is not proven best; 1 takes seconds at most
    #[arg(long, value_name = "FACTOR", default_value_t = 1, value_parser = value_parser!(u32).range(1..=100_000))]
    effort: u32,
    /// Give the late jobs new dates that hold together
    #[arg(long, help_heading = "New dates")]
    reschedule: bool,
    #[command(flatten)]
    new_dates: Given<NewDates>,
    #[command(flatten)]
    file: FileArguments,
    #[command(flatten)]
    reading: Given<Reading>,
}

struct Solved {
    name: String,
    instance: Instance,
    exceptions: Exceptions,
    late_only: bool,
    /// The count and the weight of the jobs that would be late if all were simply run by due date.
    late_by_due_date: (usize, i64),
    /// The status before `--reschedule` gave any job a new date.
    before_rescheduling: Status,
}

impl Solve {
    pub fn run(self) -> Result<()> {
        let csv_on_stdout = self.output.as_ref().is_some_and(Output::is_stdout);
        ensure!(!(self.json && csv_on_stdout), Usage("--json and --output - cannot both be printed".into()));
        ensure!(
            self.reschedule || !self.new_dates.is_any_given(),
            Usage("--margin and --exact-times need --reschedule".into())
        );
        if let Some(output) = &self.output {
            output::check_apart("--output", &output.path, self.file.path())?;
        }
        let (reading, mapping) = self.file.flags::<Reading>(self.reading.written.clone())?;
        let source = self.file.load(reading, None)?;
        let mut spinner = order_file::spinner(&source);
        let file = order_file::open(&source)?;
        let template = source.template(&file, false)?;
        let names = file.centres(source.instance_name()?);
        let mut unused_flags = source.check_centre_flags(&file)?;
        let destinations: Vec<_> = names.into_iter().map(|name| template.destination(name)).collect();
        let orders = source.blame(file.read(&destinations))?;
        drop(file);
        unused_flags.extend(source.check_outside_centres(&orders));

        if source.flags.mapping.plant {
            drop(spinner);
            spinner = Some(plant::spinner()?);
        }
        let labels = orders.centres.iter().flat_map(|centre| centre.label_keys.clone()).collect();
        let policy = Policy { relax: source.flags.relax_promises, ..Policy::default() };
        let reschedule = if self.reschedule { Some(self.new_dates.command(&template.values)?) } else { None };
        let solve = |centre: Centre| {
            let name = centre.name.clone();
            Solved::new(centre, &template, &policy, self.late).context(name)
        };
        let mut plans = orders.centres.into_iter().map(solve).collect::<Result<Vec<_>>>()?;
        if self.effort > 1 {
            if let Some(spinner) = &spinner {
                spinner.finish_and_clear();
            }
            search_longer(&mut plans, Effort::times(self.effort))?;
        }
        let all_rows = || plans.iter().map(|plan| plan.instance.plan().collect()).collect::<Vec<_>>();
        let by_order = if orders.steps.is_empty() { None } else { Some(orders.steps.count(&all_rows())) };
        if let Some(command) = &reschedule {
            for plan in &mut plans {
                plan.instance.apply(Command::Reschedule(command.clone())).context(plan.name.clone())?;
            }
        }
        mapping.save()?;
        let mut notes = [template.notes, orders.notes].concat();
        notes.extend(unused_flags);
        notes.extend(plans.iter().flat_map(|plan| plan.exceptions.notes(&plan.name)).map(|note| note.to_string()));
        if let Some(output) = &self.output {
            let mut report = Report::with_reasons(labels);
            for Solved { name, instance, .. } in &plans {
                report.fit_for(name, &instance.small_settings(), &instance.status());
            }
            notes.extend(output.write(&report, plans.iter().flat_map(Solved::lines))?);
        }
        drop(spinner);
        if let [plant] = &plans[..]
            && plant.instance.is_plant()
            && !self.json
            && !csv_on_stdout
        {
            plant.print_plant(self.output.is_none())?;
            print::remarks("note", &notes, StandardStream::Stdout)?;
            return order_file::print_reading(&orders.account, &orders.warnings, StandardStream::Stdout);
        }

        if self.json {
            let mut fields = order_file::json_of(&orders.account, &orders.warnings);
            fields.extend(by_order.map(|counts| ("orders".to_owned(), orders_as_json(counts))));
            print_json(&plans, &fields)?;
        } else if !csv_on_stdout {
            print_summary(&plans)?;
            if let Some(counts) = by_order {
                print_orders(counts)?;
            }
        }
        print::remarks("note", &notes, StandardStream::beside(self.json || csv_on_stdout))?;
        if !self.json && self.output.is_none() {
            plans.iter().try_for_each(|plan| plan.print_tables(plans.len() > 1))?;
        }
        if !self.json && !csv_on_stdout && plans.iter().any(|plan| plan.instance.status().rejected > 1) {
            print::line(format_args!(
                "\nA date that would fit {}. --reschedule gives dates that hold together.",
                print::ALONE
            ))?;
        }
        // How the file was read comes last, so that a long plan does not push it off the screen.
        if !self.json && self.output.is_none() {
            print::line("")?;
        }
        order_file::print_reading(&orders.account, &orders.warnings, StandardStream::beside(self.json || csv_on_stdout))
    }
}

/// Searches on in each plan that is not proven best, with a progress bar on a terminal.
fn search_longer(plans: &mut [Solved], effort: Effort) -> Result<()> {
    const PARTS: u64 = 1000;
    let style = ProgressStyle::with_template("searching {wide_bar} {percent}%, {eta} left at most")?;
    let is_unproven = |status: &Status| status.accepted_weight < status.weight_bound;
    let mut open: Vec<_> = plans.iter_mut().filter(|plan| is_unproven(&plan.before_rescheduling)).collect();
    let bar = ProgressBar::new(open.len() as u64 * PARTS).with_style(style).with_finish(ProgressFinish::AndClear);
    for (done, plan) in (0..).zip(&mut open) {
        plan.instance.search_longer(effort, &|share| bar.set_position(done * PARTS + (share * PARTS as f64) as u64));
        plan.before_rescheduling = plan.instance.status();
    }
    Ok(())
}

impl Solved {
    fn new(centre: Centre, template: &Template, policy: &Policy, late_only: bool) -> Result<Self> {
        let (mut instance, _) = Instance::new(template.settings_for(&centre)?, Vec::new(), template.now)?;
        let name = centre.name.clone();
        let Changes { edits, exceptions, .. } = Changes::between(&mut instance, centre, policy)?;
        // `apply` would copy every job into an event that nobody reads.
        instance.stage(&Command::Edit(edits))?;
        instance.commit();
        let late_by_due_date = instance.late_by_due_date();
        let before_rescheduling = instance.status();
        Ok(Self { name, instance, exceptions, late_only, late_by_due_date, before_rescheduling })
    }

    /// The jobs to show in running order, and why each late one is.
    fn rows(&self) -> impl Iterator<Item = (ScheduledJob, Option<Reason>)> {
        let is_shown =
            |row: &ScheduledJob| !self.late_only || row.state == State::Rejected || row.job.original_due.is_some();
        let late = self.instance.rejected_ids();
        let mut reasons: HashMap<_, _> = late.iter().copied().zip(self.instance.reasons(&late)).collect();
        self.instance.plan().filter(is_shown).map(move |row| {
            let reason = if row.state == State::Rejected { reasons.remove(&*row.job.id).flatten() } else { None };
            (row, reason)
        })
    }

    fn lines(&self) -> impl Iterator<Item = Line<'_>> {
        let units = self.instance.units();
        self.rows().map(move |(row, reason)| {
            let in_words = |(bottleneck, obstacle): (Bottleneck, Option<Obstacle>)| {
                let why = print::cause(&row.job, &bottleneck, obstacle.as_ref(), &self.before_rescheduling, units);
                (bottleneck.earliest_accepted_due, why)
            };
            let reason = reason.map(in_words);
            Line { instance: &self.name, units, row, reason }
        })
    }

    fn print_tables(&self, titled: bool) -> Result<()> {
        let units = self.instance.units();
        let status = self.instance.status();
        if titled && (self.before_rescheduling.rejected > 0 || !self.late_only) {
            print::line(format_args!("\n== {} ==", print::plain(&self.name)))?;
        }
        if !self.late_only && self.instance.open_count() > 0 {
            print::line("")?;
            print::plan(&self.instance.plan().collect::<Vec<_>>(), &self.instance.small_settings(), units)?;
        } else if status.rescheduled > 0 {
            print::line("")?;
            print::new_dates(self.instance.plan().map(|row| row.job).collect::<Vec<_>>().iter(), units)?;
        }
        if status.rejected == 0 {
            return Ok(());
        }
        let mut table = Table::new(&["LATE", "DUE", "WOULD FIT IF DUE", "WHY"]);
        for Line { row, reason, .. } in self.lines() {
            if let Some((due, why)) = reason {
                table.push([row.job.id, units.deadline(row.job.due), units.deadline(due), why]);
            }
        }
        print::line("")?;
        table.print()
    }
}

fn print_summary(plans: &[Solved]) -> Result<()> {
    let counted = |[on_time, late, by_due_date]: [usize; 3]| {
        format!("{on_time} on time, {late} late ({by_due_date} late if run by due date)")
    };
    let mut total = [0; 3];
    for Solved { name, instance, before_rescheduling, late_by_due_date: (by_due_date, _), .. } in plans {
        let counts = [before_rescheduling.accepted, before_rescheduling.rejected, *by_due_date];
        total = std::array::from_fn(|at| total[at] + counts[at]);
        let start = instance.units().time(before_rescheduling.clock);
        let mut line = format!("{} from {start}: {}", print::plain(name), counted(counts));
        line += &print::weight(before_rescheduling);
        if instance.status().rescheduled > 0 {
            line += "; the late jobs have new dates that hold together";
        }
        print::line(line)?;
    }
    if plans.len() == 1 { Ok(()) } else { print::line(format_args!("in all: {}", counted(total))) }
}

fn print_orders(OrderCounts { on_time, late, out_of_sequence }: OrderCounts) -> Result<()> {
    let caveat = match out_of_sequence {
        0 => String::new(),
        count => format!("; of those on time, {count} would start a step before the one ahead of it ends"),
    };
    print::line(format_args!("whole orders: {on_time} on time, {late} late{caveat}"))
}

fn orders_as_json(OrderCounts { on_time, late, out_of_sequence }: OrderCounts) -> Value {
    json!({ "on_time_count": on_time, "late_count": late, "out_of_sequence_count": out_of_sequence })
}

/// The `fields` stand beside the instances.
fn print_json(plans: &[Solved], fields: &Map<String, Value>) -> Result<()> {
    let mut out = BufWriter::new(std::io::stdout().lock());
    write!(out, "{{\"instances\":[")?;
    for (at, plan) in plans.iter().enumerate() {
        let status = plan.instance.status();
        let units = plan.instance.units();
        let mut head = json!({
            "name": plan.name,
            "accepted_count": status.accepted,
            "rejected_count": status.rejected,
            "late_by_due_date_count": plan.late_by_due_date.0,
            "relaxed_promises": plan.exceptions.relaxed,
            "late_by_due_date_weight": plan.late_by_due_date.1,
            "accepted_weight": status.accepted_weight,
            "weight_bound": status.weight_bound,
            "rescheduled_count": status.rescheduled,
        });
        if plan.instance.is_plant() {
            head["work_centres"] = json::plants::loads(&plan.instance.loads(), units);
        }
        out.write_all(if at == 0 { b"" } else { b"," })?;
        let jobs = plan.rows().map(|(row, reason)| json::Placed::new(row, reason, units));
        json::write_with_jobs(&mut out, &head, jobs)?;
    }
    write!(out, "]")?;
    for (key, value) in fields {
        write!(out, ",\"{key}\":")?;
        json::write(&mut out, value)?;
    }
    writeln!(out, "}}")?;
    Ok(out.flush()?)
}
