//! A command as one bare call. The typed client would try again by itself, and so hide what is to be tested.

use dueline::instance::{self, Command, Settings};
use tonic::Status;

use crate::support::wire::*;

pub async fn create(m: &mut Stub, settings: Settings) -> Event {
    let centre = |it: instance::WorkCentre| WorkCentre {
        name: it.name,
        unlimited: it.unlimited,
        changeover: it.changeover,
        ..Default::default()
    };
    let request = CreateInstanceRequest {
        name: "m".into(),
        machines: settings.machines.into_iter().map(machine).collect(),
        work_centres: settings.work_centres.into_iter().map(centre).collect(),
        ..Default::default()
    };
    m.create_instance(request).await.unwrap().into_inner().event.unwrap()
}

pub async fn send(m: &mut Stub, write: Command, options: Option<WriteOptions>) -> Result<Event, Status> {
    let instance = "m".to_owned();
    let event = match write {
        Command::Add(new) => {
            m.add_job(AddJobRequest { instance, job: Some(wire_job(new)), options }).await?.into_inner().event
        }
        Command::Update(instance::JobUpdate { id, processing_time, due, steps, .. }) => {
            let steps = steps.into_iter().map(wire_step).collect();
            let update = Some(JobUpdate { id, processing_time, due, steps, ..Default::default() });
            m.update_job(UpdateJobRequest { instance, update, options }).await?.into_inner().event
        }
        Command::Edit(instance::Edits { add, remove, .. }) => {
            let add = add.into_iter().map(wire_job).collect();
            let request = EditJobsRequest { instance, add, remove, options, ..Default::default() };
            m.edit_jobs(request).await?.into_inner().event
        }
        Command::Remove(job_id) => {
            m.remove_job(RemoveJobRequest { instance, job_id, options }).await?.into_inner().event
        }
        Command::Start { job: job_id, time } => {
            let request = StartJobRequest { instance, job_id, time, options, ..Default::default() };
            m.start_job(request).await?.into_inner().event
        }
        Command::Pause(pause) => {
            let request = PauseJobRequest { instance, job_id: pause.job, options, ..Default::default() };
            m.pause_job(request).await?.into_inner().event
        }
        Command::Complete { job: job_id, time } => {
            let request = CompleteJobRequest { instance, job_id, time, options, step: String::new() };
            m.complete_job(request).await?.into_inner().event
        }
        Command::CompleteStep(instance::CompleteStep { step, time, .. }) => {
            let request = CompleteJobRequest { instance, job_id: step.job, time, options, step: step.step };
            m.complete_job(request).await?.into_inner().event
        }
        Command::Pin(instance::Pin { machine, steps, .. }) => {
            let steps = steps.into_iter().map(|it| StepRef { job_id: it.job, step: it.step }).collect();
            m.pin_steps(PinStepsRequest { instance, machine, steps, until: None, options }).await?.into_inner().event
        }
        Command::UpdateInstance(update) => {
            let set_machines = update.set_machines.into_iter().map(machine).collect();
            let request = UpdateInstanceRequest { name: instance, set_machines, options, ..Default::default() };
            m.update_instance(request).await?.into_inner().event
        }
        other => panic!("no writer sends {other:?}"),
    };
    Ok(event.unwrap())
}

fn wire_job(new: instance::Job) -> Job {
    Job {
        mandatory: new.mandatory,
        labels: new.labels,
        weight: Some(new.weight),
        release: new.release,
        steps: new.steps.into_iter().map(wire_step).collect(),
        ..job(new.id, new.processing_time, new.due)
    }
}

fn wire_step(new: instance::Step) -> Step {
    Step { wait: new.wait, family: new.family, ..step(&new.work_centre, new.processing_time) }
}

fn machine(it: instance::Machine) -> Machine {
    Machine { name: it.name, down_until: it.down_until, work_centre: it.work_centre, calendar: None }
}
