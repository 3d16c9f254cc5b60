//! Malformed and extreme requests: no panic, no fault of the daemon's, and no change from a refusal.

use bytes::{Buf, BufMut};
use fastrand::Rng;
use prost::Message;
use tonic::codec::{Codec, DecodeBuf, Decoder, EncodeBuf, Encoder};
use tonic::{Code, Status};

use crate::support::Daemon;
use crate::support::wire::*;

/// Sends bytes as they are, and skips what comes back.
#[derive(Clone, Copy)]
struct Raw;

impl Codec for Raw {
    type Encode = Vec<u8>;
    type Decode = ();
    type Encoder = Self;
    type Decoder = Self;

    fn encoder(&mut self) -> Self {
        Self
    }

    fn decoder(&mut self) -> Self {
        Self
    }
}

impl Encoder for Raw {
    type Item = Vec<u8>;
    type Error = Status;

    fn encode(&mut self, bytes: Vec<u8>, buffer: &mut EncodeBuf<'_>) -> Result<(), Status> {
        buffer.put_slice(&bytes);
        Ok(())
    }
}

impl Decoder for Raw {
    type Item = ();
    type Error = Status;

    fn decode(&mut self, buffer: &mut DecodeBuf<'_>) -> Result<Option<()>, Status> {
        buffer.advance(buffer.remaining());
        Ok(Some(()))
    }
}

struct Extremes(Rng);

impl Extremes {
    fn pick<T: Clone>(&mut self, from: &[T]) -> T {
        from[self.0.usize(..from.len())].clone()
    }

    fn number(&mut self) -> i64 {
        let edge = self.pick(&[
            0,
            0,
            3600,
            3600,
            1_800_000_000,
            1_800_000_000,
            32_503_679_999,
            10i64.pow(12),
            10i64.pow(15),
            -(10i64.pow(15)),
            i64::MAX,
            i64::MIN,
        ]);
        edge.saturating_add(self.0.i64(-1..=1))
    }

    fn maybe(&mut self) -> Option<i64> {
        (self.0.u8(..8) > 0).then(|| self.number())
    }

    fn text(&mut self, usual: &[&str]) -> String {
        let odd = self.pick(&["", "\0", "\u{1b}[2J", "'; DROP TABLE log; --", "../../x", "件"]);
        if self.0.u8(..8) > 0 { self.pick(usual).into() } else { odd.repeat(self.pick(&[1, 85, 86, 5000])) }
    }

    fn id(&mut self) -> String {
        self.text(&["a", "b", "c", "d", "e", "f"])
    }

    fn job(&mut self) -> Job {
        let labels = (0..self.0.u8(..2)).map(|_| (self.id(), self.id())).collect();
        let [weight, release, original_due] = [(); 3].map(|()| (self.0.u8(..4) == 0).then(|| self.number()));
        let (processing_time, due, mandatory) = (self.maybe(), self.maybe(), self.0.u8(..4) == 0);
        Job {
            id: self.id(),
            processing_time,
            due,
            mandatory,
            labels,
            weight,
            release,
            original_due,
            ..Default::default()
        }
    }

    fn update(&mut self) -> JobUpdate {
        let Job { id, processing_time, due, labels, weight, release, .. } = self.job();
        JobUpdate {
            id,
            processing_time: processing_time.filter(|_| self.0.bool()),
            due,
            mandatory: self.pick(&[None, Some(true), Some(false)]),
            labels,
            weight,
            release,
            clear_release: self.0.u8(..4) == 0,
            ..Default::default()
        }
    }

    fn machine(&mut self) -> String {
        self.text(&["1", "2", "3"])
    }

    fn instance_update(&mut self, name: String, options: Option<WriteOptions>) -> UpdateInstanceRequest {
        let machine = |it: &mut Self| Machine {
            name: it.machine(),
            down_until: it.0.bool().then(|| it.number()),
            ..Default::default()
        };
        let rule = |it: &mut Self| Rescheduling { after: it.number(), margin: it.number(), whole_days: it.0.bool() };
        UpdateInstanceRequest {
            name,
            set_machines: (0..self.0.u8(..3)).map(|_| machine(self)).collect(),
            remove_machines: (0..self.0.u8(..3) / 2).map(|_| self.machine()).collect(),
            rescheduling: (self.0.u8(..3) == 0).then(|| rule(self)),
            stop_rescheduling: self.0.u8(..4) == 0,
            options,
            ..Default::default()
        }
    }

    fn interval(&mut self) -> Interval {
        Interval { start: self.number(), end: self.number() }
    }

    fn calendar(&mut self) -> Option<Calendar> {
        let times = ["00:00", "02:30", "23:59", "24:00"];
        let shift =
            |it: &mut Self| Shift { weekdays: vec![it.0.i32(0..=7)], start: it.text(&times), end: it.text(&times) };
        Some(Calendar {
            shifts: (0..self.0.u8(..3)).map(|_| shift(self)).collect(),
            holidays: (0..self.0.u8(..2)).map(|_| self.text(&["0000-01-01", "9999-12-31", "2027-01-15"])).collect(),
            overtime: (0..self.0.u8(..3) / 2).map(|_| self.interval()).collect(),
            downtime: (0..self.0.u8(..2)).map(|_| self.interval()).collect(),
        })
    }

    fn request(&mut self) -> (&'static str, Vec<u8>) {
        let (instance, job_id, time) = (self.text(&["ticks", "dates", "new"]), self.id(), self.maybe());
        let options = (self.0.u8(..4) == 0).then(|| WriteOptions {
            request_id: self.id(),
            expected_revision: self.0.bool().then(|| self.number() as u64),
            validate_only: self.0.bool(),
            instance_uid: self.text(&[""]),
            intent: self.text(&[""]),
        });
        match self.0.u8(..24) {
            0 => {
                let time_zone = self.text(&["", "UTC", "Pacific/Apia", "Etc/Unknown"]);
                let (jobs, calendar) = (vec![self.job()], self.calendar().filter(|_| self.0.bool()));
                (
                    "CreateInstance",
                    CreateInstanceRequest {
                        name: instance,
                        clock: time,
                        jobs,
                        time_zone,
                        calendar,
                        options,
                        ..Default::default()
                    }
                    .encode_to_vec(),
                )
            }
            1 => ("DeleteInstance", DeleteInstanceRequest { name: self.text(&["new"]), options }.encode_to_vec()),
            2 => ("UpdateJob", UpdateJobRequest { instance, update: Some(self.update()), options }.encode_to_vec()),
            3 => ("RemoveJob", RemoveJobRequest { instance, job_id, options }.encode_to_vec()),
            4 => (
                "EditJobs",
                EditJobsRequest {
                    instance,
                    add: vec![self.job()],
                    update: vec![self.update()],
                    remove: vec![job_id],
                    options,
                    ..Default::default()
                }
                .encode_to_vec(),
            ),
            5 => (
                "StartJob",
                StartJobRequest {
                    instance,
                    job_id,
                    time,
                    options,
                    machine: self.text(&["", "2"]),
                    ..Default::default()
                }
                .encode_to_vec(),
            ),
            6 => (
                "CompleteJob",
                CompleteJobRequest { instance, job_id, time, options, ..Default::default() }.encode_to_vec(),
            ),
            7 => (
                "AdvanceClock",
                AdvanceClockRequest { instance, time: self.number(), options, allow_backwards: self.0.bool() }
                    .encode_to_vec(),
            ),
            8 => (
                "SetCalendar",
                SetCalendarRequest { instance, calendar: self.calendar(), options, expected_calendar: None }
                    .encode_to_vec(),
            ),
            9 => ("GetJob", GetJobRequest { instance, job_id }.encode_to_vec()),
            10 => ("GetSchedule", GetScheduleRequest { instance, limit: self.number() as u64 }.encode_to_vec()),
            11 => (
                "Quote",
                QuoteRequest {
                    instance,
                    processing_time: time,
                    margin: self.number(),
                    release: self.maybe(),
                    ..Default::default()
                }
                .encode_to_vec(),
            ),
            12 => (
                "Watch",
                WatchRequest { instance, after_revision: time.map(|it| it as u64), instance_uid: self.text(&[""]) }
                    .encode_to_vec(),
            ),
            13 => (
                "ListInstances",
                ListInstancesRequest {
                    page_size: self.number() as i32,
                    page_token: self.text(&["", "00", "ff"]),
                    names: vec![self.text(&["m", "other"])],
                }
                .encode_to_vec(),
            ),
            14 => (
                "ListClosedPeriods",
                ListClosedPeriodsRequest { instance, window: Some(self.interval()), ..Default::default() }
                    .encode_to_vec(),
            ),
            15 => ("StreamJobs", StreamJobsRequest { instance, job: Some(self.job()), options }.encode_to_vec()),
            16 => ("UpdateInstance", self.instance_update(instance, options).encode_to_vec()),
            17 => (
                "PauseJob",
                PauseJobRequest { instance, job_id, time, remaining: self.maybe(), options, ..Default::default() }
                    .encode_to_vec(),
            ),
            18 => {
                let (job_ids, margin, whole_days) =
                    (Vec::from_iter(self.0.bool().then_some(job_id)), self.number(), self.0.bool());
                (
                    "RescheduleJobs",
                    RescheduleJobsRequest { instance, job_ids, margin, whole_days, options }.encode_to_vec(),
                )
            }
            _ => ("AddJob", AddJobRequest { instance, job: Some(self.job()), options }.encode_to_vec()),
        }
    }

    fn garble(&mut self, bytes: &mut Vec<u8>) {
        let at = self.0.usize(..=bytes.len());
        match self.0.u8(..12) {
            0 => bytes.truncate(at),
            1 => bytes.insert(at, self.0.u8(..)),
            2 if at < bytes.len() => bytes[at] ^= 1 << self.0.u8(..8),
            _ => {}
        }
    }
}

#[tokio::test]
async fn a_refused_request_changes_nothing() {
    let mut daemon = Daemon::start(&[]);
    let client = daemon.client();
    for (name, time_zone) in [("ticks", ""), ("dates", "America/Santiago")] {
        let create = CreateInstanceRequest {
            name: name.into(),
            time_zone: time_zone.into(),
            clock: Some(0),
            ..Default::default()
        };
        stub(&daemon.address).create_instance(create).await.unwrap();
    }
    let plans = async || {
        let mut plans = Vec::new();
        for remote in client
            .list()
            .await
            .unwrap()
            .iter()
            .filter(|it| ["ticks", "dates", "new"].contains(&it.info().name.as_str()))
        {
            plans.push(remote.plan(None).await.unwrap());
        }
        plans.retain(|plan| !plan.info.settings.follow_clock);
        plans
    };

    let mut raw = tonic::client::Grpc::new(endpoint(&daemon.address).connect_lazy());
    let (mut extremes, mut before, mut taken) = (Extremes(Rng::with_seed(1)), plans().await, 0);
    for _ in 0..4000 {
        let (rpc, mut bytes) = extremes.request();
        extremes.garble(&mut bytes);
        raw.ready().await.unwrap();
        let path = format!("/dueline.v1.SchedulerService/{rpc}").parse().unwrap();
        let answer =
            async { raw.server_streaming(tonic::Request::new(bytes), path, Raw).await?.into_inner().message().await }
                .await;
        let after = plans().await;
        if let Err(status) = answer {
            let is_ours = matches!(status.code(), Code::Internal | Code::Unknown | Code::Unavailable | Code::DataLoss);
            assert!(!is_ours && !reason(&status).is_empty(), "{rpc}: {status:?}");
            assert_eq!(after, before, "{rpc}: {status:?}");
        }
        taken += usize::from(after != before);
        before = after;
    }
    assert!(taken > 100, "only {taken} were taken");
    daemon.crash_and_restart();
    assert_eq!(plans().await, before);
}
