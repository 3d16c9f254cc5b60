//! The calls that change nothing. They go by the instance's name, and fail as [`Error`] says.

use std::ops::Range;

use super::connection::{Stub, unary};
use super::error::malformed;
use super::{Client, Error, Info, JobReport, Plan, Remote};
use crate::engine::Quote;
use crate::instance::{Completion, Deliveries, Step};
use crate::proto::{self, all, each, required};

impl Client {
    /// The instance that has this name now.
    pub async fn instance(&self, name: &str) -> Result<Remote, Error> {
        let answer = unary!(self.connection, get_instance, proto::GetInstanceRequest { name: name.to_owned() })?;
        Ok(self.remote(Info::read(answer.instance).map_err(malformed)?))
    }

    /// All instances, by name.
    pub async fn list(&self) -> Result<Vec<Remote>, Error> {
        self.list_among(Vec::new()).await
    }

    /// The instance of this name as a list shows it, if there is one. The daemon loads nothing for
    /// that, so it works however large or damaged the instance is.
    pub async fn find(&self, name: &str) -> Result<Option<Remote>, Error> {
        // An older daemon lists them all.
        Ok(self.list_among(vec![name.to_owned()]).await?.into_iter().find(|remote| remote.info.name == name))
    }

    async fn list_among(&self, names: Vec<String>) -> Result<Vec<Remote>, Error> {
        let mut all = Vec::new();
        let mut page_token = String::new();
        loop {
            let request = proto::ListInstancesRequest { page_size: 1000, page_token, names: names.clone() };
            let page = unary!(self.connection, list_instances, request)?;
            for instance in page.instances {
                all.push(self.remote(Info::read(Some(instance)).map_err(malformed)?));
            }
            page_token = page.next_page_token;
            if page_token.is_empty() {
                return Ok(all);
            }
        }
    }
}

impl Remote {
    /// The plan in running order, or only its first `limit` jobs.
    pub async fn plan(&self, limit: Option<usize>) -> Result<Plan, Error> {
        let request = proto::GetScheduleRequest {
            instance: self.info.name.clone(),
            limit: limit.map_or(0, |limit| limit.max(1) as u64),
        };
        let gather = |mut stub: Stub, request: proto::GetScheduleRequest| async move {
            let mut chunks = stub.get_schedule(request).await?.into_inner();
            let mut whole = chunks.message().await?.unwrap_or_default();
            while let Some(chunk) = chunks.message().await? {
                whole.jobs.extend(chunk.jobs);
            }
            Ok(whole)
        };
        let mut whole = self.connection.call(request, gather).await?;
        whole.jobs.truncate(limit.unwrap_or(usize::MAX));
        Ok(Plan {
            info: Info::read(whole.instance).map_err(malformed)?,
            jobs: each("jobs", whole.jobs).map_err(malformed)?,
        })
    }

    /// One job's place in the plan and, if it is rejected, the reason.
    pub async fn job(&self, id: &str) -> Result<JobReport, Error> {
        let request = proto::GetJobRequest { instance: self.info.name.clone(), job_id: id.to_owned() };
        let answer = unary!(self.connection, get_job, request)?;
        let job = required("job", answer.job).and_then(TryInto::try_into).map_err(malformed)?;
        let bottleneck = answer.bottleneck.map(Into::into);
        let obstacle = answer.obstacle.and_then(proto::Obstacle::known);
        Ok(JobReport { revision: answer.revision, job, bottleneck, obstacle })
    }

    /// The earliest due dates for a new job, which hold through a delay of `margin` working time.
    pub async fn quote(&self, processing_time: i64, margin: i64) -> Result<Quote, Error> {
        self.quote_with_release(processing_time, margin, None).await
    }

    /// [`quote`](Self::quote) for a job that cannot start before `release`.
    pub async fn quote_with_release(
        &self,
        processing_time: i64,
        margin: i64,
        release: Option<i64>,
    ) -> Result<Quote, Error> {
        let processing_time = Some(processing_time);
        self.ask_for_quote(proto::QuoteRequest { processing_time, margin, release, ..Default::default() }).await
    }

    /// [`quote`](Self::quote) for a whole order of a plant. The `margin` is slack after its last step.
    pub async fn quote_steps(&self, steps: Vec<Step>, margin: i64, release: Option<i64>) -> Result<Quote, Error> {
        self.ask_for_quote(proto::QuoteRequest { steps: all(steps), margin, release, ..Default::default() }).await
    }

    async fn ask_for_quote(&self, request: proto::QuoteRequest) -> Result<Quote, Error> {
        let request = proto::QuoteRequest { instance: self.info.name.clone(), ..request };
        let proto::QuoteResponse { earliest_due_displacing_none, earliest_due_as_mandatory, .. } =
            unary!(self.connection, quote, request)?;
        Ok(Quote { earliest_due_displacing_none, earliest_due_as_mandatory })
    }

    /// The last 10,000 completions, in the order in which they were reported.
    pub async fn completions(&self) -> Result<Vec<Completion>, Error> {
        let request = proto::ListCompletedJobsRequest { instance: self.info.name.clone() };
        Ok(unary!(self.connection, list_completed_jobs, request)?.jobs.into_iter().map(Into::into).collect())
    }

    /// The jobs that were finished from one moment to another, both included, with their labels.
    pub async fn deliveries(&self, from: Option<i64>, to: Option<i64>) -> Result<Deliveries, Error> {
        let gather = |mut stub: Stub, request: proto::GetDeliveriesRequest| async move {
            let mut chunks = stub.get_deliveries(request).await?.into_inner();
            let mut whole = Deliveries { jobs: Vec::new(), incomplete_until: None };
            while let Some(chunk) = chunks.message().await? {
                whole.jobs.extend(chunk.jobs.into_iter().map(Completion::from));
                whole.incomplete_until = chunk.incomplete_until;
            }
            Ok(whole)
        };
        self.connection
            .call(proto::GetDeliveriesRequest { instance: self.info.name.clone(), since: from, until: to }, gather)
            .await
    }

    /// The stretches of `window` in which the machines do not work. In a plant, by its own calendar.
    pub async fn closed_periods(&self, window: Range<i64>) -> Result<Vec<Range<i64>>, Error> {
        self.closed_periods_of("", window).await
    }

    /// The same for one machine of a plant, or else for the work centre of this name.
    pub async fn closed_periods_of(&self, name: &str, mut window: Range<i64>) -> Result<Vec<Range<i64>>, Error> {
        let mut periods = Vec::<Range<i64>>::new();
        loop {
            let request = proto::ListClosedPeriodsRequest {
                instance: self.info.name.clone(),
                window: Some(window.clone().into()),
                machine: name.to_owned(),
            };
            let answer = unary!(self.connection, list_closed_periods, request)?;
            periods.extend(answer.periods.into_iter().map(Into::into));
            match periods.last() {
                Some(last) if answer.truncated && last.end > window.start => window.start = last.end,
                _ => return Ok(periods),
            }
        }
    }
}
