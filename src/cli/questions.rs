//! `plan`, `watch`, `quote` and `why`.

use std::io::Write;

use anyhow::{Result, ensure};
use clap::{ArgGroup, Args, ValueEnum};
use serde_json::json;

use super::connect::ChosenInstance;
use super::print::{self, Promising, json};
use super::routing::Routing;
use crate::client;
use crate::client::{Options, Remote, Update};
use crate::flags::Usage;
use crate::flags::Values;
use crate::instance::{Command, Completions, Instance, JobUpdate, Settings, State};
use crate::notation::Edge;

/// On an instance that follows the clock, a quote without a margin is stale a second later.
const DEFAULT_MARGIN: i64 = 15 * 60;

/// Show the plan in running order
#[derive(Args)]
pub(super) struct Plan {
    #[command(flatten)]
    chosen: ChosenInstance,
    /// Show only the first so many jobs
    #[arg(long, value_name = "N")]
    limit: Option<usize>,
    /// In a plant, what to list [default: order]
    #[arg(long, value_name = "VIEW", conflicts_with_all = ["machine", "centre"])]
    by: Option<View>,
    /// In a plant, what this machine does next, and where each part is
    #[arg(long, value_name = "NAME")]
    machine: Option<String>,
    /// In a plant, the same for each machine of this work centre
    #[arg(long, value_name = "NAME", conflicts_with = "machine")]
    centre: Option<String>,
}

#[derive(Clone, Copy, PartialEq, ValueEnum)]
enum View {
    /// When each order ships
    Order,
    /// How loaded each work centre is
    Centre,
    /// What each machine does
    Machine,
}

impl Plan {
    pub async fn run(self) -> Result<()> {
        let remote = self.chosen.open().await?;
        if self.by.is_some_and(|view| view != View::Order) || self.machine.is_some() || self.centre.is_some() {
            return self.of_plant(remote.plan(None).await?);
        }
        let plan = remote.plan(self.limit).await?;
        if self.chosen.connect.json {
            return json::print_with_jobs(
                &json::info(&plan.info),
                plan.jobs.iter().map(|row| json::scheduled(row, &plan.info.units)),
            );
        }
        print::line(print::summary(&plan.info))?;
        print::plan(&plan.jobs, &plan.info.settings, &plan.info.units)
    }

    fn of_plant(&self, client::Plan { info, mut jobs, .. }: client::Plan) -> Result<()> {
        let Settings { machines, work_centres, .. } = &info.settings;
        ensure!(info.settings.is_plant(), Usage("--by, --machine and --centre are only for a plant".into()));
        if let Some(name) = &self.machine {
            print::check_known("--machine", "machine", name, machines.iter().map(|it| it.name.as_str()))?;
        }
        if let Some(name) = &self.centre {
            print::check_known("--centre", "work centre", name, work_centres.iter().map(|it| it.name.as_str()))?;
        }
        let is_json = self.chosen.connect.json;
        if self.by == Some(View::Centre) {
            let loads =
                Instance::from_plan(info.settings.clone(), info.status.clone(), Completions::default(), jobs)?.loads();
            if is_json {
                return json::print(json!({ "work_centres": json::plants::loads(&loads, &info.units) }));
            }
            print::line(print::summary(&info))?;
            return print::plants::loads(&loads, &info.units);
        }
        let is_wanted = |centre: &str, machine: &str| {
            self.centre.as_ref().is_none_or(|it| it == centre) && self.machine.as_ref().is_none_or(|it| it == machine)
        };
        if is_json {
            jobs.retain(|row| {
                row.job.steps.iter().zip(&row.steps).any(|(it, place)| is_wanted(&it.work_centre, &place.machine))
            });
            jobs.truncate(self.limit.unwrap_or(usize::MAX));
            return json::print_with_jobs(&json::info(&info), jobs.iter().map(|row| json::scheduled(row, &info.units)));
        }
        print::line(print::summary(&info))?;
        print::plants::machine_lists(&jobs, is_wanted, self.limit.unwrap_or(usize::MAX), &info.units)
    }
}

/// Show every decision as it is made, until interrupted
#[derive(Args)]
pub(super) struct Watch {
    #[command(flatten)]
    chosen: ChosenInstance,
    /// Begin after this revision, and not with the open jobs; 0 is all history
    #[arg(long, value_name = "REVISION")]
    after: Option<u64>,
    /// Stop once this revision has been shown
    #[arg(long, value_name = "REVISION")]
    until: Option<u64>,
}

impl Watch {
    pub async fn run(self) -> Result<()> {
        let remote = self.chosen.open().await?;
        let mut units = remote.info().units.clone();
        let as_json = self.chosen.connect.json;
        let watch = match self.after {
            Some(revision) => remote.watch_after(revision),
            None => remote.watch(),
        };
        let mut watch = watch.across_restores();
        let mut shown = self.after;
        let is_finished = |shown: Option<u64>| match (shown, self.until) {
            (Some(shown), Some(until)) => shown >= until,
            _ => false,
        };
        while !is_finished(shown) {
            match watch.next().await? {
                Update::Snapshot { info, jobs } => {
                    if shown.replace(info.revision).is_some() {
                        writeln!(
                            std::io::stderr(),
                            "that part of the history is not there; going on from the open jobs"
                        )?;
                    }
                    units = info.units.clone();
                    if as_json {
                        json::print(json::snapshot(&info, &jobs))?;
                    } else {
                        print::line(format_args!("#{} {}", info.revision, print::opening(&info, &jobs)))?;
                    }
                }
                Update::Event(record) => {
                    shown = Some(record.revision);
                    if as_json {
                        json::print(json::record(&record, &units))?;
                    } else {
                        print::line(print::entry(&record, &units))?;
                    }
                }
                Update::Interrupted(error) => {
                    writeln!(std::io::stderr(), "trying again: {}", print::plain(&error.to_string()))?
                }
                Update::Resumed => writeln!(std::io::stderr(), "connected again; nothing was missed")?,
            }
        }
        Ok(())
    }
}

/// Ask for the earliest due date that a new job could have
#[derive(Args)]
#[command(
    group = ArgGroup::new("Work").required(true),
    after_help = "Examples:\n  dueline quote mill --takes 3h\n  dueline quote shop --route Saw=1h --route Mill=3h\n  \
    dueline quote shop --like A17"
)]
pub(super) struct Quote {
    #[command(flatten)]
    chosen: ChosenInstance,
    /// How long the job takes
    #[arg(long, value_name = "DURATION", group = "Work")]
    takes: Option<String>,
    #[command(flatten)]
    routing: Routing,
    /// Working time to spare, so that the dates survive that much delay [default: 15m if the
    /// instance follows the clock, or else none]
    #[arg(long, value_name = "DURATION")]
    margin: Option<String>,
    /// The job cannot start before this
    #[arg(long, value_name = "TIME", allow_negative_numbers = true)]
    release: Option<String>,
}

impl Quote {
    pub async fn run(self) -> Result<()> {
        let remote = self.chosen.open().await?;
        let values = Values::of(remote.info());
        let units = &remote.info().units;
        let default_margin = if remote.info().settings.follow_clock { DEFAULT_MARGIN } else { 0 };
        let margin = match &self.margin {
            Some(margin) => values.duration("--margin", margin)?,
            None => default_margin,
        };
        let release = values.optional_time("--release", self.release.as_ref(), Edge::Start)?;
        let quote = match values.optional_duration("--takes", self.takes.as_ref())? {
            Some(length) => remote.quote_with_release(length, margin, release).await?,
            None => remote.quote_steps(self.routing.steps(&remote).await?, margin, release).await?,
        };
        if self.chosen.connect.json {
            return json::print(json!({
                "earliest_due_displacing_none": json::time(quote.earliest_due_displacing_none, units),
                "earliest_due_as_mandatory": json::time(quote.earliest_due_as_mandatory, units),
                "margin": margin,
            }));
        }
        print::line(format_args!(
            "earliest without displacing a job: {}",
            units.deadline(quote.earliest_due_displacing_none)
        ))?;
        print::line(format_args!(
            "earliest that can be promised:     {}",
            units.deadline(quote.earliest_due_as_mandatory)
        ))?;
        if margin > 0 {
            print::line(format_args!("both with {} to spare", units.duration(margin)))?;
        }
        Ok(())
    }
}

/// Say why a job is late, and which due date would work
#[derive(Args)]
#[command(allow_missing_positional = true)]
pub(super) struct Why {
    #[command(flatten)]
    chosen: ChosenInstance,
    /// The job's id
    job: String,
}

impl Why {
    pub async fn run(self) -> Result<()> {
        let remote = self.chosen.open().await?;
        let report = remote.job(&self.job).await?;
        let units = &remote.info().units;
        let promised = if report.obstacle.is_some() { try_to_promise(&remote, &self.job).await } else { None };
        if self.chosen.connect.json {
            let mut answer = json!({
                "revision": report.revision,
                "job": json::scheduled(&report.job, units),
                "bottleneck": report.bottleneck.map(|reason| json::bottleneck(&reason, units)),
            });
            if let Some(obstacle) = &report.obstacle {
                answer["obstacle"] = json::obstacle(obstacle, units);
                answer["promising_would_displace"] = match promised {
                    Some(Promising::Possible(displaced)) => displaced.into(),
                    _ => json!(null),
                };
            }
            return json::print(answer);
        }
        print::line(print::why(&report, promised, &remote.info().status, units))?;
        if report.job.steps.is_empty() {
            return Ok(());
        }
        print::line("")?;
        print::plants::route(&report.job, units)
    }
}

/// `None` if that cannot be tried, as with a token that may only read.
async fn try_to_promise(remote: &Remote, id: &str) -> Option<Promising> {
    let promise = Command::Update(JobUpdate { mandatory: Some(true), ..JobUpdate::new(id) });
    match remote.apply_with(promise, Options { validate_only: true, ..Options::default() }).await {
        Ok(record) => {
            let displaced = record.event.decisions.into_iter().filter(|decision| decision.state == State::Rejected);
            Some(Promising::Possible(displaced.map(|decision| decision.job.id).collect()))
        }
        Err(error) if error.reason() == Some("MANDATORY_INFEASIBLE") => Some(Promising::Refused),
        Err(_) => None,
    }
}
