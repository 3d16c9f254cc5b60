//! Who is calling, and what they may do.

mod tokens;

use std::sync::Arc;
use std::time::Duration;

use http::HeaderMap;
use http::header::AUTHORIZATION;
use tonic::{Code, Status};

use super::status::status;
pub(crate) use tokens::{Access, Grant, Tokens, add_token, read_tokens, remove_token};

/// With the age that the token file may have, this makes a change count within a second.
const RENEW_EVERY: Duration = Duration::from_millis(400);

#[derive(Clone)]
pub(super) enum Caller {
    /// The daemon asks for no tokens.
    Anyone,
    Bearer(Arc<Grant>, Arc<Tokens>),
}

impl Caller {
    pub fn identify(tokens: Option<&Arc<Tokens>>, headers: &HeaderMap) -> Result<Self, Status> {
        let Some(tokens) = tokens else { return Ok(Self::Anyone) };
        let header = headers.get(AUTHORIZATION).and_then(|value| value.to_str().ok()?.split_once(' '));
        let (_, secret) = header.filter(|(scheme, _)| scheme.eq_ignore_ascii_case("bearer")).ok_or_else(missing)?;
        Ok(Self::Bearer(tokens.find(&tokens::hash(secret.trim())).ok_or_else(unknown)?, Arc::clone(tokens)))
    }

    pub fn of<T>(request: &tonic::Request<T>) -> Result<Self, Status> {
        request.extensions().get().cloned().ok_or_else(missing)
    }

    /// Looks the token up again, for a call that lasts.
    pub fn renew(&mut self) -> Result<&Self, Status> {
        if let Self::Bearer(grant, tokens) = self {
            *grant = tokens.find(&grant.sha256).ok_or_else(unknown)?;
        }
        Ok(self)
    }

    pub fn name(&self) -> Option<Arc<str>> {
        self.grant().map(|grant| Arc::clone(&grant.name))
    }

    /// The only instances that the caller may see, or `None` for all.
    pub fn instances(&self) -> Option<&[String]> {
        self.grant()?.instances.as_deref()
    }

    fn sees(&self, instance: &str) -> bool {
        self.instances().is_none_or(|names| names.iter().any(|name| name == instance))
    }

    /// Waits for `next`, for as long as the caller's token still lets it read `instance`.
    pub async fn while_reading<T>(&mut self, instance: &str, next: impl Future<Output = T>) -> Result<T, Status> {
        if matches!(self, Self::Anyone) {
            return Ok(next.await);
        }
        let mut next = std::pin::pin!(next);
        loop {
            let outcome = tokio::time::timeout(RENEW_EVERY, &mut next).await;
            self.renew()?.may(Access::Read, instance)?;
            if let Ok(value) = outcome {
                return Ok(value);
            }
        }
    }

    pub fn access(&self) -> Access {
        self.grant().map_or(Access::Write, |grant| grant.access)
    }

    pub fn may(&self, access: Access, instance: &str) -> Result<(), Status> {
        match self.grant() {
            Some(grant) if !self.sees(instance) => Err(forbidden(grant, "is not for this instance")),
            _ => self.may_somewhere(access),
        }
    }

    /// For a call that has yet to show which instances it is for.
    pub fn may_somewhere(&self, access: Access) -> Result<(), Status> {
        match self.grant() {
            Some(grant) if grant.access < access && grant.access == Access::Floor => {
                Err(forbidden(grant, "is for the floor, and cannot change orders, calendars or set-up"))
            }
            Some(grant) if grant.access < access => Err(forbidden(grant, "is read-only")),
            _ => Ok(()),
        }
    }

    fn grant(&self) -> Option<&Grant> {
        match self {
            Self::Anyone => None,
            Self::Bearer(grant, _) => Some(grant),
        }
    }
}

fn forbidden(grant: &Grant, lack: &str) -> Status {
    status(Code::PermissionDenied, "TOKEN_FORBIDS", &format!("token \"{}\" {lack}", grant.name))
}

fn missing() -> Status {
    status(Code::Unauthenticated, "TOKEN_REQUIRED", "this daemon needs a token; send it as \"authorization: Bearer …\"")
}

fn unknown() -> Status {
    status(Code::Unauthenticated, "TOKEN_UNKNOWN", "the token is not in the daemon's token file")
}
