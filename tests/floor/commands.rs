//! The writes of a script.

use dueline::instance::{Calendar, Command, Edits, InstanceUpdate, Job, JobUpdate, Machine};
use dueline::instance::{Pause, Reschedule, Settings, Shift, StartOn};

use crate::line::{self, Line, ZONE};
use crate::plants;

/// `new [now=TIME] [follow] [edd] [machines=N] [CALENDAR] [PLANT]`. With `now`, times are local dates and times.
pub fn settings(line: &Line) -> Settings {
    let mut settings = Settings::default();
    if line.text("now").is_some() {
        settings.time_zone = Some(ZONE.to_owned());
    }
    settings.follow_clock = line.has("follow");
    settings.require_edd_order = line.has("edd");
    settings.machines = Machine::numbered(line.number("machines").unwrap_or(0) as usize);
    settings.calendar = calendar(line);
    plants::set_up(line, &mut settings);
    settings
}

pub fn command(text: &str) -> Command {
    let line = Line::new(text);
    let id = || line.word(1).to_owned();
    let time = line.time("at");
    if let Some(command) = plants::command(&line) {
        return command;
    }
    match line.word(0) {
        "add" => Command::Add(job(&line)),
        "update" => Command::Update(update(&line)),
        "remove" => Command::Remove(id()),
        "edit" => Command::Edit(edits(&text["edit".len()..])),
        "start" => match line.text("on") {
            Some(machine) => {
                let mut start = StartOn::new(id(), machine);
                start.time = time;
                Command::StartOn(start)
            }
            None => Command::Start { job: id(), time },
        },
        "pause" => {
            let mut pause = Pause::new(id());
            pause.time = time;
            pause.remaining = line.duration("remaining");
            pause.step = line.text("step").map(str::to_owned);
            Command::Pause(pause)
        }
        "done" => Command::Complete { job: id(), time },
        "clock" => Command::AdvanceClock { time: line::time(line.word(1)), allow_backwards: line.has("backwards") },
        "calendar" => Command::SetCalendar(calendar(&line)),
        "machine" => Command::UpdateInstance(machine(&line)),
        "reschedule" => {
            let mut reschedule = Reschedule::default();
            reschedule.jobs = line.words_from(1).iter().map(|&id| id.to_owned()).collect();
            reschedule.margin = line.duration("margin").unwrap_or(0);
            Command::Reschedule(reschedule)
        }
        other => panic!("there is no command `{other}`"),
    }
}

/// `add ID (LENGTH | STEP…) due=TIME [promised] [weight=N] [release=TIME]`
fn job(line: &Line) -> Job {
    let due = line.time("due").unwrap();
    let mut job = match plants::steps(line) {
        steps if steps.is_empty() => Job::new(line.word(1), line::duration(line.word(2)), due),
        steps => Job::routed(line.word(1), steps, due),
    };
    job.mandatory = line.has("promised");
    job.weight = line.number("weight").unwrap_or(1);
    job.release = line.time("release");
    job
}

/// `update ID [STEP…] [step=ID] [length=LENGTH] [due=TIME] [promised | optional] [weight=N]`
fn update(line: &Line) -> JobUpdate {
    let mut update = JobUpdate::new(line.word(1));
    update.processing_time = line.duration("length");
    update.steps = plants::steps(line);
    update.step = line.text("step").map(str::to_owned);
    update.due = line.time("due");
    update.weight = line.number("weight");
    if line.has("promised") || line.has("optional") {
        update.mandatory = Some(line.has("promised"));
    }
    update
}

/// `edit COMMAND; COMMAND; …`
fn edits(parts: &str) -> Edits {
    let mut edits = Edits::default();
    for part in parts.split(';') {
        match command(part.trim()) {
            Command::Add(job) => edits.add.push(job),
            Command::Update(update) => edits.update.push(update),
            Command::Remove(id) => edits.remove.push(id),
            other => panic!("{other:?} is no edit"),
        }
    }
    edits
}

/// `machine NAME [down-until=TIME | remove] [in=CENTRE] [CALENDAR]`
fn machine(line: &Line) -> InstanceUpdate {
    let mut update = InstanceUpdate::default();
    if line.has("remove") {
        update.remove_machines.push(line.word(1).to_owned());
    } else {
        let mut machine = Machine::new(line.word(1));
        machine.down_until = line.time("down-until");
        machine.work_centre = line.text("in").unwrap_or_default().to_owned();
        machine.calendar = calendar(line);
        update.set_machines.push(machine);
    }
    update
}

/// `[weekdays=08:00-16:00] [closed=TIME..TIME]`
pub fn calendar(line: &Line) -> Calendar {
    let mut calendar = Calendar::default();
    for (start, end) in line.all("weekdays").filter_map(|hours| hours.split_once('-')) {
        calendar.shifts.push(Shift::new(1..=5, start, end));
    }
    for (start, end) in line.all("closed").filter_map(|period| period.split_once("..")) {
        calendar.downtime.push(line::time(start)..line::time(end));
    }
    calendar
}
