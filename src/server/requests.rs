//! Write requests from the wire, as the daemon takes them.

use std::sync::Arc;

use prost::Message;
use ring::digest::{Context, SHA256};

use crate::daemon::{Options, Write};
use crate::instance::{Command, Edits, Error, Job, Settings, check_name};
use crate::proto::{self, each, required};

const MAX_REQUEST_ID_BYTES: usize = 256;

/// A request that writes.
pub(super) trait WriteRequest: Message + Sized {
    /// Tells apart requests of two kinds whose bytes are the same. Receipts store its hash, so it
    /// must never change.
    const KIND: &str;
    type Body;

    fn take_name_and_options(&mut self) -> (String, Option<proto::WriteOptions>);

    fn into_body(self) -> Result<Self::Body, Error>;

    /// The instance's name, and the write or what is wrong with it.
    fn parse(mut self, author: Option<Arc<str>>) -> (String, Result<Write<Self::Body>, Error>) {
        let (name, options) = self.take_name_and_options();
        let proto::WriteOptions { request_id, expected_revision, validate_only, instance_uid } =
            options.unwrap_or_default();
        if request_id.len() > MAX_REQUEST_ID_BYTES {
            let problem = format!("must be at most {MAX_REQUEST_ID_BYTES} bytes, not {}", request_id.len());
            return (name, Err(Error::invalid("options.request_id", problem)));
        }
        let mut fingerprint = [0; 16];
        if !request_id.is_empty() {
            let mut hash = Context::new(&SHA256);
            hash.update(Self::KIND.as_bytes());
            hash.update(&self.encode_to_vec());
            fingerprint.copy_from_slice(&hash.finish().as_ref()[..16]);
        }
        let options = Options { request_id, fingerprint, expected_revision, validate_only, instance_uid, author };
        (name, self.into_body().map(|body| Write { body, options }))
    }
}

macro_rules! write_request {
    ($request:ident, $kind:literal, $name:ident, |$it:ident| -> $body:ty $convert:block) => {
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
        }
    };
}

write_request!(CreateInstanceRequest, "create", name, |request| -> (Settings, Vec<Job>) {
    let settings = Settings {
        clock: request.clock,
        require_edd_order: request.require_edd_order,
        time_zone: Some(request.time_zone).filter(|zone| !zone.is_empty()),
        calendar: request.calendar.unwrap_or_default().into(),
        follow_clock: request.follow_clock,
    };
    (settings, each("jobs", request.jobs)?)
});
write_request!(DeleteInstanceRequest, "delete", name, |_request| -> () {});

// A job that was streamed may be retried with AddJob, and the other way round.
write_request!(AddJobRequest, "add", instance, |request| -> Command { Command::Add(request.job.try_into()?) });
write_request!(StreamJobsRequest, "add", instance, |request| -> Command { Command::Add(request.job.try_into()?) });

write_request!(UpdateJobRequest, "update", instance, |request| -> Command {
    Command::Update(required("update", request.update)?.into())
});
write_request!(RemoveJobRequest, "remove", instance, |request| -> Command { Command::Remove(request.job_id) });
write_request!(EditJobsRequest, "edit", instance, |request| -> Command {
    let update = request.update.into_iter().map(Into::into).collect();
    Command::Edit(Edits { add: each("add", request.add)?, update, remove: request.remove })
});
write_request!(StartJobRequest, "start", instance, |request| -> Command {
    Command::Start { job: request.job_id, time: request.time }
});
write_request!(CompleteJobRequest, "complete", instance, |request| -> Command {
    Command::Complete { job: request.job_id, time: request.time }
});
write_request!(AdvanceClockRequest, "advance", instance, |request| -> Command {
    Command::AdvanceClock { time: request.time, allow_backwards: request.allow_backwards }
});
write_request!(SetCalendarRequest, "calendar", instance, |request| -> Command {
    Command::SetCalendar(request.calendar.unwrap_or_default().into())
});

/// For the requests that call the instance's name `name`.
pub(super) fn check_name_field(name: &str) -> Result<(), crate::daemon::Error> {
    Ok(check_name("name", name)?)
}
