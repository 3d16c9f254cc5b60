//! A plant inside your own program: `cargo run --example plant --no-default-features`.

use dueline::instance::{Command, CompleteStep, Error, Instance, Job, Settings, Step, WorkCentre};

fn main() -> Result<(), Error> {
    let mut settings = Settings::default();
    settings.work_centres = vec![WorkCentre::new("saw"), WorkCentre::new("mill")];
    let shaft = Job::routed("shaft", vec![Step::new("saw", 2), Step::new("mill", 5)], 9);
    let (mut shop, _) = Instance::new(settings, vec![shaft], 0)?;

    // Sales asks when a new order can ship with 2 to spare, and promises that date.
    let steps = vec![Step::new("saw", 3), Step::new("mill", 1)];
    let due = shop.quote_steps(steps.clone(), 2, None)?.earliest_due_displacing_none;
    shop.apply(Command::Add(Job::routed("gear", steps, due).mandatory()))?;

    // The saw takes longer than was planned.
    shop.apply(Command::Start { job: "shaft".into(), time: None })?;
    shop.apply(Command::AdvanceClock { time: 3, allow_backwards: false })?;
    shop.apply(Command::CompleteStep(CompleteStep::new("shaft", "1")))?;

    for order in shop.plan() {
        println!("{} ships at {}, and is due at {}", order.job.id, order.finish, order.job.due);
        for step in order.steps {
            println!("  step {} is {:?}: {} to {} on {}", step.id, step.state, step.start, step.finish, step.machine);
        }
    }
    Ok(())
}
