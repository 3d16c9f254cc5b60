//! Write requests from the wire, as the daemon takes them.

use std::sync::Arc;

use prost::Message;
use ring::digest::{Context, SHA256};

use crate::daemon::{Options, Write};
use crate::instance::{
    Calendar, Command, CompleteStep, Edits, Error, InstanceUpdate, Job, Pause, Pin, Reschedule, Settings, StartOn,
    StartStep, StepRef, check_name,
};
use crate::proto::{self, all, each, required, unless_empty};

const MAX_ID_BYTES: usize = 256;

/// A request that writes.
pub(super) trait WriteRequest: Message + Sized {
    /// Tells apart requests of two kinds whose bytes are the same. Receipts store its hash, so it
    /// must never change.
    const KIND: &str;
    type Body;

    fn take_name_and_options(&mut self) -> (String, Option<proto::WriteOptions>);

    fn into_body(self) -> Result<Self::Body, Error>;

    fn expected_calendar(&self) -> Option<Box<Calendar>> {
        None
    }

    /// The instance's name, and the write or what is wrong with it.
    fn parse(mut self, author: Option<Arc<str>>) -> (String, Result<Write<Self::Body>, Error>) {
        let (name, options) = self.take_name_and_options();
        let proto::WriteOptions { request_id, expected_revision, validate_only, instance_uid, intent, forecast } =
            options.unwrap_or_default();
        for (field, text) in [("options.request_id", &request_id), ("options.intent", &intent)] {
            if text.len() > MAX_ID_BYTES {
                let problem = format!("must be at most {MAX_ID_BYTES} bytes, not {}", text.len());
                return (name, Err(Error::invalid(field, problem)));
            }
        }
        let fingerprint = match (request_id.is_empty(), intent.is_empty()) {
            (true, _) => [0; 16],
            (false, true) => fingerprint(Self::KIND, &self.encode_to_vec()),
            (false, false) => fingerprint(&format!("intent to {}", Self::KIND), intent.as_bytes()),
        };
        let expected_calendar = self.expected_calendar();
        let options = Options {
            request_id,
            fingerprint,
            expected_revision,
            expected_calendar,
            validate_only,
            forecast,
            floor_reports_only: false,
            instance_uid,
            author,
        };
        (name, self.into_body().map(|body| Write { body, options }))
    }
}

fn fingerprint(kind: &str, content: &[u8]) -> [u8; 16] {
    let mut hash = Context::new(&SHA256);
    hash.update(kind.as_bytes());
    hash.update(content);
    let mut fingerprint = [0; 16];
    fingerprint.copy_from_slice(&hash.finish().as_ref()[..16]);
    fingerprint
}

macro_rules! write_request {
    ($request:ident, $kind:literal, $name:ident, |$it:ident| -> $body:ty $convert:block $($more:item)?) => {
        impl WriteRequest for proto::$request {
            const KIND: &str = $kind;
            type Body = $body;

            fn take_name_and_options(&mut self) -> (String, Option<proto::WriteOptions>) {
                (std::mem::take(&mut self.$name), self.options.take())
            }

            fn into_body(self) -> Result<$body, Error> {
                let $it = self;
                Ok($convert)
            }

            $($more)?
        }
    };
}

write_request!(CreateInstanceRequest, "create", name, |request| -> (Settings, Vec<Job>) {
    let settings = Settings {
        clock: request.clock,
        require_edd_order: request.require_edd_order,
        time_zone: unless_empty(request.time_zone),
        calendar: request.calendar.unwrap_or_default().into(),
        follow_clock: request.follow_clock,
        machines: all(request.machines),
        rescheduling: request.rescheduling.map(Into::into),
        work_centres: all(request.work_centres),
    };
    (settings, each("jobs", request.jobs)?)
});
write_request!(UpdateInstanceRequest, "setup", name, |request| -> Command {
    Command::UpdateInstance(InstanceUpdate {
        set_machines: all(request.set_machines),
        remove_machines: request.remove_machines,
        rescheduling: request.rescheduling.map(Into::into),
        stop_rescheduling: request.stop_rescheduling,
        set_work_centres: all(request.set_work_centres),
        remove_work_centres: request.remove_work_centres,
        remaining: request.remaining,
    })
});
write_request!(DeleteInstanceRequest, "delete", name, |_request| -> () {});

// A job that was streamed may be retried with AddJob, and the other way round.
write_request!(AddJobRequest, "add", instance, |request| -> Command { Command::Add(request.job.try_into()?) });
write_request!(StreamJobsRequest, "add", instance, |request| -> Command { Command::Add(request.job.try_into()?) });

write_request!(UpdateJobRequest, "update", instance, |request| -> Command {
    Command::Update(required("update", request.update)?.try_into().map_err(|error: Error| error.within("update"))?)
});
write_request!(RemoveJobRequest, "remove", instance, |request| -> Command { Command::Remove(request.job_id) });
write_request!(EditJobsRequest, "edit", instance, |request| -> Command {
    Command::Edit(Edits {
        add: each("add", request.add)?,
        update: each("update", request.update)?,
        remove: request.remove,
        complete: request.complete,
    })
});
write_request!(RescheduleJobsRequest, "reschedule", instance, |request| -> Command {
    Command::Reschedule(Reschedule { jobs: request.job_ids, margin: request.margin, whole_days: request.whole_days })
});
write_request!(StartJobRequest, "start", instance, |request| -> Command {
    let proto::StartJobRequest { job_id: job, time, .. } = request;
    match (unless_empty(request.step), unless_empty(request.machine)) {
        (Some(step), machine) => Command::StartStep(StartStep { step: StepRef { job, step }, machine, time }),
        (None, Some(machine)) => Command::StartOn(StartOn { job, machine, time }),
        (None, None) => Command::Start { job, time },
    }
});
write_request!(PinStepsRequest, "pin", instance, |request| -> Command {
    match request.until {
        None => Command::Pin(Pin { machine: request.machine, steps: all(request.steps) }),
        Some(until) if request.machine.is_empty() && request.steps.is_empty() => Command::Freeze(until),
        Some(_) => return Err(Error::invalid("until", "cannot go with a machine or steps")),
    }
});
write_request!(PauseJobRequest, "pause", instance, |request| -> Command {
    let proto::PauseJobRequest { job_id: job, time, remaining, step, .. } = request;
    Command::Pause(Pause { job, time, remaining, step: unless_empty(step) })
});
write_request!(CompleteJobRequest, "complete", instance, |request| -> Command {
    let proto::CompleteJobRequest { job_id: job, time, .. } = request;
    match unless_empty(request.step) {
        Some(step) => Command::CompleteStep(CompleteStep { step: StepRef { job, step }, time }),
        None => Command::Complete { job, time },
    }
});
write_request!(AdvanceClockRequest, "advance", instance, |request| -> Command {
    Command::AdvanceClock { time: request.time, allow_backwards: request.allow_backwards }
});
write_request!(SetCalendarRequest, "calendar", instance, |request| -> Command {
    Command::SetCalendar(request.calendar.unwrap_or_default().into())
} fn expected_calendar(&self) -> Option<Box<Calendar>> {
    self.expected_calendar.clone().map(|calendar| Box::new(calendar.into()))
});

/// For the requests that call the instance's name `name`.
pub(super) fn check_name_field(name: &str) -> Result<(), crate::daemon::Error> {
    Ok(check_name("name", name)?)
}
