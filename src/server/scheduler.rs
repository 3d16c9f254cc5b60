//! The handlers of `SchedulerService`. Each checks the caller, and hands over to the daemon.

use std::sync::Arc;

use futures_util::stream::{self, BoxStream, StreamExt};
use prost::Message;
use tonic::{Request, Response, Status, Streaming, async_trait};

use super::access::{Access, Caller};
use super::encoded::{Encoded, EncodedStream};
use super::files::{Files, Local};
use super::generated::scheduler_service_server::SchedulerService;
use super::pipeline;
use super::requests::{WriteRequest, check_name_field};
use super::traffic::Account;
use crate::daemon::{Daemon, Error, Live, Write};
use crate::instance::{self, Command};
use crate::proto::{self, *};

const DEFAULT_PAGE: usize = 100;
const LARGEST_PAGE: usize = 1000;
const PAGE_BYTES: usize = 3 << 20;
const MAX_PERIODS: usize = 10_000;
const DELIVERIES_PER_CHUNK: usize = 100;

type Answer<T> = Result<Response<T>, Status>;

#[derive(Clone)]
pub(super) struct Scheduler {
    pub daemon: Arc<Daemon>,
    pub request_bytes: usize,
    pub files: Files,
}

impl Scheduler {
    async fn command(&self, request: Request<impl WriteRequest<Body = Command>>) -> Answer<Encoded> {
        let (name, write) = authorized(request, Access::Write)?;
        Ok(Response::new(Encoded(self.daemon.write(&name, write).await?)))
    }

    /// A command that may be a report from the floor. Only its instance can tell whether it is one.
    async fn report(&self, request: Request<impl WriteRequest<Body = Command>>) -> Answer<Encoded> {
        let access = Caller::of(&request)?.access();
        let (name, mut write) = authorized(request, Access::Floor)?;
        write.options.floor_reports_only = access == Access::Floor;
        Ok(Response::new(Encoded(self.daemon.write(&name, write).await?)))
    }

    async fn read<R: Send + 'static, T: Send + 'static>(
        &self,
        request: Request<R>,
        name: fn(&R) -> &String,
        read: impl FnOnce(R, &Live) -> Result<T, instance::Error> + Send + 'static,
    ) -> Answer<T> {
        let name = name(request.get_ref()).clone();
        Caller::of(&request)?.may(Access::Read, &name)?;
        let request = request.into_inner();
        Ok(Response::new(self.daemon.read(&name, |live| Ok(read(request, live)?)).await?))
    }
}

fn authorized<R: WriteRequest>(request: Request<R>, access: Access) -> Result<(String, Write<R::Body>), Status> {
    let caller = Caller::of(&request)?;
    let (name, write) = request.into_inner().parse(caller.name());
    caller.may(access, &name)?;
    Ok((name, write.map_err(Error::from)?))
}

#[async_trait]
impl SchedulerService for Scheduler {
    type StreamJobsStream = EncodedStream;
    type GetScheduleStream = EncodedStream;
    type GetDeliveriesStream = BoxStream<'static, Result<GetDeliveriesResponse, Status>>;
    type WatchStream = EncodedStream;
    type ExportPlanStream = BoxStream<'static, Result<ExportPlanResponse, Status>>;

    async fn create_instance(&self, request: Request<CreateInstanceRequest>) -> Answer<Encoded> {
        check_name_field(&request.get_ref().name)?;
        let (name, write) = authorized(request, Access::Write)?;
        Ok(Response::new(Encoded(self.daemon.create(&name, write).await?)))
    }

    async fn get_instance(&self, request: Request<GetInstanceRequest>) -> Answer<GetInstanceResponse> {
        let name = &request.get_ref().name;
        check_name_field(name)?;
        Caller::of(&request)?.may(Access::Read, name)?;
        Ok(Response::new(GetInstanceResponse { instance: Some(self.daemon.describe(name).await?) }))
    }

    async fn list_instances(&self, request: Request<ListInstancesRequest>) -> Answer<ListInstancesResponse> {
        let caller = Caller::of(&request)?;
        let invalid = |field, problem| Error::from(instance::Error::invalid(field, problem));
        let ListInstancesRequest { page_size, page_token, mut names } = request.into_inner();
        let size = usize::try_from(page_size).map_err(|_| invalid("page_size", "must not be negative"))?;
        let size = if size == 0 { DEFAULT_PAGE } else { size.min(LARGEST_PAGE) };
        let after = hex::decode(page_token).ok().and_then(|name| String::from_utf8(name).ok());
        let after = after.filter(|name| name.is_empty() || check_name_field(name).is_ok());
        let mut after = after.ok_or_else(|| invalid("page_token", "must be the next_page_token of a response"))?;

        let among = if names.is_empty() {
            caller.instances()
        } else {
            names.retain(|name| check_name_field(name).is_ok() && caller.may(Access::Read, name).is_ok());
            Some(&names[..])
        };

        let mut instances = Vec::<Instance>::new();
        let mut bytes = 0;
        loop {
            let found = self.daemon.list(&after, among, size + 1 - instances.len()).await?;
            let Some(last) = found.last() else { break };
            after.clone_from(&last.name);
            for instance in found {
                bytes += instance.encoded_len();
                let is_full = instances.len() == size || bytes > PAGE_BYTES;
                if is_full && let Some(last) = instances.last() {
                    return Ok(Response::new(ListInstancesResponse {
                        next_page_token: hex::encode(&last.name),
                        instances,
                    }));
                }
                instances.push(instance);
            }
        }
        Ok(Response::new(ListInstancesResponse { instances, next_page_token: String::new() }))
    }

    async fn update_instance(&self, request: Request<UpdateInstanceRequest>) -> Answer<Encoded> {
        check_name_field(&request.get_ref().name)?;
        self.report(request).await
    }

    async fn delete_instance(&self, request: Request<DeleteInstanceRequest>) -> Answer<DeleteInstanceResponse> {
        check_name_field(&request.get_ref().name)?;
        let (name, write) = authorized(request, Access::Write)?;
        self.daemon.delete(&name, write.options).await?;
        Ok(Response::new(DeleteInstanceResponse {}))
    }

    async fn add_job(&self, request: Request<AddJobRequest>) -> Answer<Encoded> {
        self.command(request).await
    }

    async fn stream_jobs(&self, request: Request<Streaming<StreamJobsRequest>>) -> Answer<EncodedStream> {
        let caller = Caller::of(&request)?;
        let buffered =
            request.extensions().get().cloned().ok_or_else(|| Status::internal("the stream is not counted"))?;
        let daemon = Arc::clone(&self.daemon);
        Ok(Response::new(pipeline::run(daemon, caller, request.into_inner(), buffered, self.request_bytes)))
    }

    async fn update_job(&self, request: Request<UpdateJobRequest>) -> Answer<Encoded> {
        self.report(request).await
    }

    async fn remove_job(&self, request: Request<RemoveJobRequest>) -> Answer<Encoded> {
        self.command(request).await
    }

    async fn edit_jobs(&self, request: Request<EditJobsRequest>) -> Answer<Encoded> {
        self.command(request).await
    }

    async fn reschedule_jobs(&self, request: Request<RescheduleJobsRequest>) -> Answer<Encoded> {
        self.command(request).await
    }

    async fn pin_steps(&self, request: Request<PinStepsRequest>) -> Answer<Encoded> {
        self.command(request).await
    }

    async fn start_job(&self, request: Request<StartJobRequest>) -> Answer<Encoded> {
        self.report(request).await
    }

    async fn pause_job(&self, request: Request<PauseJobRequest>) -> Answer<Encoded> {
        self.report(request).await
    }

    async fn complete_job(&self, request: Request<CompleteJobRequest>) -> Answer<Encoded> {
        self.report(request).await
    }

    async fn advance_clock(&self, request: Request<AdvanceClockRequest>) -> Answer<Encoded> {
        self.command(request).await
    }

    async fn set_calendar(&self, request: Request<SetCalendarRequest>) -> Answer<Encoded> {
        self.report(request).await
    }

    async fn get_job(&self, request: Request<GetJobRequest>) -> Answer<GetJobResponse> {
        let read = |request: GetJobRequest, live: &Live| {
            let job = Some(live.instance.job(&request.job_id)?.into());
            let (bottleneck, obstacle) = live.instance.reason(&request.job_id).unzip();
            let bottleneck = bottleneck.map(Into::into);
            let obstacle = obstacle.flatten().map(Into::into);
            Ok(GetJobResponse { revision: live.revision(), job, bottleneck, obstacle })
        };
        self.read(request, |it| &it.instance, read).await
    }

    async fn get_schedule(&self, request: Request<GetScheduleRequest>) -> Answer<EncodedStream> {
        let mut caller = Caller::of(&request)?;
        let GetScheduleRequest { instance, limit } = request.into_inner();
        caller.may(Access::Read, &instance)?;
        // On the wire, 0 asks for the whole plan.
        let limit = if limit == 0 { usize::MAX } else { usize::try_from(limit).unwrap_or(usize::MAX) };
        let chunks = self.daemon.schedule(&instance, limit).await?.map(move |chunk| {
            caller.renew()?.may(Access::Read, &instance)?;
            Ok(Encoded(chunk?))
        });
        Ok(Response::new(tokio_stream::iter(chunks).boxed()))
    }

    async fn quote(&self, request: Request<QuoteRequest>) -> Answer<QuoteResponse> {
        let read = |request: QuoteRequest, live: &Live| {
            let QuoteRequest { processing_time, margin, release, steps, .. } = request;
            let quote = if steps.is_empty() {
                live.instance.quote_with_release(required("processing_time", processing_time)?, margin, release)?
            } else {
                live.instance.quote_steps(each("steps", steps)?, margin, release)?
            };
            Ok(QuoteResponse {
                revision: live.revision(),
                earliest_due_displacing_none: quote.earliest_due_displacing_none,
                earliest_due_as_mandatory: quote.earliest_due_as_mandatory,
            })
        };
        self.read(request, |it| &it.instance, read).await
    }

    async fn list_completed_jobs(
        &self,
        request: Request<ListCompletedJobsRequest>,
    ) -> Answer<ListCompletedJobsResponse> {
        let read = |_, live: &Live| {
            let jobs = live.instance.completions().map(CompletedJob::without_labels).collect();
            Ok(ListCompletedJobsResponse { revision: live.revision(), jobs })
        };
        self.read(request, |it| &it.instance, read).await
    }

    async fn get_deliveries(&self, request: Request<GetDeliveriesRequest>) -> Answer<Self::GetDeliveriesStream> {
        let read = |request: GetDeliveriesRequest, live: &Live| {
            Ok((live.revision(), live.instance.deliveries(request.since, request.until)?))
        };
        let (revision, deliveries) = self.read(request, |it| &it.instance, read).await?.into_inner();
        let instance::Deliveries { jobs, incomplete_until } = deliveries;
        let job_count = jobs.len() as u64;
        let on_time_count = jobs.iter().filter(|job| job.is_on_time()).count() as u64;
        let chunk = move |number: usize| {
            let jobs = jobs.iter().skip(number * DELIVERIES_PER_CHUNK).take(DELIVERIES_PER_CHUNK);
            let jobs: Vec<_> = jobs.map(Into::into).collect();
            let is_beyond_end = number > 0 && jobs.is_empty();
            let response = GetDeliveriesResponse { revision, jobs, incomplete_until, job_count, on_time_count };
            if is_beyond_end { None } else { Some(Ok(response)) }
        };
        Ok(Response::new(tokio_stream::iter((0..).map_while(chunk)).boxed()))
    }

    async fn list_closed_periods(
        &self,
        request: Request<ListClosedPeriodsRequest>,
    ) -> Answer<ListClosedPeriodsResponse> {
        let read = |request: ListClosedPeriodsRequest, live: &Live| {
            let window = required("window", request.window)?;
            if window.end < window.start {
                return Err(instance::Error::invalid("window", "must not end before it starts"));
            }
            let mut closed: Box<dyn Iterator<Item = _>> = match &request.machine[..] {
                "" => Box::new(live.instance.closed_periods(window.into())),
                name => Box::new(live.instance.closed_periods_of(name, window.into())?),
            };
            let periods = closed.by_ref().take(MAX_PERIODS).map(Into::into).collect();
            Ok(ListClosedPeriodsResponse { revision: live.revision(), periods, truncated: closed.next().is_some() })
        };
        self.read(request, |it| &it.instance, read).await
    }

    async fn watch(&self, request: Request<WatchRequest>) -> Answer<EncodedStream> {
        let caller = Caller::of(&request)?;
        let WatchRequest { instance, after_revision, instance_uid } = request.into_inner();
        caller.may(Access::Read, &instance)?;
        let watcher = self.daemon.watch(&instance, after_revision, instance_uid).await?;
        let responses = stream::try_unfold((watcher, caller, instance), |(mut watcher, mut caller, instance)| async {
            let response = caller.while_reading(&instance, watcher.next()).await?.map_err(Status::from)?;
            Ok(Some((Encoded(response), (watcher, caller, instance))))
        });
        Ok(Response::new(responses.boxed()))
    }

    async fn import_orders(&self, request: Request<ImportOrdersRequest>) -> Answer<ImportOrdersResponse> {
        let caller = Caller::of(&request)?;
        caller.may_somewhere(Access::Write)?;
        let target = Local { daemon: Arc::clone(&self.daemon), caller };
        Ok(Response::new(self.files.import(request.into_inner(), target).await?))
    }

    async fn get_caller(&self, request: Request<GetCallerRequest>) -> Answer<GetCallerResponse> {
        let caller = Caller::of(&request)?;
        let access = match caller.access() {
            Access::Read => proto::Access::Read,
            Access::Floor => proto::Access::Floor,
            Access::Write => proto::Access::Write,
        };
        Ok(Response::new(GetCallerResponse {
            name: caller.name().as_deref().unwrap_or_default().to_owned(),
            access: access.into(),
            instances: caller.instances().unwrap_or_default().to_vec(),
        }))
    }

    async fn export_plan(&self, request: Request<ExportPlanRequest>) -> Answer<Self::ExportPlanStream> {
        let caller = Caller::of(&request)?;
        let account = request.extensions().get::<Arc<Account>>().cloned();
        caller.may(Access::Read, &request.get_ref().instance)?;
        let account = account.ok_or_else(|| Status::internal("the answer is not counted"))?;
        Ok(Response::new(self.files.export(request.into_inner(), Arc::clone(&self.daemon), &account).await?))
    }
}
