//! Errors as gRPC statuses, each with a `google.rpc.ErrorInfo`.

use std::collections::HashMap;

use tonic::{Code, Status};
use tonic_types::{ErrorDetails, StatusExt};

use crate::daemon::Error;
use crate::{instance, proto};

/// A status travels in headers, and too long a one kills its whole connection.
const MESSAGE_BYTES: usize = 900;

pub(super) fn status(code: Code, reason: &str, message: &str) -> Status {
    with_details(code, reason, message, HashMap::new(), ErrorDetails::new())
}

fn with_details(
    code: Code,
    reason: &str,
    message: &str,
    facts: HashMap<String, String>,
    mut more: ErrorDetails,
) -> Status {
    more.set_error_info(reason, proto::ERROR_DOMAIN, facts);
    Status::with_error_details(code, &message[..message.floor_char_boundary(MESSAGE_BYTES)], more)
}

fn classify(error: &Error) -> (Code, &'static str) {
    match error {
        Error::Instance(error) => match error {
            instance::Error::Invalid { .. } => (Code::InvalidArgument, "INVALID_FIELD"),
            instance::Error::JobNotFound(_) => (Code::NotFound, "JOB_NOT_FOUND"),
            instance::Error::JobExists(_) => (Code::AlreadyExists, "JOB_EXISTS"),
            instance::Error::MandatoryInfeasible { .. } => (Code::FailedPrecondition, "MANDATORY_INFEASIBLE"),
            instance::Error::OutOfEddOrder { .. } => (Code::FailedPrecondition, "OUT_OF_EDD_ORDER"),
            instance::Error::MachineBusy(_) | instance::Error::MachineDown { .. } => {
                (Code::FailedPrecondition, "MACHINE_BUSY")
            }
            instance::Error::ClockBackwards { .. } => (Code::FailedPrecondition, "CLOCK_BACKWARDS"),
            instance::Error::Full | instance::Error::TooManyJobs(_) | instance::Error::TooManySteps(_) => {
                (Code::ResourceExhausted, "LIMIT_EXCEEDED")
            }
        },
        Error::InstanceNotFound(_) => (Code::NotFound, "INSTANCE_NOT_FOUND"),
        Error::InstanceExists(_) => (Code::AlreadyExists, "INSTANCE_EXISTS"),
        Error::InstanceReplaced(_) => (Code::FailedPrecondition, "INSTANCE_REPLACED"),
        Error::RequestIdReused(_) => (Code::InvalidArgument, "REQUEST_ID_REUSED"),
        Error::RevisionMismatch { .. } => (Code::Aborted, "REVISION_MISMATCH"),
        Error::NoFloorReport => (Code::PermissionDenied, "TOKEN_FORBIDS"),
        Error::CalendarChanged => (Code::Aborted, "CALENDAR_CHANGED"),
        Error::HistoryCompacted(_) => (Code::OutOfRange, "HISTORY_COMPACTED"),
        Error::RevisionAhead { .. } => (Code::OutOfRange, "REVISION_AHEAD"),
        Error::LimitExceeded { .. } | Error::SlowReaders { .. } => (Code::ResourceExhausted, "LIMIT_EXCEEDED"),
        Error::ShuttingDown => (Code::Unavailable, "SHUTTING_DOWN"),
        Error::StoreUnavailable(_) => (Code::Unavailable, "STORE_UNAVAILABLE"),
        Error::StoreDamaged(_) => (Code::DataLoss, "STORE_DAMAGED"),
    }
}

/// What a program needs from an error without reading its message.
fn facts(error: &Error) -> Vec<(&'static str, String)> {
    match error {
        Error::Instance(instance::Error::Invalid { field, .. }) => vec![("field", field.clone())],
        Error::Instance(instance::Error::MandatoryInfeasible { job, due, shortfall, proven, .. }) => {
            vec![
                ("job_id", job.clone()),
                ("due", due.to_string()),
                ("shortfall", shortfall.to_string()),
                ("proven", proven.to_string()),
            ]
        }
        Error::HistoryCompacted(compacted) => vec![("oldest_after_revision", compacted.to_string())],
        Error::RevisionMismatch { current, .. } | Error::RevisionAhead { current, .. } => {
            vec![("revision", current.to_string())]
        }
        Error::LimitExceeded { limit, flag, .. } => vec![("limit", limit.to_string()), ("flag", (*flag).to_owned())],
        Error::SlowReaders { limit, flag } => {
            vec![("limit", limit.to_string()), ("flag", (*flag).to_owned()), ("retry", "true".to_owned())]
        }
        _ => Vec::new(),
    }
}

impl From<Error> for Status {
    fn from(error: Error) -> Self {
        let (code, reason) = classify(&error);
        let more = match &error {
            Error::Instance(instance::Error::Invalid { field, problem }) => {
                ErrorDetails::with_bad_request_violation(field, problem)
            }
            _ => ErrorDetails::new(),
        };
        let facts = facts(&error).into_iter().map(|(key, value)| (key.to_owned(), value)).collect();
        with_details(code, reason, &error.to_string(), facts, more)
    }
}

/// Whether it is refused for what it asks, and not for the state of the daemon.
pub(super) fn is_about_the_request(error: &Error) -> bool {
    matches!(classify(error).0, Code::InvalidArgument | Code::FailedPrecondition)
}

/// For a request that is no message of its type.
pub(super) fn malformed(problem: &str) -> Status {
    let problem: String = problem.chars().take(200).collect();
    Error::from(instance::Error::invalid("request", format!("is malformed: {problem}"))).into()
}

/// A job's refusal within StreamJobs.
pub(super) fn refusal(status: &Status) -> proto::Refusal {
    let reason = status.get_details_error_info().map(|info| info.reason).unwrap_or_default();
    proto::Refusal { code: status.code().into(), reason, message: status.message().to_owned() }
}

/// Puts tonic's own complaints about a request in our terms. Its bare OUT_OF_RANGE for a large
/// request would read like compacted history, and its INTERNAL for a malformed one like our fault.
pub(super) fn translate(status: Status, request_bytes: usize) -> Status {
    match status.code() {
        _ if !status.details().is_empty() => status,
        Code::OutOfRange | Code::ResourceExhausted => too_large(request_bytes),
        Code::Internal => malformed(status.message()),
        _ => status,
    }
}

pub(super) fn too_large(request_bytes: usize) -> Status {
    Error::LimitExceeded { limit: request_bytes as u64, of: "bytes in a request", flag: "--max-request-bytes" }.into()
}

pub(super) fn no_such_call() -> Status {
    status(Code::Unimplemented, "NO_SUCH_CALL", "there is no such call; /openapi.json lists them")
}
