//! The API as any gRPC client sees it, without the typed client's help.

use std::io::{Read, Write};

use tonic::transport::{Channel, Endpoint};
use tonic::{Code, Status, Streaming};
use tonic_health::pb::health_client::HealthClient;
use tonic_types::StatusExt;

pub use generated::*;

#[allow(clippy::all, dead_code)]
mod generated {
    include!(concat!(env!("OUT_DIR"), "/dueline.v1.rs"));
}

pub type Stub = scheduler_service_client::SchedulerServiceClient<Channel>;

pub fn endpoint(address: &str) -> Endpoint {
    // With the default window, h2 closes a connection that has some ten thousand small unread frames.
    Endpoint::from_shared(format!("http://{address}")).unwrap().initial_connection_window_size(1 << 30)
}

/// On a connection of its own.
pub fn stub(address: &str) -> Stub {
    Stub::new(endpoint(address).connect_lazy())
}

/// With a small window, so that the daemon soon notices when it is not read.
pub fn narrow_stub(address: &str) -> Stub {
    Stub::new(endpoint(address).initial_stream_window_size(16 << 10).connect_lazy())
}

pub fn job(id: impl ToString, processing_time: i64, due: i64) -> Job {
    Job { id: id.to_string(), processing_time: Some(processing_time), due: Some(due), ..Job::default() }
}

pub fn step(work_centre: &str, processing_time: i64) -> Step {
    Step { work_centre: work_centre.into(), processing_time: Some(processing_time), ..Step::default() }
}

/// An order for [`create_plant`](Stub::create_plant) whose two steps take 4 KB each.
pub fn bulky_order(id: impl ToString, due: i64) -> Job {
    let steps = ["saw", "mill"].map(|centre| Step { labels: bulky("", 0, 0).labels, ..step(centre, 1) });
    Job { steps: steps.into(), ..job(id, 2, due) }
}

/// A job that takes 4 KB.
pub fn bulky(id: impl ToString, processing_time: i64, due: i64) -> Job {
    Job { labels: [("note".to_owned(), "x".repeat(4000))].into(), ..job(id, processing_time, due) }
}

/// A job with as many labels as one can have that are all printable.
pub fn many_labels(id: impl ToString, processing_time: i64, due: i64) -> Job {
    let keys = ('!'..='~').flat_map(|first| ('!'..='~').map(move |second| format!("{first}{second}")));
    Job { labels: keys.take(2048).map(|key| (key, String::new())).collect(), ..job(id, processing_time, due) }
}

/// A promise that takes all the time up to its date, and so displaces every job that is due by then.
pub fn rush(due: i64) -> Job {
    Job { mandatory: true, ..job("rush", due, due) }
}

/// 720 shifts, and a minute's downtime in each of 9,280 weeks from `start`.
pub fn intricate_calendar(start: i64) -> Calendar {
    let time = |minute: i32| format!("{:02}:{:02}", minute / 60, minute % 60);
    let shift = |at: i32| Shift { weekdays: (1..=7).collect(), start: time(2 * at), end: time(2 * at + 1) };
    let downtime = (0..9280).map(|week| start + week * 604_920).map(|start| Interval { start, end: start + 60 });
    Calendar { shifts: (0..720).map(shift).collect(), downtime: downtime.collect(), ..Calendar::default() }
}

pub fn trial() -> WriteOptions {
    WriteOptions { validate_only: true, ..WriteOptions::default() }
}

pub fn once(request_id: impl ToString) -> WriteOptions {
    WriteOptions { request_id: request_id.to_string(), ..WriteOptions::default() }
}

/// Calls for the instance "m".
impl Stub {
    pub async fn create(&mut self) -> Instance {
        let request = CreateInstanceRequest { name: "m".into(), ..CreateInstanceRequest::default() };
        self.create_instance(request).await.unwrap().into_inner().instance.unwrap()
    }

    pub async fn describe(&mut self) -> Result<Instance, Status> {
        Ok(self.get_instance(GetInstanceRequest { name: "m".into() }).await?.into_inner().instance.unwrap())
    }

    pub async fn add(&mut self, job: Job, options: WriteOptions) -> Result<Event, Status> {
        let request = AddJobRequest { instance: "m".into(), job: Some(job), options: Some(options) };
        Ok(self.add_job(request).await?.into_inner().event.unwrap())
    }

    /// Streams jobs that must all be taken, and returns their events.
    pub async fn add_all(&mut self, jobs: impl Iterator<Item = Job> + Send + 'static) -> Vec<Event> {
        let requests = jobs.map(|job| StreamJobsRequest { instance: "m".into(), job: Some(job), options: None });
        let mut answers = self.stream_jobs(tokio_stream::iter(requests)).await.unwrap().into_inner();
        let mut events = Vec::new();
        while let Some(answer) = answers.message().await.unwrap() {
            let Some(stream_jobs_response::Result::Event(event)) = answer.result else { panic!("{answer:?}") };
            events.push(event);
        }
        events
    }

    pub async fn plan(&mut self) -> Result<Vec<ScheduledJob>, Status> {
        let mut chunks = self.get_schedule(GetScheduleRequest { instance: "m".into(), limit: 0 }).await?.into_inner();
        let mut jobs = Vec::new();
        while let Some(chunk) = chunks.message().await? {
            jobs.extend(chunk.jobs);
        }
        Ok(jobs)
    }

    pub async fn follow(&mut self, after_revision: Option<u64>) -> Result<Streaming<WatchResponse>, Status> {
        Ok(self
            .watch(WatchRequest { instance: "m".into(), after_revision, instance_uid: String::new() })
            .await?
            .into_inner())
    }
}

/// Calls for any instance.
impl Stub {
    pub async fn create_with(&mut self, name: &str, jobs: impl IntoIterator<Item = Job>) -> Result<(), Status> {
        let request =
            CreateInstanceRequest { name: name.into(), jobs: jobs.into_iter().collect(), ..Default::default() };
        self.create_instance(request).await.map(drop)
    }

    /// With a saw and a mill.
    pub async fn create_plant(&mut self, name: &str) -> Result<(), Status> {
        let work_centres = ["saw", "mill"].map(|name| WorkCentre { name: name.into(), ..Default::default() }).into();
        let request = CreateInstanceRequest { name: name.into(), work_centres, ..Default::default() };
        self.create_instance(request).await.map(drop)
    }

    pub async fn create_with_machines(&mut self, name: &str, count: usize) -> Result<(), Status> {
        let machines = (0..count).map(|number| Machine { name: number.to_string(), ..Default::default() }).collect();
        self.create_instance(CreateInstanceRequest { name: name.into(), machines, ..Default::default() })
            .await
            .map(drop)
    }

    pub async fn add_to(&mut self, name: &str, jobs: impl IntoIterator<Item = Job>) -> Result<(), Status> {
        let request = EditJobsRequest { instance: name.into(), add: jobs.into_iter().collect(), ..Default::default() };
        self.edit_jobs(request).await.map(drop)
    }

    /// Adds `batch` jobs at a time until the daemon refuses. Returns how many it took, and the refusal.
    pub async fn fill(&mut self, name: &str, batch: usize, nth_job: impl Fn(usize) -> Job) -> (usize, Status) {
        for count in (0..1000).map(|batches| batches * batch) {
            if let Err(refusal) = self.add_to(name, (count..count + batch).map(&nth_job)).await {
                return (count, refusal);
            }
        }
        panic!("{name} grows without a limit");
    }

    /// Tries a job so many times in one stream, and returns how many of the answers were events.
    pub async fn try_often(&mut self, name: &str, job: Job, times: usize) -> Result<usize, Status> {
        let request = StreamJobsRequest { instance: name.into(), job: Some(job), options: Some(trial()) };
        let mut answers = self.stream_jobs(tokio_stream::iter(vec![request; times])).await?.into_inner();
        let mut events = 0;
        while let Some(answer) = answers.message().await? {
            events += usize::from(matches!(answer.result, Some(stream_jobs_response::Result::Event(_))));
        }
        Ok(events)
    }

    pub async fn begin_plan(&mut self, name: &str, limit: u64) -> Result<Streaming<GetScheduleResponse>, Status> {
        Ok(self.get_schedule(GetScheduleRequest { instance: name.into(), limit }).await?.into_inner())
    }

    pub async fn count_plan(&mut self, name: &str) -> Result<usize, Status> {
        count_rest(self.begin_plan(name, 0).await?).await
    }

    pub async fn delete(&mut self, name: &str) -> Result<(), Status> {
        self.delete_instance(DeleteInstanceRequest { name: name.into(), options: None }).await.map(drop)
    }
}

/// The jobs that are still to come of a plan.
pub async fn count_rest(mut chunks: Streaming<GetScheduleResponse>) -> Result<usize, Status> {
    let mut jobs = 0;
    while let Some(chunk) = chunks.message().await? {
        jobs += chunk.jobs.len();
    }
    Ok(jobs)
}

#[track_caller]
pub fn over<T>(answer: Result<T, Status>, flag: &str) {
    let status = refused(answer, Code::ResourceExhausted, "LIMIT_EXCEEDED");
    assert_eq!(status.get_details_error_info().unwrap().metadata["flag"], flag);
}

/// The events of a watch, up to the mark that covers `revision`.
pub async fn events_until(watch: &mut Streaming<WatchResponse>, revision: u64) -> Result<Vec<Event>, Status> {
    let mut events = Vec::new();
    loop {
        let response = watch.message().await?.expect("a watch never ends with OK");
        events.extend(response.events);
        if response.revision >= revision {
            return Ok(events);
        }
    }
}

/// Empty for a status that is not the daemon's own.
pub fn reason(status: &Status) -> String {
    status.get_details_error_info().map(|info| info.reason).unwrap_or_default()
}

#[track_caller]
pub fn refused<T>(answer: Result<T, Status>, code: Code, expected: &str) -> Status {
    let status = answer.err().unwrap_or_else(|| panic!("expected {expected}"));
    assert_eq!((status.code(), reason(&status).as_str()), (code, expected), "{}", status.message());
    status
}

pub async fn is_serving(address: &str) -> bool {
    let answer = HealthClient::new(endpoint(address).connect_lazy())
        .check(tonic_health::pb::HealthCheckRequest::default())
        .await;
    answer.unwrap().into_inner().status() == tonic_health::pb::health_check_response::ServingStatus::Serving
}

/// The whole response to an HTTP/1.1 GET. Each header line ends with `\r\n`.
pub fn get(address: &str, path: &str, headers: &str) -> String {
    let host = if headers.contains("Host:") { String::new() } else { format!("Host: {address}\r\n") };
    let (mut socket, mut response) = (std::net::TcpStream::connect(address).unwrap(), String::new());
    socket.write_all(format!("GET {path} HTTP/1.1\r\nConnection: close\r\n{host}{headers}\r\n").as_bytes()).unwrap();
    socket.read_to_string(&mut response).unwrap();
    response
}

/// The value of the series with exactly this name and these labels.
pub fn metric(address: &str, series: &str) -> f64 {
    let page = get(address, "/metrics", "");
    let value = page.lines().find_map(|line| line.strip_prefix(series)?.strip_prefix(' '));
    value.unwrap_or_else(|| panic!("no {series} in {page}")).parse().unwrap()
}
