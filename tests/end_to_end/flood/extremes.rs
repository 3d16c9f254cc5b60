//! Requests of every kind, with values at and beyond their limits.

use fastrand::Rng;
use prost::Message;

use crate::support::wire::*;

pub const NAMES: [&str; 5] = ["ticks", "dates", "plant in ticks", "plant with dates", "new"];

pub struct Extremes(pub Rng);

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
            steps: self.steps(),
            ..Default::default()
        }
    }

    /// Often none, as for a book.
    fn steps(&mut self) -> Vec<Step> {
        let count = self.pick(&[0, 0, 0, 0, 1, 1, 2, 3]);
        (0..count).map(|_| self.step()).collect()
    }

    fn step(&mut self) -> Step {
        Step {
            id: if self.0.u8(..8) == 0 { self.step_id() } else { String::new() },
            work_centre: self.centre(),
            processing_time: if self.0.u8(..4) == 0 { self.maybe() } else { Some(3600) },
            wait: if self.0.u8(..4) == 0 { self.number() } else { 0 },
            machines: (0..self.0.u8(..9) / 8).map(|_| self.machine()).collect(),
            family: self.text(&["", "x"]),
            ..Default::default()
        }
    }

    fn step_id(&mut self) -> String {
        self.text(&["", "", "1", "2"])
    }

    /// A centre's first machine has its name.
    fn centre(&mut self) -> String {
        self.text(&["1", "2"])
    }

    fn work_centre(&mut self) -> WorkCentre {
        WorkCentre {
            name: self.text(&["1", "2", "3"]),
            calendar: if self.0.bool() { self.calendar() } else { None },
            unlimited: self.0.u8(..4) == 0,
            changeover: self.number(),
            always_open: self.0.bool(),
        }
    }

    fn pins(&mut self, instance: String, options: Option<WriteOptions>) -> PinStepsRequest {
        let steps = (0..self.0.u8(..3)).map(|_| StepRef { job_id: self.id(), step: self.step_id() }).collect();
        match self.0.u8(..5) {
            0 => PinStepsRequest { instance, until: self.maybe(), options, ..Default::default() },
            1 => PinStepsRequest { instance, machine: self.machine(), steps, until: self.maybe(), options },
            _ => PinStepsRequest { instance, machine: self.machine(), steps, until: None, options },
        }
    }

    fn update(&mut self) -> JobUpdate {
        let Job { id, processing_time, due, labels, weight, release, steps, .. } = self.job();
        JobUpdate {
            id,
            processing_time: if self.0.bool() { processing_time } else { None },
            due,
            mandatory: self.pick(&[None, Some(true), Some(false)]),
            labels,
            weight,
            release,
            clear_release: self.0.u8(..4) == 0,
            steps,
            step: self.step_id(),
            remaining: self.0.bool(),
            first_due: (self.0.u8(..8) == 0).then(|| self.number()),
            complete_steps: (0..self.0.u8(..5) / 4).map(|_| self.step_id()).collect(),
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
            set_work_centres: (0..self.0.u8(..4) / 3).map(|_| self.work_centre()).collect(),
            remove_work_centres: (0..self.0.u8(..9) / 8).map(|_| self.text(&["3"])).collect(),
            remaining: (self.0.u8(..8) == 0).then(|| self.number()),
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

    pub fn request(&mut self) -> (&'static str, Vec<u8>) {
        let (instance, job_id, time) = (self.text(&NAMES), self.id(), self.maybe());
        let options = (self.0.u8(..4) == 0).then(|| WriteOptions {
            forecast: self.0.bool(),
            request_id: self.id(),
            expected_revision: self.0.bool().then(|| self.number() as u64),
            validate_only: self.0.bool(),
            instance_uid: self.text(&[""]),
            intent: self.text(&[""]),
        });
        match self.0.u8(..26) {
            0 => {
                let time_zone = self.text(&["", "UTC", "Pacific/Apia", "Etc/Unknown"]);
                let (jobs, calendar) = (vec![self.job()], if self.0.bool() { self.calendar() } else { None });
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
                    step: self.step_id(),
                }
                .encode_to_vec(),
            ),
            6 => (
                "CompleteJob",
                CompleteJobRequest { instance, job_id, time, options, step: self.step_id() }.encode_to_vec(),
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
                    steps: self.steps(),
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
                PauseJobRequest { instance, job_id, time, remaining: self.maybe(), options, step: self.step_id() }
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
            19 => ("PinSteps", self.pins(instance, options).encode_to_vec()),
            _ => ("AddJob", AddJobRequest { instance, job: Some(self.job()), options }.encode_to_vec()),
        }
    }

    pub fn garble(&mut self, bytes: &mut Vec<u8>) {
        let at = self.0.usize(..=bytes.len());
        match self.0.u8(..12) {
            0 => bytes.truncate(at),
            1 => bytes.insert(at, self.0.u8(..)),
            2 if at < bytes.len() => bytes[at] ^= 1 << self.0.u8(..8),
            _ => {}
        }
    }
}
