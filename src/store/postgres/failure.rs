//! Why a request to the database failed, in words that say what to do.

use std::error::Error as StdError;

use tokio_postgres::error::SqlState;
use tokio_rustls::rustls;

use super::tls;
use crate::store::Error;

/// PgBouncer has one code for all its refusals, so only these words tell an outage from a wrong setting.
const POOLER_IS_BUSY_OR_AWAY: [&str; 9] = [
    "timeout",
    "server_login_retry",
    "cannot connect",
    "connect failed",
    "no more connections",
    "conn crashed",
    "shutting down",
    "starting up",
    "is disabled",
];

#[derive(Clone, Debug, thiserror::Error)]
#[error("{message}")]
pub(super) struct Failure {
    pub message: String,
    /// Whether it can end without a change to the set-up.
    pub is_transient: bool,
    /// If the server itself refused.
    pub code: Option<SqlState>,
    /// The server is still at it. It may be waiting for its standby.
    pub is_pending: bool,
}

impl Failure {
    pub fn transient(message: impl Into<String>) -> Self {
        Self { message: message.into(), is_transient: true, code: None, is_pending: false }
    }

    pub fn permanent(message: impl Into<String>) -> Self {
        Self { is_transient: false, ..Self::transient(message) }
    }

    pub fn pending(message: &str) -> Self {
        Self { is_pending: true, ..Self::transient(message) }
    }

    pub fn is(&self, code: &SqlState) -> bool {
        self.code.as_ref() == Some(code)
    }
}

impl From<tokio_postgres::Error> for Failure {
    fn from(error: tokio_postgres::Error) -> Self {
        if let Some(refusal) = error.as_db_error() {
            // The classes of connection, resource and operator trouble, and a server that takes no writes.
            let code = refusal.code();
            let is_transient = match *code {
                SqlState::PROTOCOL_VIOLATION => POOLER_IS_BUSY_OR_AWAY.iter().any(|it| refusal.message().contains(it)),
                SqlState::READ_ONLY_SQL_TRANSACTION | SqlState::LOCK_NOT_AVAILABLE => true,
                _ => matches!(code.code().get(..2), Some("08" | "53" | "57")),
            };
            return Self { is_transient, code: Some(code.clone()), ..Self::transient(refusal.message()) };
        }
        let causes = || std::iter::successors(Some(&error as &(dyn StdError + 'static)), |&error| error.source());
        let io = causes().find_map(|cause| cause.downcast_ref::<std::io::Error>());
        if let Some(refused) = io.and_then(|io| io.get_ref()?.downcast_ref::<rustls::Error>()) {
            return Self::permanent(tls::explain(refused));
        }
        let message = causes().last().map(ToString::to_string).unwrap_or_default();
        Self { is_transient: io.is_some() || error.is_closed(), ..Self::transient(message) }
    }
}

impl From<Failure> for Error {
    fn from(failure: Failure) -> Self {
        Self::Unavailable(failure.message)
    }
}

impl From<tokio_postgres::Error> for Error {
    fn from(error: tokio_postgres::Error) -> Self {
        Failure::from(error).into()
    }
}
