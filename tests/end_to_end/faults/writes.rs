//! The instance of a run, and the writes that are made to it.

use dueline::instance::{Command, CompleteStep, Edits, InstanceUpdate, Job, JobUpdate, Machine, Pause, Pin};
use dueline::instance::{Settings, Step, StepRef, WorkCentre};
use fastrand::Rng;

use crate::support::wire::{self, Event, JobState};

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Subject {
    /// A book that is plain at some times, and has weights at others.
    OneMachine,
    /// A general book with release dates.
    Machines,
    Plant,
}

const MACHINES: [&str; 3] = ["saw", "big", "small"];

impl Subject {
    pub fn settings(self) -> Settings {
        let mut settings = Settings::default();
        match self {
            Self::OneMachine => {}
            Self::Machines => settings.machines = MACHINES.map(Machine::new).into(),
            Self::Plant => {
                let mill = WorkCentre::new("mill").with_changeover(2);
                settings.work_centres = vec![WorkCentre::new("saw"), mill, WorkCentre::new("outside").unlimited()];
                settings.machines = ["big", "small"].map(|name| Machine::new(name).in_centre("mill")).into();
            }
        }
        settings
    }

    /// What the writers may be told without any fault. One writer's breakdown may pause another's job.
    pub fn refusals(self) -> &'static [&'static str] {
        match self {
            Self::OneMachine => &["MANDATORY_INFEASIBLE", "MACHINE_BUSY"],
            Self::Machines | Self::Plant => &["MANDATORY_INFEASIBLE", "MACHINE_BUSY", "INVALID_FIELD"],
        }
    }
}

/// The job that a write's event must name first.
pub fn named_job(write: &Command) -> Option<&str> {
    match write {
        Command::Add(job) => Some(&job.id),
        Command::Edit(edits) => Some(&edits.add[0].id),
        Command::Update(update) => Some(&update.id),
        Command::Remove(job) | Command::Start { job, .. } | Command::Complete { job, .. } => Some(job),
        Command::Pause(pause) => Some(&pause.job),
        Command::CompleteStep(complete) => Some(&complete.step.job),
        _ => None,
    }
}

/// Makes up one writer's writes. It touches only the jobs that it has added.
pub struct Author {
    subject: Subject,
    rng: Rng,
    /// Its open jobs and the clock, as it last saw them.
    open: Vec<wire::Job>,
    clock: i64,
}

impl Author {
    pub fn new(subject: Subject, rng: Rng) -> Self {
        Self { subject, rng, open: Vec::new(), clock: 0 }
    }

    /// Takes in the answer to one of its writes.
    pub fn see(&mut self, event: &Event) {
        self.clock = event.clock;
        for decision in &event.decisions {
            let job = decision.job.clone().unwrap();
            match (self.open.iter().position(|open| open.id == job.id), decision.state()) {
                (Some(at), JobState::Done | JobState::Removed) => drop(self.open.remove(at)),
                (Some(at), _) => self.open[at] = job,
                (None, _) if decision.previous_state() == JobState::Unspecified => self.open.push(job),
                (None, _) => {}
            }
        }
    }

    /// A write that cannot be refused.
    pub fn filler(&mut self, id: &str) -> Command {
        let mut job = self.job(id);
        job.mandatory = false;
        Command::Add(job)
    }

    /// It keeps about eight jobs open.
    pub fn next(&mut self, id: &str) -> Command {
        let new = self.job(id);
        let Some(old) = self.open.get(self.rng.usize(..8)).or(self.open.get(7)).cloned() else {
            return Command::Add(new);
        };
        let kinds = match self.subject {
            Subject::OneMachine => 6,
            Subject::Machines => 8,
            Subject::Plant => 12,
        };
        let later = Some(self.clock + self.rng.i64(0..9));
        let open_step = old.steps.iter().find(|step| step.progress.as_ref().is_none_or(|it| it.finished.is_none()));
        let open_step = open_step.map_or("", |step| &step.id);
        match self.rng.u8(..kinds) {
            0 => Command::Remove(old.id),
            1 | 8 => Command::Start { job: old.id, time: None },
            2 => Command::Complete { job: old.id, time: later },
            3 => {
                let mut edits = Edits::default();
                edits.add.push(new);
                edits.remove.push(old.id);
                Command::Edit(edits)
            }
            4 | 5 => {
                let mut update = JobUpdate::new(old.id);
                update.due = Some(new.due);
                if self.subject == Subject::Plant {
                    update.steps = new.steps;
                } else {
                    update.processing_time = Some(new.processing_time);
                }
                Command::Update(update)
            }
            6 => Command::Pause(Pause::new(old.id)),
            7 => {
                let mut update = InstanceUpdate::default();
                update.set_machines.push(Machine::new(self.machine()).down_until(self.clock + self.rng.i64(0..9)));
                Command::UpdateInstance(update)
            }
            9 => Command::Pin(Pin::new(self.machine(), vec![StepRef::new(&old.id, open_step)])),
            _ => {
                let mut complete = CompleteStep::new(&old.id, open_step);
                complete.time = later;
                Command::CompleteStep(complete)
            }
        }
    }

    fn machine(&mut self) -> &'static str {
        MACHINES[self.rng.usize(..MACHINES.len())]
    }

    fn job(&mut self, id: &str) -> Job {
        let rng = &mut self.rng;
        let due = self.clock + rng.i64(-2..70);
        let mut job = match self.subject {
            Subject::OneMachine => Job::new(id, rng.i64(0..9), due),
            Subject::Machines => Job::new(id, rng.i64(0..20), due),
            Subject::Plant => Job::routed(id, (0..rng.u8(1..=3)).map(|_| step(rng)).collect(), due),
        };
        job.mandatory = rng.u8(..4) == 0;
        // On one machine, weights are so rare that the book is plain at times.
        if rng.u8(..if self.subject == Subject::OneMachine { 30 } else { 2 }) == 0 {
            job.weight = rng.i64(2..20);
        }
        if self.subject != Subject::OneMachine && rng.bool() {
            job.release = Some(self.clock + rng.i64(0..30));
        }
        if rng.u8(..3) == 0 {
            job.labels.insert("note".to_owned(), "x".repeat(4000));
        }
        job
    }
}

fn step(rng: &mut Rng) -> Step {
    let centre = ["saw", "mill", "mill", "outside"][rng.usize(..4)];
    Step::new(centre, rng.i64(0..9)).with_wait(rng.i64(0..2)).with_family(["", "x"][rng.usize(..2)])
}
