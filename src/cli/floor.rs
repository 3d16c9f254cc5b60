//! `start`, `pause`, `done` and `advance`: reports from the floor.

use anyhow::{Result, ensure};
use clap::Args;

use super::connect::Writing;
use super::print::{self, StandardStream};
use crate::client::Record;
use crate::flags::{Usage, Values};
use crate::instance::{self, Command, CompleteStep, ScheduledJob, StartOn, StartStep, State, Status, StepRef};
use crate::notation::Edge;

/// Whether the command reports that time has passed. That alone delays every late job, so the command line asks for
/// no forecast of delays with it.
pub(super) fn moves_the_clock(command: &Command) -> bool {
    use Command::{AdvanceClock, Complete, CompleteStep, Pause, Start, StartOn, StartStep};
    matches!(
        command,
        Start { .. } | StartOn(_) | StartStep(_) | Pause(_) | Complete { .. } | CompleteStep(_) | AdvanceClock { .. }
    )
}

/// Warns of work that a write has paused after its time was up. It is planned with nothing left, which is seldom true.
pub(super) fn warn_of_paused_overruns(record: &Record) -> Result<()> {
    let mut overruns = Vec::new();
    for decision in &record.event.decisions {
        let job = &decision.job;
        let was_paused = decision.previous == Some(State::Running) && job.started.is_some();
        if was_paused && job.processing_time == 0 {
            overruns.push(job.id.clone());
        }
        let steps = job.steps.iter().filter(|step| step.is_waiting() && step.has_begun() && step.processing_time == 0);
        overruns.extend(steps.map(|step| step.name_in(job)));
    }
    warn_of_overruns(&overruns)
}

/// Warns of running work whose time is up. It seems to need no more, so new downtime does not delay it in the plan.
pub(super) fn warn_of_running_overruns(status: &Status) -> Result<()> {
    let mut overruns = Vec::new();
    for row in &status.running_jobs {
        if row.steps.is_empty() && row.finish <= status.clock {
            overruns.push(row.job.id.clone());
        }
        let steps = row.job.steps.iter().zip(&row.steps);
        let steps = steps.filter(|(step, place)| step.is_running() && place.finish <= status.clock);
        overruns.extend(steps.map(|(step, _)| step.name_in(&row.job)));
    }
    warn_of_overruns(&overruns)
}

fn warn_of_overruns(names: &[String]) -> Result<()> {
    let advice = "say how much is left with `dueline update --remaining`";
    let warning = |name| format!("{name} has used up its time, and is planned with no work left; {advice}");
    print::remarks("warning", &names.iter().map(warning).collect::<Vec<_>>(), StandardStream::Stderr)
}

#[derive(Args)]
struct Report {
    #[command(flatten)]
    writing: Writing,
    /// The job's id
    job: String,
    /// When it happened [default: the instance's clock]
    #[arg(long, value_name = "TIME", allow_negative_numbers = true)]
    at: Option<String>,
    /// In a plant, which step [default: the next for start, the running one for pause, all for done]
    #[arg(long, value_name = "ID")]
    step: Option<String>,
}

/// The report that work on a job has stopped.
#[derive(Args)]
struct StopReport {
    #[command(flatten)]
    report: Report,
    /// Accept a time before the job's start
    #[arg(long)]
    allow_backwards: bool,
}

impl StopReport {
    async fn send(
        self,
        command: impl FnOnce(String, Option<String>, Option<i64>, &Values) -> Result<Command>,
    ) -> Result<()> {
        let Report { writing, job, at, step } = self.report;
        let remote = writing.chosen.open().await?;
        let values = Values::of(remote.info());
        let running = &remote.info().status.running_jobs;
        let time = values.optional_time("--at", at.as_ref(), Edge::End)?;
        let start = running.iter().find(|row| row.job.id == job).and_then(|row| started(row, step.as_deref()));
        if let Some((end, start)) = time.zip(start) {
            let [end_text, start_text] = [end, start].map(|time| values.units.time(time));
            let problem = format!(
                "--at: {end_text} is before the job's start at {start_text}; give its date too, or --allow-backwards"
            );
            ensure!(end >= start || self.allow_backwards, Usage(problem));
        }
        let command = command(job, step, time, &values)?;
        let may_have_overrun = matches!(command, Command::Pause(instance::Pause { remaining: None, .. }));
        let record = writing.apply(&remote, command, None).await?;
        writing.report(&remote, &record)?;
        if may_have_overrun { warn_of_paused_overruns(&record) } else { Ok(()) }
    }
}

/// When a running job was started. In a plant, that is the start of the given `step`, or else the latest start among
/// the running steps.
fn started(row: &ScheduledJob, step: Option<&str>) -> Option<i64> {
    if row.job.steps.is_empty() {
        return Some(row.start);
    }
    let meant = row.job.steps.iter().filter(|it| step.is_none_or(|id| id == it.id));
    meant.filter_map(|it| it.progress.running_since).max()
}

/// Report that a machine has begun a job
#[derive(Args)]
#[command(allow_missing_positional = true, after_help = "Example:\n  dueline start mill shaft --at 08:05")]
pub(super) struct Start {
    #[command(flatten)]
    report: Report,
    /// On which machine [default: the planned one, or else any that is free]
    #[arg(long, value_name = "NAME")]
    machine: Option<String>,
}

impl Start {
    pub async fn run(self) -> Result<()> {
        let Report { writing, job, at, step } = self.report;
        let start = |values: &Values| {
            let time = values.optional_time("--at", at.as_ref(), Edge::Start)?;
            Ok(match (step, self.machine) {
                (Some(step), machine) => Command::StartStep(StartStep { step: StepRef { job, step }, machine, time }),
                (None, Some(machine)) => Command::StartOn(StartOn { job, machine, time }),
                (None, None) => Command::Start { job, time },
            })
        };
        writing.send(start).await
    }
}

/// Report that a running job is interrupted, or take back a mistaken start
#[derive(Args)]
#[command(
    allow_missing_positional = true,
    after_help = "Example:\n  dueline pause mill shaft --at 09:10 --remaining 45m"
)]
pub(super) struct Pause {
    #[command(flatten)]
    stop: StopReport,
    /// The work that is left [default: its length less the working time since its start]
    #[arg(long, value_name = "DURATION")]
    remaining: Option<String>,
}

impl Pause {
    pub async fn run(self) -> Result<()> {
        let pause = |job, step, time, values: &Values| {
            let remaining = values.optional_duration("--remaining", self.remaining.as_ref())?;
            Ok(Command::Pause(instance::Pause { job, time, remaining, step }))
        };
        self.stop.send(pause).await
    }
}

/// Report that a job is finished
#[derive(Args)]
#[command(allow_missing_positional = true, after_help = "Example:\n  dueline done mill shaft --at 09:40")]
pub(super) struct Done {
    #[command(flatten)]
    stop: StopReport,
}

impl Done {
    pub async fn run(self) -> Result<()> {
        let complete = |job, step, time, _: &Values| {
            Ok(match step {
                Some(step) => Command::CompleteStep(CompleteStep { step: StepRef { job, step }, time }),
                None => Command::Complete { job, time },
            })
        };
        self.stop.send(complete).await
    }
}

/// Move an instance's clock
#[derive(Args)]
#[command(
    allow_missing_positional = true,
    after_help = "Examples:\n  dueline advance mill 11:30\n  dueline advance mill +45m"
)]
pub(super) struct Advance {
    #[command(flatten)]
    writing: Writing,
    /// The new time; `now` is this computer's, on an instance with a time zone
    #[arg(allow_negative_numbers = true)]
    time: String,
    /// Accept a time before the clock, to mend a typo
    #[arg(long)]
    allow_backwards: bool,
}

impl Advance {
    pub async fn run(self) -> Result<()> {
        let advance = |values: &Values| {
            let means_present = self.time.eq_ignore_ascii_case("now") && values.units.zone().is_some();
            let time = if means_present {
                crate::daemon::Clock::system().seconds()
            } else {
                values.time("TIME", &self.time, Edge::End)?
            };
            Ok(Command::AdvanceClock { time, allow_backwards: self.allow_backwards })
        };
        self.writing.send(advance).await
    }
}
