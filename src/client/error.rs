//! How a call can fail.

use std::collections::HashMap;

use tonic::{Code, Status};
use tonic_types::StatusExt;

use crate::{instance, proto};

/// Why a call failed.
#[derive(Clone, Debug, thiserror::Error)]
#[non_exhaustive]
pub enum Error {
    /// The daemon said no.
    #[error("{}", .0.message)]
    Refused(Refusal),
    /// No daemon answered in time. A write may have happened all the same.
    #[error("no daemon answers at {addresses} ({cause})")]
    #[non_exhaustive]
    Unreachable {
        /// Those that were tried.
        addresses: String,
        /// What went wrong last.
        cause: String,
    },
    /// The client was set up wrongly.
    #[error("{0}")]
    Config(String),
    /// The answer is not one that a Dueline daemon gives.
    #[error("the answer makes no sense: {0}")]
    Protocol(String),
}

/// A daemon's no.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Refusal {
    /// The gRPC status code.
    pub code: i32,
    /// A fixed name, such as `JOB_EXISTS`.
    pub reason: String,
    /// What to change.
    pub message: String,
    /// Facts for programs, such as `job_id` and `shortfall`.
    pub metadata: HashMap<String, String>,
}

impl Error {
    /// The refusal's reason, such as `JOB_EXISTS`, if the daemon refused.
    pub fn reason(&self) -> Option<&str> {
        if let Self::Refused(refusal) = self { Some(&refusal.reason) } else { None }
    }

    /// Whether trying again, perhaps elsewhere, may help.
    pub(super) fn is_transient(&self) -> bool {
        match self {
            Self::Refused(refusal) => {
                // Slow readers go away, or are cut off.
                refusal.code == Code::Unavailable as i32 || refusal.metadata.contains_key("retry")
            }
            other => matches!(other, Self::Unreachable { .. }),
        }
    }

    /// Whether the daemon has no room for another connection. Another daemon may have.
    pub(super) fn is_full(&self) -> bool {
        matches!(self, Self::Refused(refusal) if refusal.metadata.get("flag").is_some_and(|it| it == "--max-connections"))
    }

    pub(super) fn from_status(status: &Status, addresses: &str) -> Self {
        let message = status.message().to_owned();
        if let Some(info) = status.get_details_error_info().filter(|info| info.domain == proto::ERROR_DOMAIN) {
            return Self::Refused(Refusal {
                code: status.code().into(),
                reason: info.reason,
                message,
                metadata: info.metadata,
            });
        }
        // tonic passes on an HTTP status only within its message.
        if ["status code 413", "status: 413"].iter().any(|words| message.contains(words)) {
            let message = format!(
                "a proxy at {addresses} refuses so large a request (HTTP 413); in nginx, set client_max_body_size 0"
            );
            let code = Code::ResourceExhausted.into();
            let reason = "LIMIT_EXCEEDED".to_owned();
            return Self::Refused(Refusal { code, reason, message, metadata: HashMap::new() });
        }
        match status.code() {
            Code::Unavailable | Code::Unknown | Code::Cancelled | Code::Internal | Code::DeadlineExceeded => {
                let root = std::iter::successors(std::error::Error::source(status), |error| error.source()).last();
                Self::Unreachable { addresses: addresses.to_owned(), cause: root.map_or(message, ToString::to_string) }
            }
            code => Self::Protocol(format!("{code:?} {message}")),
        }
    }
}

impl From<proto::Refusal> for Error {
    fn from(proto::Refusal { code, reason, message }: proto::Refusal) -> Self {
        Self::Refused(Refusal { code, reason, message, metadata: HashMap::new() })
    }
}

/// For a response that lacks a field.
pub(super) fn malformed(error: instance::Error) -> Error {
    Error::Protocol(error.to_string())
}
