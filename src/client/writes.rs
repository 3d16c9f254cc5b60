//! The calls that write. They fail as [`Error`] says.

use std::sync::Arc;

use super::connection::{Attempts, Connection, unary};
use super::error::malformed;
use super::{Client, Error, Info, Record, Remote};
use crate::instance::{
    Calendar, Command, CompleteStep, Edits, Job, Pause, Pin, Reschedule, Settings, StartOn, StartStep,
};
use crate::proto::{self, all, stream_jobs_response::Result as Answer};

/// Guards for a write. Begin with [`Options::default`].
#[derive(Clone, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub struct Options {
    /// Default: a new one. Give your own to make a write happen once across runs of your program.
    pub request_id: Option<String>,
    /// Refuse unless the instance is at this revision.
    pub expected_revision: Option<u64>,
    /// Answer as the write would, and change nothing.
    pub validate_only: bool,
    /// What was meant, in up to 256 bytes. A write with the same request id and intent is a repeat, even if
    /// its values have come out otherwise, as "in an hour" does.
    pub intent: Option<String>,
    /// For [`Command::SetCalendar`]: refuse unless the calendar is still this one.
    pub expected_calendar: Option<Calendar>,
    /// Give the event its `delays`, `advances` and `late_running_jobs`. That takes a look at every open job.
    pub forecast: bool,
}

impl Options {
    fn wire(self, connection: &Connection, uid: &str) -> Option<proto::WriteOptions> {
        Some(proto::WriteOptions {
            request_id: self.request_id.unwrap_or_else(|| connection.request_id(connection.reserve_ids(1))),
            expected_revision: self.expected_revision,
            validate_only: self.validate_only,
            instance_uid: uid.to_owned(),
            intent: self.intent.unwrap_or_default(),
            forecast: self.forecast,
        })
    }
}

impl Client {
    /// Creates an instance with a first order book.
    pub async fn create(&self, name: &str, settings: Settings, jobs: Vec<Job>) -> Result<Remote, Error> {
        Ok(self.create_with(name, settings, jobs, Options::default()).await?.0)
    }

    /// [`create`](Self::create) with guards. It returns the decisions on the first jobs too.
    pub async fn create_with(
        &self,
        name: &str,
        settings: Settings,
        jobs: Vec<Job>,
        options: Options,
    ) -> Result<(Remote, Record), Error> {
        let is_plant = settings.is_plant();
        let request = proto::CreateInstanceRequest {
            name: name.to_owned(),
            clock: settings.clock,
            jobs: all(jobs),
            require_edd_order: settings.require_edd_order,
            time_zone: settings.time_zone.unwrap_or_default(),
            calendar: Some(settings.calendar.into()),
            follow_clock: settings.follow_clock,
            options: options.wire(&self.connection, ""),
            machines: all(settings.machines),
            rescheduling: settings.rescheduling.map(Into::into),
            work_centres: all(settings.work_centres),
        };
        let answer = unary!(self.connection, create_instance, request)?;
        let info = Info::read(answer.instance).map_err(malformed)?;
        if is_plant && !info.settings.is_plant() {
            return Err(Error::Protocol(format!(
                "the daemon is too old for plants, and has made \"{name}\" a plain book"
            )));
        }
        Ok((self.remote(info), Record::read(answer.event)?))
    }
}

impl Remote {
    /// Adds a job. That it is rejected is a decision, not an error.
    pub async fn add(&self, job: Job) -> Result<Record, Error> {
        self.apply(Command::Add(job)).await
    }

    /// Carries out a command.
    pub async fn apply(&self, command: Command) -> Result<Record, Error> {
        self.apply_with(command, Options::default()).await
    }

    /// [`apply`](Self::apply) with guards.
    pub async fn apply_with(&self, command: Command, mut options: Options) -> Result<Record, Error> {
        let expected_calendar = options.expected_calendar.take().map(Into::into);
        let instance = self.info.name.clone();
        let options = options.wire(&self.connection, &self.info.uid);
        macro_rules! send {
            ($rpc:ident, $request:ident { $($field:tt)* }) => {
                unary!(self.connection, $rpc, proto::$request { instance, options, $($field)* })?.event
            };
        }
        Record::read(match command {
            Command::Add(job) => send!(add_job, AddJobRequest { job: Some(job.into()) }),
            Command::Update(update) => send!(update_job, UpdateJobRequest { update: Some(update.into()) }),
            Command::Remove(job_id) => send!(remove_job, RemoveJobRequest { job_id }),
            Command::Edit(Edits { add, update, remove, complete }) => {
                send!(edit_jobs, EditJobsRequest { add: all(add), update: all(update), remove, complete })
            }
            Command::Start { job, time } => {
                send!(start_job, StartJobRequest { job_id: job, time, ..Default::default() })
            }
            Command::StartOn(StartOn { job, machine, time }) => {
                send!(start_job, StartJobRequest { job_id: job, time, machine, ..Default::default() })
            }
            Command::StartStep(StartStep { step, machine, time }) => {
                let machine = machine.unwrap_or_default();
                send!(start_job, StartJobRequest { job_id: step.job, step: step.step, time, machine })
            }
            Command::Pause(Pause { job, time, remaining, step }) => {
                send!(pause_job, PauseJobRequest { job_id: job, time, remaining, step: step.unwrap_or_default() })
            }
            Command::Complete { job, time } => {
                send!(complete_job, CompleteJobRequest { job_id: job, time, ..Default::default() })
            }
            Command::CompleteStep(CompleteStep { step, time }) => {
                send!(complete_job, CompleteJobRequest { job_id: step.job, step: step.step, time })
            }
            Command::Pin(Pin { machine, steps }) => {
                send!(pin_steps, PinStepsRequest { machine, steps: all(steps), until: None })
            }
            Command::Freeze(until) => send!(pin_steps, PinStepsRequest { until: Some(until), ..Default::default() }),
            Command::AdvanceClock { time, allow_backwards } => {
                send!(advance_clock, AdvanceClockRequest { time, allow_backwards })
            }
            Command::SetCalendar(calendar) => {
                send!(set_calendar, SetCalendarRequest { calendar: Some(calendar.into()), expected_calendar })
            }
            Command::Reschedule(Reschedule { jobs, margin, whole_days }) => {
                send!(reschedule_jobs, RescheduleJobsRequest { job_ids: jobs, margin, whole_days })
            }
            Command::UpdateInstance(update) => {
                let request = proto::UpdateInstanceRequest {
                    name: instance,
                    set_machines: all(update.set_machines),
                    remove_machines: update.remove_machines,
                    rescheduling: update.rescheduling.map(Into::into),
                    stop_rescheduling: update.stop_rescheduling,
                    set_work_centres: all(update.set_work_centres),
                    remove_work_centres: update.remove_work_centres,
                    remaining: update.remaining,
                    options,
                };
                unary!(self.connection, update_instance, request)?.event
            }
        })
    }

    /// Adds many jobs through one pipeline, each as a revision of its own, and hands each answer
    /// to `answered` in order. A refusal of one job does not stop the others.
    pub async fn add_all(&self, jobs: Vec<Job>, mut answered: impl FnMut(Result<Record, Error>)) -> Result<(), Error> {
        let first_id = self.connection.reserve_ids(jobs.len());
        let jobs = Arc::new(jobs);
        let mut done = 0;
        let mut attempts = Attempts::default();
        while done < jobs.len() {
            let remote = self.clone();
            let shared = Arc::clone(&jobs);
            let requests = (done..jobs.len()).map(move |at| {
                let options = Options {
                    request_id: Some(remote.connection.request_id(first_id + at as u64)),
                    ..Options::default()
                };
                let options = options.wire(&remote.connection, &remote.info.uid);
                proto::StreamJobsRequest {
                    instance: remote.info.name.clone(),
                    job: Some(shared[at].clone().into()),
                    options,
                }
            });
            let mut stub = attempts.stub(&self.connection);
            let pipeline = async {
                let explain = |status| self.connection.explain(&status);
                let mut answers = stub.stream_jobs(tokio_stream::iter(requests)).await.map_err(explain)?.into_inner();
                while done < jobs.len() {
                    match answers.message().await.map_err(explain)?.and_then(|answer| answer.result) {
                        Some(Answer::Event(event)) => answered(Ok(Record::read(Some(event))?)),
                        Some(Answer::Refusal(refusal)) => match Error::from(refusal) {
                            error if error.is_transient() => return Err(error),
                            error => answered(Err(error)),
                        },
                        None => return Err(explain(tonic::Status::unavailable("the stream ended early"))),
                    }
                    done += 1;
                    attempts.succeeded(&self.connection);
                }
                Ok(())
            };
            if let Err(error) = pipeline.await {
                attempts.failed(&self.connection, error).await?;
            }
        }
        Ok(())
    }

    /// Deletes the instance. That it is gone already counts as done.
    pub async fn delete(&self) -> Result<(), Error> {
        self.delete_with(Options::default()).await
    }

    /// [`delete`](Self::delete) with guards.
    pub async fn delete_with(&self, options: Options) -> Result<(), Error> {
        let options = options.wire(&self.connection, &self.info.uid);
        let request = proto::DeleteInstanceRequest { name: self.info.name.clone(), options };
        match unary!(self.connection, delete_instance, request) {
            Err(error) if !matches!(error.reason(), Some("INSTANCE_NOT_FOUND" | "INSTANCE_REPLACED")) => Err(error),
            _ => Ok(()),
        }
    }
}
