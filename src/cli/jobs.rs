//! `add`, `update`, `promise` and `remove`.

use anyhow::Result;
use clap::{ArgGroup, Args};

use super::connect::Writing;
use super::print::{self, StandardStream};
use super::routing::{self, Routing};
use crate::flags::Values;
use crate::instance::{Command, Job, JobUpdate};
use crate::notation::Edge;

fn label(text: &str) -> Result<(String, String), &'static str> {
    text.split_once('=').map(|(key, value)| (key.to_owned(), value.to_owned())).ok_or("write it as KEY=VALUE")
}

/// Add a job, and see the decision
#[derive(Args)]
#[command(
    allow_missing_positional = true,
    group = ArgGroup::new("Work").required(true),
    after_help = "Examples:\n  dueline add mill shaft --takes 4 --due 18\n  \
    dueline add mill shaft --takes 1h30m --due '2027-03-05 14:00' --mandatory\n  \
    dueline add shop A17 --route Saw=1h --route Mill=3h --due 2027-03-12"
)]
pub(super) struct Add {
    #[command(flatten)]
    writing: Writing,
    /// The job's id
    job: String,
    /// How long it takes: ticks, or 1h30m
    #[arg(long, value_name = "DURATION", group = "Work")]
    takes: Option<String>,
    #[command(flatten)]
    routing: Routing,
    /// When it is due: ticks, or '2027-03-05 14:00'; a date alone means the end of that day
    #[arg(long, value_name = "TIME", allow_negative_numbers = true)]
    due: String,
    /// Promise it: refuse unless it can be on time, and keep it so
    #[arg(long, alias = "promise")]
    mandatory: bool,
    /// What it is worth on time, from 1 to 1000000000
    #[arg(long, value_name = "N", default_value_t = 1, allow_negative_numbers = true)]
    weight: i64,
    /// It cannot start before this; a date alone means the start of that day
    #[arg(long, value_name = "TIME", allow_negative_numbers = true)]
    release: Option<String>,
    /// A note to keep with it
    #[arg(long, value_name = "KEY=VALUE", value_parser = label)]
    label: Vec<(String, String)>,
}

impl Add {
    pub async fn run(self) -> Result<()> {
        let remote = self.writing.chosen.open().await?;
        let values = Values::of(remote.info());
        let due = values.time("--due", &self.due, Edge::End)?;
        let job = match values.optional_duration("--takes", self.takes.as_ref())? {
            Some(length) => Job::new(self.job, length, due),
            None => Job::routed(self.job, self.routing.steps(&remote).await?, due),
        };
        let release = values.optional_time("--release", self.release.as_ref(), Edge::Start)?;
        let labels = self.label.into_iter().collect();
        let job = Job { mandatory: self.mandatory, labels, weight: self.weight, release, ..job };
        let record = self.writing.apply(&remote, Command::Add(job), None).await?;
        self.writing.report(&remote, &record)
    }
}

/// Change a job; for a running job, a new length reports an overrun
#[derive(Args)]
#[command(
    allow_missing_positional = true,
    group = ArgGroup::new("change").args(["route", "like"]).required(true).multiple(true),
    after_help = "Examples:\n  dueline update mill shaft --takes 2h\n  dueline update mill shaft --due 2027-03-08 --optional"
)]
pub(super) struct Update {
    #[command(flatten)]
    writing: Writing,
    /// The job's id
    job: String,
    /// Its new length
    #[arg(long, value_name = "DURATION", groups = ["change", "Work"])]
    takes: Option<String>,
    /// The work that is left of it, also while it runs
    #[arg(long, value_name = "DURATION", groups = ["change", "Work"])]
    remaining: Option<String>,
    /// In a plant, the step that --takes or --remaining is for
    #[arg(long, value_name = "ID", requires = "Work", conflicts_with_all = ["route", "like"])]
    step: Option<String>,
    #[command(flatten)]
    routing: Routing,
    /// Its new due date
    #[arg(long, value_name = "TIME", group = "change", allow_negative_numbers = true)]
    due: Option<String>,
    /// Promise it
    #[arg(long, group = "change", conflicts_with = "optional")]
    mandatory: bool,
    /// Take its promise back
    #[arg(long, group = "change")]
    optional: bool,
    /// Its new weight
    #[arg(long, value_name = "N", group = "change", allow_negative_numbers = true)]
    weight: Option<i64>,
    /// Its new release date
    #[arg(long, value_name = "TIME", group = "change", allow_negative_numbers = true)]
    release: Option<String>,
    /// Let it start at any time
    #[arg(long, group = "change", conflicts_with = "release")]
    no_release: bool,
    /// Set a note; an empty value deletes it
    #[arg(long, value_name = "KEY=VALUE", value_parser = label, group = "change")]
    label: Vec<(String, String)>,
}

impl Update {
    pub async fn run(self) -> Result<()> {
        let remote = self.writing.chosen.open().await?;
        let values = Values::of(remote.info());
        let remaining = values.optional_duration("--remaining", self.remaining.as_ref())?;
        let update = JobUpdate {
            processing_time: values.optional_duration("--takes", self.takes.as_ref())?.or(remaining),
            remaining: remaining.is_some(),
            step: self.step,
            steps: self.routing.steps(&remote).await?,
            due: values.optional_time("--due", self.due.as_ref(), Edge::End)?,
            mandatory: if self.mandatory || self.optional { Some(self.mandatory) } else { None },
            labels: self.label.into_iter().collect(),
            weight: self.weight,
            release: values.optional_time("--release", self.release.as_ref(), Edge::Start)?,
            clear_release: self.no_release,
            ..JobUpdate::new(self.job)
        };
        let warnings = routing::warnings(&remote, &update).await?;
        let record = self.writing.apply(&remote, Command::Update(update), None).await?;
        self.writing.report(&remote, &record)?;
        print::remarks("warning", &warnings, StandardStream::Stderr)
    }
}

/// Make a job mandatory, if it can be on time beside the other promises
#[derive(Args)]
#[command(allow_missing_positional = true)]
pub(super) struct Promise {
    #[command(flatten)]
    writing: Writing,
    /// The job's id
    job: String,
    /// Promise it for this date instead of its own
    #[arg(long, value_name = "TIME", allow_negative_numbers = true)]
    due: Option<String>,
}

impl Promise {
    pub async fn run(self) -> Result<()> {
        let promise = |values: &Values| {
            let due = values.optional_time("--due", self.due.as_ref(), Edge::End)?;
            Ok(Command::Update(JobUpdate { mandatory: Some(true), due, ..JobUpdate::new(self.job) }))
        };
        self.writing.send(promise).await
    }
}

/// Cancel a job
#[derive(Args)]
#[command(allow_missing_positional = true)]
pub(super) struct Remove {
    #[command(flatten)]
    writing: Writing,
    /// The job's id
    job: String,
}

impl Remove {
    pub async fn run(self) -> Result<()> {
        self.writing.send(|_| Ok(Command::Remove(self.job))).await
    }
}
