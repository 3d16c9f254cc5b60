//! A status as Connect's JSON, with its reason and facts in plain text beside the encoded details.

use base64::prelude::{BASE64_STANDARD_NO_PAD, Engine};
use http::{Response, StatusCode};
use prost::Message;
use serde_json::{Value, json};
use tonic::body::Body;
use tonic::{Code, Status};
use tonic_types::StatusExt;

use crate::server::text::text;

pub(super) fn response(status: &Status) -> Response<Body> {
    let mut response = text("application/json", describe(status).to_string());
    *response.status_mut() = StatusCode::from_u16(name_and_http_status(status.code()).1).unwrap_or_default();
    response
}

pub(super) fn describe(status: &Status) -> Value {
    let details = tonic_types::Status::decode(status.details()).unwrap_or_default().details.into_iter();
    let details = details.map(|detail| {
        json!({ "type": detail.type_url.rsplit('/').next(), "value": BASE64_STANDARD_NO_PAD.encode(detail.value) })
    });
    let (reason, metadata) =
        status.get_details_error_info().map(|info| (info.reason, info.metadata)).unwrap_or_default();
    json!({
        "code": name_and_http_status(status.code()).0,
        "message": status.message(),
        "reason": reason,
        "metadata": metadata,
        "details": details.collect::<Vec<_>>(),
    })
}

/// As the Connect protocol has them.
fn name_and_http_status(code: Code) -> (&'static str, u16) {
    match code {
        Code::Cancelled => ("canceled", 499),
        Code::Ok | Code::Unknown => ("unknown", 500),
        Code::InvalidArgument => ("invalid_argument", 400),
        Code::DeadlineExceeded => ("deadline_exceeded", 504),
        Code::NotFound => ("not_found", 404),
        Code::AlreadyExists => ("already_exists", 409),
        Code::PermissionDenied => ("permission_denied", 403),
        Code::ResourceExhausted => ("resource_exhausted", 429),
        Code::FailedPrecondition => ("failed_precondition", 400),
        Code::Aborted => ("aborted", 409),
        Code::OutOfRange => ("out_of_range", 400),
        Code::Unimplemented => ("unimplemented", 501),
        Code::Internal => ("internal", 500),
        Code::Unavailable => ("unavailable", 503),
        Code::DataLoss => ("data_loss", 500),
        Code::Unauthenticated => ("unauthenticated", 401),
    }
}
