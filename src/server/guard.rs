//! Keeps web pages from driving a daemon that their visitor's browser can reach.
//!
//! A page on another site gives itself away by its `Origin`. One that has pointed its own name at
//! 127.0.0.1 gives itself away by its `Host`. A browser sends no token by itself, so a daemon that
//! asks for tokens needs neither check.

use std::net::IpAddr;

use http::header::{HOST, ORIGIN};
use http::uri::Authority;
use http::{Request, Uri};
use tonic::{Code, Status};

use super::config::Config;
use super::status::status;

pub(super) fn check<B>(request: &Request<B>, config: &Config) -> Result<(), Status> {
    if config.tokens.is_some() {
        return Ok(());
    }
    let allowed = |host: &Authority| config.allowed_hosts.iter().any(|name| name.eq_ignore_ascii_case(host.host()));
    let header = || request.headers().get(HOST).and_then(|host| Authority::try_from(host.as_bytes()).ok());
    let host = request.uri().authority().cloned().or_else(header);
    if config.trusts_loopback && !host.as_ref().is_some_and(|host| is_local(host.host()) || allowed(host)) {
        let message = "this daemon answers only to localhost; --allow-host adds a name";
        return Err(status(Code::PermissionDenied, "FOREIGN_HOST", message));
    }
    let Some(origin) = request.headers().get(ORIGIN) else { return Ok(()) };
    let origin = Uri::try_from(origin.as_bytes()).ok().filter(|origin| origin.scheme().is_some());
    match origin.as_ref().and_then(Uri::authority) {
        Some(origin) if Some(origin) == host.as_ref() || allowed(origin) => Ok(()),
        _ => Err(status(Code::PermissionDenied, "FOREIGN_ORIGIN", "this daemon takes calls only from its own pages")),
    }
}

fn is_local(host: &str) -> bool {
    let address = host.trim_matches(['[', ']']).parse::<IpAddr>();
    host.eq_ignore_ascii_case("localhost") || address.is_ok_and(|address| address.to_canonical().is_loopback())
}
