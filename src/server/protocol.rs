//! The protocols that a request may speak, and how to say no in each.

use http::header::{CONTENT_TYPE, HeaderValue, WWW_AUTHENTICATE};
use http::{Method, Request, Response, StatusCode};
use tonic::body::Body;
use tonic::{Code, Status};

use super::generated::scheduler_service_server::SERVICE_NAME;
use super::json::{self, Form};
use super::text::text;

/// The first part of the paths at which files go in and out as they are.
pub(super) const FILES: &str = "files";

#[derive(Clone)]
pub(super) enum Protocol {
    Grpc,
    /// With its content type.
    GrpcWeb(HeaderValue),
    Json(Form),
    /// A page, or a call in none of the others.
    Plain,
}

impl Protocol {
    pub fn of<B>(request: &Request<B>) -> Self {
        let content_type = request.headers().get(CONTENT_TYPE);
        let media_type = content_type.and_then(|it| it.to_str().ok()?.split(';').next()).unwrap_or_default().trim();
        match content_type {
            // Whatever a file is said to be, it is refused as a JSON call is.
            _ if service_of(request) == FILES => Self::Json(Form::Whole),
            Some(kind) if media_type.starts_with("application/grpc-web") => Self::GrpcWeb(kind.clone()),
            _ if media_type.starts_with("application/grpc") => Self::Grpc,
            _ if request.method() == Method::GET && service_of(request) == SERVICE_NAME => Self::Json(Form::Events),
            _ if request.method() != Method::POST => Self::Plain,
            _ if media_type.eq_ignore_ascii_case("application/json") => Self::Json(Form::Whole),
            _ if media_type.eq_ignore_ascii_case("application/connect+json") => Self::Json(Form::Stream),
            _ => Self::Plain,
        }
    }

    pub fn refuse(&self, status: Status) -> Response<Body> {
        let is_unauthenticated = status.code() == Code::Unauthenticated;
        let mut response = match self {
            Self::Grpc => return status.into_http(),
            Self::GrpcWeb(content_type) => {
                let mut response = status.into_http();
                response.headers_mut().insert(CONTENT_TYPE, content_type.clone());
                return response;
            }
            Self::Json(form) => json::refuse(&status, *form),
            Self::Plain => in_plain_text(&status),
        };
        if is_unauthenticated {
            response.headers_mut().insert(WWW_AUTHENTICATE, HeaderValue::from_static("Bearer"));
        }
        response
    }

    /// For a request from the wrong place. What a browser can send gets an HTTP status that says so.
    pub fn forbid(&self, status: Status) -> Response<Body> {
        match self {
            Self::Grpc => self.refuse(status),
            Self::Json(_) => json::refuse(&status, Form::Whole),
            Self::GrpcWeb(_) | Self::Plain => {
                let mut response = in_plain_text(&status);
                _ = status.add_header(response.headers_mut());
                response
            }
        }
    }
}

/// The first part of the path.
pub(super) fn service_of<B>(request: &Request<B>) -> &str {
    request.uri().path().split('/').nth(1).unwrap_or_default()
}

/// curl calls its data a form, unless it is told otherwise.
pub(super) fn unknown_content_type() -> Response<Body> {
    let message = "send a POST with \"content-type: application/json\", or use Connect with JSON, gRPC or gRPC-Web\n";
    let mut response = text("text/plain; charset=utf-8", message);
    *response.status_mut() = StatusCode::UNSUPPORTED_MEDIA_TYPE;
    response
}

fn in_plain_text(status: &Status) -> Response<Body> {
    let mut response = text("text/plain; charset=utf-8", format!("{}\n", status.message()));
    *response.status_mut() = match status.code() {
        Code::Unauthenticated => StatusCode::UNAUTHORIZED,
        Code::PermissionDenied => StatusCode::FORBIDDEN,
        Code::ResourceExhausted => StatusCode::SERVICE_UNAVAILABLE,
        Code::DeadlineExceeded => StatusCode::REQUEST_TIMEOUT,
        _ => StatusCode::NOT_FOUND,
    };
    response
}
