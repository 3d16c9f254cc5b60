//! Random commands.

use fastrand::Rng;

use super::*;

pub const HOUR: i64 = 3600;

#[derive(Clone, Copy, PartialEq)]
pub enum Kind {
    /// Always for Algorithm 1.
    Plain,
    /// Plain at some times and general at others.
    Changing,
    /// Weights, releases and machines, with so few jobs that exhaustive search can judge them.
    Small,
    /// The same with more.
    Large,
}

pub const KINDS: [Kind; 4] = [Kind::Plain, Kind::Changing, Kind::Small, Kind::Large];

impl Kind {
    pub fn instance(self, follow_clock: bool) -> Instance {
        let settings = Settings { time_zone: Some("Europe/Berlin".into()), follow_clock, ..Settings::default() };
        Instance::new(settings, Vec::new(), at("Europe/Berlin", "2027-03-01")).unwrap().0
    }

    fn id(self, rng: &mut Rng) -> String {
        format!("j{}", rng.u8(..if matches!(self, Self::Plain | Self::Large) { 25 } else { 10 }))
    }

    fn is_unusual(self, rng: &mut Rng) -> bool {
        match self {
            Self::Plain => false,
            Self::Changing => rng.u8(..16) == 0,
            Self::Small | Self::Large => rng.bool(),
        }
    }

    pub fn job(self, rng: &mut Rng, clock: i64) -> Job {
        let notice = if self == Self::Plain { 120 } else { 30 };
        let mut job = Job::new(self.id(rng), rng.i64(0..6) * HOUR, clock + rng.i64(-3..notice) * HOUR);
        (job.mandatory, job.labels) = (rng.u8(..3) == 0, Labels::from([(self.id(rng), self.id(rng))]));
        job.weight = if self.is_unusual(rng) { rng.i64(2..9) } else { 1 };
        job.release = self.is_unusual(rng).then(|| job.due - rng.i64(-1..12) * HOUR);
        job
    }

    fn update(self, rng: &mut Rng, clock: i64) -> JobUpdate {
        let like = self.job(rng, clock);
        JobUpdate {
            id: like.id,
            processing_time: rng.bool().then_some(like.processing_time),
            due: rng.bool().then_some(like.due),
            mandatory: rng.bool().then_some(like.mandatory),
            labels: like.labels,
            weight: rng.bool().then_some(like.weight),
            release: like.release,
            clear_release: like.release.is_none() && rng.bool(),
            ..JobUpdate::default()
        }
    }

    fn machine(self, rng: &mut Rng) -> String {
        if self.is_unusual(rng) { rng.u8(2..=3).to_string() } else { "1".to_owned() }
    }

    fn instance_update(self, rng: &mut Rng, clock: i64) -> InstanceUpdate {
        let mut update = InstanceUpdate::default();
        let down_until = (rng.u8(..3) == 0).then(|| clock + rng.i64(0..9) * HOUR);
        match rng.u8(..8) {
            0 => update.rescheduling = Some(Rescheduling { margin: HOUR, whole_days: rng.bool(), after: 5 * HOUR }),
            1 | 2 => update.stop_rescheduling = true,
            3 => update.remove_machines.push(rng.u8(1..=3).to_string()),
            _ => update.set_machines.push(Machine { name: self.machine(rng), down_until, ..Machine::new("") }),
        }
        update
    }

    pub fn command(self, rng: &mut Rng, instance: &Instance) -> Command {
        let clock = instance.floor.clock;
        let time = clock + rng.i64(-2..4) * HOUR;
        let running = rng.choice(instance.status().running_jobs).map(|row| row.job.id);
        match rng.u8(..22) {
            0 => Command::Remove(self.id(rng)),
            1 => Command::Start { job: self.id(rng), time: Some(time) },
            2 => Command::StartOn(StartOn::new(self.id(rng), self.machine(rng))),
            3 => Command::Complete { job: self.id(rng), time: Some(time) },
            4 => Command::Complete { job: running.unwrap_or_else(|| self.id(rng)), time: Some(time) },
            5 => Command::Pause(Pause {
                job: running.unwrap_or_default(),
                time: Some(time),
                remaining: rng.bool().then_some(HOUR),
                step: None,
            }),
            6 => Command::AdvanceClock { time, allow_backwards: rng.bool() },
            7 => {
                let shifts = vec![Shift::new(1..=rng.i32(3..=7), "08:00", ["16:00", "02:00"][rng.usize(..2)])];
                let downtime = vec![time..time + HOUR, time + 9 * HOUR..time + 12 * HOUR];
                Command::SetCalendar(if rng.bool() {
                    Calendar { shifts, downtime, ..Calendar::default() }
                } else {
                    Calendar::default()
                })
            }
            8 => Command::UpdateInstance(self.instance_update(rng, clock)),
            9 => {
                let jobs = Vec::from_iter((rng.u8(..4) > 0).then(|| self.id(rng)));
                Command::Reschedule(Reschedule { jobs, margin: rng.i64(0..2) * HOUR, whole_days: rng.bool() })
            }
            10..=12 => Command::Update(self.update(rng, clock)),
            13 | 14 => {
                let add = vec![self.job(rng, clock)];
                let update = vec![self.update(rng, clock)];
                Command::Edit(Edits { add, update, remove: vec![self.id(rng)], complete: Vec::new() })
            }
            _ => Command::Add(self.job(rng, clock)),
        }
    }
}
