//! Lets pages call the daemon from the hosts that `--allow-host` names.

use http::header::*;
use http::uri::Uri;
use http::{Method, Request, Response, StatusCode};
use tonic::body::Body;

const REQUEST_HEADERS: &str = "authorization, content-type, content-encoding, last-event-id, connect-protocol-version, \
    connect-timeout-ms, grpc-timeout, x-grpc-web, x-user-agent";
const RESPONSE_HEADERS: &str = "grpc-status, grpc-message, grpc-status-details-bin";

/// The request's origin, if that is on one of the hosts.
pub(super) fn allowed_origin<B>(request: &Request<B>, hosts: &[String]) -> Option<HeaderValue> {
    let origin = request.headers().get(ORIGIN)?;
    let uri = Uri::try_from(origin.as_bytes()).ok().filter(|uri| uri.scheme().is_some())?;
    let host = uri.host()?;
    let is_allowed = hosts.iter().any(|name| name.eq_ignore_ascii_case(host));
    if is_allowed { Some(origin.clone()) } else { None }
}

/// The answer to a browser that asks whether a page may call. It sends no token with that.
pub(super) fn preflight<B>(request: &Request<B>) -> Option<Response<Body>> {
    if request.method() != Method::OPTIONS {
        return None;
    }
    let mut response = Response::new(Body::empty());
    *response.status_mut() = StatusCode::NO_CONTENT;
    response.headers_mut().extend([
        (ACCESS_CONTROL_ALLOW_METHODS, HeaderValue::from_static("GET, POST")),
        (ACCESS_CONTROL_ALLOW_HEADERS, HeaderValue::from_static(REQUEST_HEADERS)),
        (ACCESS_CONTROL_MAX_AGE, HeaderValue::from_static("600")),
    ]);
    Some(response)
}

pub(super) fn allow(response: &mut Response<Body>, origin: HeaderValue) {
    response.headers_mut().extend([
        (ACCESS_CONTROL_ALLOW_ORIGIN, origin),
        (ACCESS_CONTROL_EXPOSE_HEADERS, HeaderValue::from_static(RESPONSE_HEADERS)),
        (VARY, HeaderValue::from_static("origin")),
    ]);
}
