//! What a script says only of a plant.

use dueline::instance::{Command, CompleteStep, InstanceUpdate, Machine, Pin, Settings, StartStep};
use dueline::instance::{Step, StepRef, WorkCentre};

use crate::commands::calendar;
use crate::line::{self, Line};

/// `[centre=NAME[:COUNT]]… [changeover=LENGTH]`. A count of 0 is unlimited.
pub fn set_up(line: &Line, settings: &mut Settings) {
    for text in line.all("centre") {
        let (name, count) = match text.split_once(':') {
            Some((name, count)) => (name, count.parse().unwrap()),
            None => (text, 1),
        };
        let mut centre = WorkCentre::new(name).with_changeover(line.duration("changeover").unwrap_or(0));
        centre.unlimited = count == 0;
        settings.work_centres.push(centre);
        if count > 1 {
            settings.machines.extend((1..=count).map(|number| Machine::new(format!("{name}{number}")).in_centre(name)));
        }
    }
}

/// Each is `CENTRE:LENGTH`, and then any of `,id:ID`, `,wait:LENGTH`, `,family:NAME` and `,on:MACHINE`.
pub fn steps(line: &Line) -> Vec<Step> {
    let step = |word: &&str| {
        let mut parts = word.split(',').filter_map(|part| part.split_once(':'));
        let (centre, length) = parts.next()?;
        let mut step = Step::new(centre, line::duration(length));
        for (key, value) in parts {
            match key {
                "id" => step.id = value.to_owned(),
                "wait" => step.wait = line::duration(value),
                "family" => step.family = value.to_owned(),
                "on" => step.machines.push(value.to_owned()),
                other => panic!("a step has no `{other}`"),
            }
        }
        Some(step)
    };
    line.words_from(1).iter().filter_map(step).collect()
}

/// `None` for a command that is not only for plants.
pub fn command(line: &Line) -> Option<Command> {
    Some(match (line.word(0), line.text("step")) {
        ("start", Some(step)) => {
            let mut start = StartStep::new(line.word(1), step);
            start.machine = line.text("on").map(str::to_owned);
            start.time = line.time("at");
            Command::StartStep(start)
        }
        ("done", Some(step)) => {
            let mut complete = CompleteStep::new(line.word(1), step);
            complete.time = line.time("at");
            Command::CompleteStep(complete)
        }
        ("pin", _) => {
            let steps = line.words_from(2).iter().filter_map(|word| word.split_once(':'));
            Command::Pin(Pin::new(line.word(1), steps.map(|(job, step)| StepRef::new(job, step)).collect()))
        }
        ("freeze", _) => Command::Freeze(line::time(line.word(1))),
        ("centre", _) => Command::UpdateInstance(centre(line)),
        _ => return None,
    })
}

/// `centre NAME [remove | [unlimited] [always-open] [CALENDAR]]`
fn centre(line: &Line) -> InstanceUpdate {
    let mut update = InstanceUpdate::default();
    if line.has("remove") {
        update.remove_work_centres.push(line.word(1).to_owned());
    } else {
        let mut centre = WorkCentre::new(line.word(1));
        centre.unlimited = line.has("unlimited");
        centre.always_open = line.has("always-open");
        centre.calendar = calendar(line);
        update.set_work_centres.push(centre);
    }
    update
}
